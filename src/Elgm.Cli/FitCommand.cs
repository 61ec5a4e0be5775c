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
    private readonly Option<string> _family = Text("--family", "F", "gaussian (the default), bernoulli, binomial, poisson or negbinomial.");
    private readonly Option<string> _link = Text("--link", "L", "For bernoulli and binomial: logit (the default), probit or cloglog.");
    private readonly Option<string[]> _priors = new("--prior") { HelpName = "TARGET ~ DIST(...)", Description = "A prior for a parameter, or for a class: coef, sd or cor. Repeatable." };
    private readonly Option<string> _points = Text("-k", "N", "Quadrature points per hyperparameter; by default chosen from their number.");
    private readonly Option<string> _rule = Text("--rule", "R", "The quadrature rule: product.");
    private readonly Option<string> _strategy = Text("--strategy", "S", "corrected (the default) centres each Gaussian on its mean, and gaussian on its mode.");
    private readonly Option<string> _samples = Text("--samples", "N", "How many joint posterior draws to write; 1000 by default.");
    private readonly Option<string> _draws = Text("--draws", "FILE", "Write joint posterior draws to this CSV file.");
    private readonly Option<string> _seed = Text("--seed", "N", "The seed of the draws; 0 by default.");
    private readonly Option<string> _threads = Text("--threads", "N", "The most threads to use; every core by default.");
    private readonly Option<bool> _json = new("--json") { Description = "Print the summary as JSON." };

    public FitCommand(TextWriter output, TextWriter errors)
        : base("fit", Summary)
    {
        Add(_data);
        Add(_formula);
        foreach (Option option in (Option[])[_family, _link, _priors, _points, _rule, _strategy, _samples, _draws, _seed, _threads, _json])
            Add(option);
        SetAction(parsed => Run(parsed, output, errors));
    }

    private static Option<string> Text(string name, string placeholder, string description) =>
        new(name) { HelpName = placeholder, Description = description };

    private void Run(ParseResult parsed, TextWriter output, TextWriter errors)
    {
        var clock = Stopwatch.StartNew();
        string path = parsed.GetRequiredValue(_data);
        var formula = Formula.Parse(parsed.GetRequiredValue(_formula));
        var family = Family.Parse(parsed.GetValue(_family) ?? "gaussian", parsed.GetValue(_link));
        var options = new FitOptions
        {
            Points = Usage.Integer<int>(parsed, _points),
            Rule = Usage.Choice<QuadratureRule>(parsed, _rule),
            Strategy = Usage.Choice<Strategy>(parsed, _strategy) ?? Strategy.Corrected,
            Threads = Usage.Integer<int>(parsed, _threads),
        };
        (int? samples, long seed) = (Usage.Integer<int>(parsed, _samples), Usage.Integer<long>(parsed, _seed) ?? 0);
        using DrawsFile? draws = parsed.GetValue(_draws) is { } destination ? new DrawsFile(destination, path) : null;
        if (samples is not null && draws is null)
            throw new InputException("--samples needs a file to write the draws to: add --draws FILE");

        var data = Table.Read(path, formula.Columns);
        double read = clock.Elapsed.TotalSeconds;
        Model model = (parsed.GetValue(_priors) ?? []).Aggregate(Model.FromFormula(formula, data, family), (so, prior) => so.WithPrior(prior));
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
