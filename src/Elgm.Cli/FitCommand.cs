using System.CommandLine;
using System.Diagnostics;

namespace Elgm.Cli;

/// <summary>Wall-clock seconds: reading the file, building and fitting the model, and the whole command.</summary>
internal sealed record Timings(double Read, double Fit, double Total);

/// <summary><c>elgm fit DATA FORMULA</c>.</summary>
internal sealed class FitCommand : Command
{
    /// <summary>What comes between the responses of a joint model.</summary>
    public const string Separator = "--and";

    private const string Summary = """
        Fit a model to a CSV file.

        Examples:
          elgm fit counts.csv 'y ~ x + (1|site)' --family poisson --prior 'sd ~ exponential(1)'
          elgm fit visits.csv 'level ~ month + (1|id)' --and patients.csv 'Surv(time, died) ~ shared(1|id)' --family weibull
        """;

    private readonly ResponseOptions _response;
    private readonly Option<bool> _and = new(Separator) { Description = "Starts another response of a joint model: DATA, FORMULA and the options above." };
    private readonly Option<string[]> _priors = new("--prior") { HelpName = "TARGET ~ DIST(...)", Description = "A prior for a parameter, or for a class: coef, sd, cor, rho, phi or range. Repeatable." };
    private readonly Option<string> _points = Usage.Text("-k", "N", "Quadrature points per hyperparameter; by default chosen from their number.");
    private readonly Option<string> _rule = Usage.Text("--rule", "R", "The quadrature rule: product, sparse, nested, pca or ccd; by default chosen from their number.");
    private readonly Option<string> _strategy = Usage.Text("--strategy", "S", "corrected (the default) centres each Gaussian on its mean, and gaussian on its mode; refined removes the Laplace bias by sampling.");
    private readonly Option<string> _samples = Usage.Text("--samples", "N", "How many joint posterior draws to write; 1000 by default.");
    private readonly Option<string> _draws = Usage.Text("--draws", "FILE", "Write joint posterior draws to this CSV file.");
    private readonly Option<string> _seed = Usage.Text("--seed", "N", "The seed of the draws and of the refined strategy; 0 by default.");
    private readonly Option<string> _threads = Usage.Text("--threads", "N", "The most threads to use; every core by default.");
    private readonly Option<bool> _json = new("--json") { Description = "Print the summary as JSON." };

    public FitCommand(TextWriter output, TextWriter errors)
        : base("fit", Summary)
    {
        _response = new ResponseOptions(this);
        foreach (Option option in (Option[])[_and, _priors, _points, _rule, _strategy, _samples, _draws, _seed, _threads, _json])
            Add(option);
        SetAction(parsed => Run([parsed, .. Further], output, errors));
    }

    /// <summary>What follows each <see cref="Separator"/>, parsed as a command of its own.</summary>
    public List<ParseResult> Further { get; } = [];

    private void Run(ParseResult[] parts, TextWriter output, TextWriter errors)
    {
        // An option for the whole fit may come with any response.
        ParseResult With(Option option) => Array.FindLast(parts, part => part.GetResult(option) is { Implicit: false }) ?? parts[0];

        var clock = Stopwatch.StartNew();
        ResponseRequest[] responses = Array.ConvertAll(parts, _response.Of);
        var options = new FitOptions
        {
            Points = Usage.Integer<int>(With(_points), _points),
            Rule = Usage.Choice<QuadratureRule>(With(_rule), _rule),
            Strategy = Usage.Choice<Strategy>(With(_strategy), _strategy) ?? Strategy.Corrected,
            Seed = Usage.Integer<long>(With(_seed), _seed) ?? 0,
            Threads = Usage.Integer<int>(With(_threads), _threads),
        };
        int? samples = Usage.Integer<int>(With(_samples), _samples);
        using DrawsFile? draws = With(_draws).GetValue(_draws) is { } destination
            ? new DrawsFile(destination, responses.SelectMany(response => new[] { response.Path, response.Cells?.Path ?? "" }))
            : null;
        if (samples is not null && draws is null)
            throw new InputException("--samples needs a file to write the draws to: add --draws FILE");

        Func<Model>[] models = [.. responses.Select(response => response.Read(options.Threads))];
        double read = clock.Elapsed.TotalSeconds;
        Model model = models.Length == 1 ? models[0]() : Model.Joint(responses.Zip(models, (response, make) => (response.Name, make())));
        Posterior posterior = parts.SelectMany(part => part.GetValue(_priors) ?? []).Aggregate(model, (so, prior) => so.WithPrior(prior)).Fit(options);
        double fit = clock.Elapsed.TotalSeconds - read;
        draws?.Write(posterior.Sample(samples ?? 1000, options.Seed));

        foreach (string warning in posterior.Warnings)
            errors.WriteLine($"elgm: warning: {warning}");
        var timings = new Timings(read, fit, clock.Elapsed.TotalSeconds);
        if (With(_json).GetValue(_json))
            JsonReport.WriteFit(output, responses, posterior, timings);
        else
            TextReport.Write(output, responses, posterior, timings);
    }
}
