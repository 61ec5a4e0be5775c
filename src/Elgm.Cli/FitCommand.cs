using System.CommandLine;
using System.Diagnostics;

namespace Elgm.Cli;

/// <summary>Wall-clock seconds: reading the file, building and fitting the model, and the whole command.</summary>
internal sealed record Timings(double Read, double Fit, double Total);

/// <summary><c>elgm fit DATA FORMULA</c>.</summary>
internal sealed class FitCommand : Command
{
    private const string Summary = """
        Fit a model to a CSV file.

        Example:
          elgm fit counts.csv 'y ~ x + (1|site)' --family poisson --prior 'sd ~ exponential(1)'
        """;

    private readonly Argument<string> _data = new("DATA") { Description = "A CSV file with a header." };
    private readonly Argument<string> _formula = new("FORMULA") { Description = "The model, in the language of R and lme4." };
    private readonly Option<string> _family = Usage.Text("--family", "F", "gaussian (the default), bernoulli, binomial, poisson, negbinomial, zi_poisson, cox or clogit.");
    private readonly Option<string> _link = Usage.Text("--link", "L", "For bernoulli and binomial: logit (the default), probit or cloglog.");
    private readonly Option<string[]> _priors = new("--prior") { HelpName = "TARGET ~ DIST(...)", Description = "A prior for a parameter, or for a class: coef, sd, cor or range. Repeatable." };
    private readonly Option<string[]> _further = new("--formula") { HelpName = "NAME ~ ...", Description = "A further predictor, such as 'zi ~ x'. Repeatable." };
    private readonly Option<string> _ties = Usage.Text("--ties", "T", "For cox: efron (the default) or breslow.");
    private readonly Option<string> _cells = Usage.Text("--cells", "FILE", "For an aggregated response, a CSV file with a row per cell; DATA has a row per area.");
    private readonly Option<string> _by = Usage.Text("--by", "COLUMN", "The column that names the area, in both files.");
    private readonly Option<string> _weight = Usage.Text("--weight", "COLUMN", "The cells' weights, such as their population.");
    private readonly Option<string> _points = Usage.Text("-k", "N", "Quadrature points per hyperparameter; by default chosen from their number.");
    private readonly Option<string> _rule = Usage.Text("--rule", "R", "The quadrature rule: product.");
    private readonly Option<string> _strategy = Usage.Text("--strategy", "S", "corrected (the default) centres each Gaussian on its mean, and gaussian on its mode.");
    private readonly Option<string> _samples = Usage.Text("--samples", "N", "How many joint posterior draws to write; 1000 by default.");
    private readonly Option<string> _draws = Usage.Text("--draws", "FILE", "Write joint posterior draws to this CSV file.");
    private readonly Option<string> _seed = Usage.Text("--seed", "N", "The seed of the draws; 0 by default.");
    private readonly Option<string> _threads = Usage.Text("--threads", "N", "The most threads to use; every core by default.");
    private readonly Option<bool> _json = new("--json") { Description = "Print the summary as JSON." };

    public FitCommand(TextWriter output, TextWriter errors)
        : base("fit", Summary)
    {
        Add(_data);
        Add(_formula);
        foreach (Option option in (Option[])[_family, _link, _further, _priors, _ties, _cells, _by, _weight, _points, _rule, _strategy, _samples, _draws, _seed, _threads, _json])
            Add(option);
        SetAction(parsed => Run(parsed, output, errors));
    }

    private Family ChooseFamily(ParseResult parsed)
    {
        var family = Family.Parse(parsed.GetValue(_family) ?? "gaussian", parsed.GetValue(_link));
        return Usage.Choice<Ties>(parsed, _ties) is not { } ties ? family
            : family.Name == Family.Cox().Name ? Family.Cox(ties)
            : throw new InputException($"--ties is for the cox family, not {family.Name}");
    }

    private Cells? ReadCells(ParseResult parsed, int? threads) => (parsed.GetValue(_cells), parsed.GetValue(_by), parsed.GetValue(_weight)) switch
    {
        (null, null, null) => null,
        ({ } path, { } by, var weight) => new Cells(Table.Read(path, threads: threads), by, weight),
        _ => throw new InputException("an aggregated response needs both --cells FILE and --by COLUMN"),
    };

    private void Run(ParseResult parsed, TextWriter output, TextWriter errors)
    {
        var clock = Stopwatch.StartNew();
        string path = parsed.GetRequiredValue(_data);
        var formula = Formula.Parse(parsed.GetRequiredValue(_formula), parsed.GetValue(_further) ?? []);
        Family family = ChooseFamily(parsed);
        var options = new FitOptions
        {
            Points = Usage.Integer<int>(parsed, _points),
            Rule = Usage.Choice<QuadratureRule>(parsed, _rule),
            Strategy = Usage.Choice<Strategy>(parsed, _strategy) ?? Strategy.Corrected,
            Threads = Usage.Integer<int>(parsed, _threads),
        };
        (int? samples, long seed) = (Usage.Integer<int>(parsed, _samples), Usage.Integer<long>(parsed, _seed) ?? 0);
        using DrawsFile? draws = parsed.GetValue(_draws) is { } destination ? new DrawsFile(destination, [path, parsed.GetValue(_cells) ?? path]) : null;
        if (samples is not null && draws is null)
            throw new InputException("--samples needs a file to write the draws to: add --draws FILE");

        Cells? cells = ReadCells(parsed, options.Threads);
        var data = Table.Read(path, cells is null ? formula.Columns : null, options.Threads);
        double read = clock.Elapsed.TotalSeconds;
        Model model = (parsed.GetValue(_priors) ?? []).Aggregate(Model.FromFormula(formula, data, family, cells), (so, prior) => so.WithPrior(prior));
        Posterior posterior = model.Fit(options);
        double fit = clock.Elapsed.TotalSeconds - read;
        draws?.Write(posterior.Sample(samples ?? 1000, seed));

        foreach (string warning in posterior.Warnings)
            errors.WriteLine($"elgm: warning: {warning}");
        var timings = new Timings(read, fit, clock.Elapsed.TotalSeconds);
        if (parsed.GetValue(_json))
            JsonReport.WriteFit(output, formula, family, posterior, timings);
        else
            TextReport.Write(output, formula, family, posterior, timings);
    }
}
