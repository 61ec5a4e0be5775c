using System.CommandLine;
using System.Diagnostics;
using System.Text.Json.Nodes;
using Elgm.Execution;
using Elgm.Output;

namespace Elgm.Cli;

/// <summary><c>elgm fit DATA FORMULA</c>.</summary>
internal sealed class FitCommand : Command
{
    /// <summary>What comes between the responses of a joint model.</summary>
    public const string Separator = "--and";

    private const string Summary = """
        Fit a model to a data file.

        Examples:
          elgm fit counts.csv 'y ~ x + (1|site)' --family poisson --prior 'sd ~ exponential(1)'
          elgm fit trial.xlsx 'cured ~ arm + (1|clinic)' --family bernoulli --strategy refined --out results
          elgm fit visits.csv 'level ~ month + (1|id)' --and patients.csv 'Surv(time, died) ~ shared(1|id)' --family weibull
        """;

    private readonly ResponseOptions _response;
    private readonly Option<bool> _and = new(Separator)
    {
        Description = "Starts another response of a joint model: DATA, FORMULA and the options above.",
    };
    private readonly Option<string[]> _priors = new("--prior")
    {
        HelpName = "TARGET ~ DIST(...)",
        Description = "A prior for a parameter, or for a class: coef, sd, cor, rho, phi or range. Repeatable.",
    };
    private readonly Option<string> _points = Usage.Text(
        "-k",
        "N",
        "Quadrature points per hyperparameter; by default chosen from their number."
    );
    private readonly Option<string> _rule = Usage.Text(
        "--rule",
        "R",
        "The quadrature rule: product, sparse, nested, pca or ccd; by default chosen from their number."
    );
    private readonly Option<string> _strategy = Usage.Text(
        "--strategy",
        "S",
        "corrected (the default) centres each Gaussian on its mean, and gaussian on its mode; refined removes the Laplace bias by sampling."
    );
    private readonly Option<string> _samples = Usage.Text(
        "--samples",
        "N",
        "Write so many joint posterior draws, to the folder or to --draws."
    );
    private readonly Option<string> _draws = Usage.Text(
        "--draws",
        "FILE",
        "A CSV file for the draws, of which there are 1000 by default."
    );
    private readonly Option<string> _seed = Usage.Text(
        "--seed",
        "N",
        "The seed of the draws and of the refined strategy; 0 by default."
    );
    private readonly Option<string> _threads = Usage.Threads();
    private readonly Option<string> _out = Usage.Text(
        "--out",
        "DIR",
        "Save the fit, its tables and its report in this folder."
    );
    private readonly Option<string> _map = Usage.Text(
        "--map",
        "FILE",
        "Polygons, on which the report maps any term whose levels name them."
    );
    private readonly Option<string> _mapId = Usage.Text(
        "--map-id",
        "COLUMN",
        "The property that names each of those polygons."
    );
    private readonly Option<string> _start = Usage.Text(
        "--start",
        "DIR",
        "An earlier fit of the same model, to start from."
    );
    private readonly Option<bool> _shard = new("--shard")
    {
        Description = "Under mpirun, each rank reads its own share of DATA, or its own file if the name has {rank}.",
    };
    private readonly Option<bool> _json = new("--json") { Description = "Print the summary as JSON." };

    public FitCommand(Terminal terminal)
        : base("fit", Summary)
    {
        _response = new ResponseOptions(this);
        foreach (
            Option option in (Option[])
                [
                    _and,
                    _priors,
                    _points,
                    _rule,
                    _strategy,
                    _out,
                    _map,
                    _mapId,
                    _samples,
                    _draws,
                    _seed,
                    _threads,
                    _start,
                    _shard,
                    _json,
                ]
        )
            Add(option);
        SetAction(parsed => Run([parsed, .. Further], terminal));
    }

    /// <summary>What follows each <see cref="Separator"/>, parsed as a command of its own.</summary>
    public List<ParseResult> Further { get; } = [];

    private void Run(ParseResult[] parts, Terminal terminal)
    {
        // An option for the whole fit may come with any response.
        ParseResult With(Option option) =>
            Array.FindLast(parts, part => part.GetResult(option) is { Implicit: false }) ?? parts[0];

        var clock = Stopwatch.StartNew();
        using ProgressBar? bar = terminal.ShowsProgress ? new(terminal.Errors) : null;
        ResponseRequest[] responses = Array.ConvertAll(parts, _response.Of);
        Ranks ranks = terminal.Ranks ?? Ranks.One;
        bool isSharded = With(_shard).GetValue(_shard);
        if (isSharded && (responses.Length > 1 || With(_out).GetValue(_out) is not null))
            throw new InputException(
                responses.Length > 1
                    ? "a joint model cannot be sharded"
                    : "a saved fit holds its data, so --shard takes no --out; use --json and --draws"
            );
        var options = new FitOptions
        {
            Points = Usage.Integer<int>(With(_points), _points),
            Rule = Usage.Choice<QuadratureRule>(With(_rule), _rule),
            Strategy = Usage.Choice<Strategy>(With(_strategy), _strategy) ?? Strategy.Corrected,
            Seed = Usage.Integer<long>(With(_seed), _seed) ?? 0,
            Threads = Usage.Integer<int>(With(_threads), _threads) ?? terminal.Ranks?.Threads,
            NodeRanks = isSharded ? Ranks.One : ranks,
            Progress = bar,
        };
        (int? samples, string? folder) = (Usage.Integer<int>(With(_samples), _samples), With(_out).GetValue(_out));
        if (samples < 1)
            throw new InputException($"the number of draws is {samples} but must be at least 1");
        Gis.Regions? regions = (With(_map).GetValue(_map), With(_mapId).GetValue(_mapId), folder) switch
        {
            (null, null, _) => null,
            ({ } path, { } id, not null) => Gis.Regions.Read(path, id),
            _ => throw new InputException("a map in the report needs all of --map FILE, --map-id COLUMN and --out DIR"),
        };
        string? draws = With(_draws).GetValue(_draws);
        using Destination? destination =
            ranks.Rank > 0
                ? null
                : new(
                    folder,
                    draws,
                    samples is not null,
                    responses.SelectMany(response => new[] { response.Path, response.Cells?.Path ?? "" })
                );
        Posterior? earlier = With(_start).GetValue(_start) is { } saved ? Posterior.Load(saved, options.Threads) : null;

        Func<Model>[] models =
        [
            .. responses.Select(response => response.Read(options.Threads, isSharded ? ranks : null)),
        ];
        double read = clock.Elapsed.TotalSeconds;
        Model model =
            models.Length == 1
                ? models[0]()
                : Model.Joint(responses.Zip(models, (response, make) => (response.Name, make())));
        model = parts
            .SelectMany(part => part.GetValue(_priors) ?? [])
            .Aggregate(model, (so, prior) => so.WithPrior(prior));
        Posterior posterior = earlier is null
            ? model.Fit(options, terminal.Interruption)
            : model.Refit(earlier, options, terminal.Interruption);
        double fit = clock.Elapsed.TotalSeconds - read;

        // Draws from shards need every rank.
        var drawn = new Lazy<Draws>(() => posterior.Sample(samples ?? 1000, options.Seed, terminal.Interruption));
        _ = isSharded && draws is not null ? drawn.Value : null;
        if (destination is null)
            return;
        JsonObject Timed()
        {
            JsonObject json = FitSummary.Of(posterior);
            json["seconds"] = new JsonObject
            {
                ["read"] = Math.Round(read, 4),
                ["fit"] = Math.Round(fit, 4),
                ["total"] = Math.Round(clock.Elapsed.TotalSeconds, 4),
            };
            return json;
        }

        bar?.Show("writing");
        try
        {
            destination.Write(posterior, Timed, () => drawn.Value, regions, terminal.Interruption);
        }
        finally
        {
            // A fit that could not be saved is still printed.
            bar?.Dispose();
            terminal.Interruption.ThrowIfCancellationRequested();
            terminal.Warn(posterior.Warnings);
            if (With(_json).GetValue(_json))
                terminal.Output.WriteLine(Timed().ToText());
            else
                TextReport.Write(terminal.Output, posterior, clock.Elapsed.TotalSeconds);
        }
    }
}
