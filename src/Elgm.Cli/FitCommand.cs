using System.CommandLine;
using System.Numerics;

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

    private readonly ResponseOptions _response = new();
    private readonly NotationOptions _notation = new();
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
        "The quadrature rule: adaptive (the default), product (the default with -k), sparse, nested, pca or ccd."
    );
    private readonly Option<string> _strategy = Usage.Text(
        "--strategy",
        "S",
        "corrected centres each Gaussian on its mean, and gaussian on its mode; refined removes the Laplace bias by "
            + "sampling. By default a fit is corrected, and refined if its check shows a bias."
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
        _response.AddTo(this);
        this.AddOptions([_and, .. _notation.All, _priors, _points, _rule, _strategy]);
        this.AddOptions(_out, _map, _mapId, _samples, _draws, _seed, _threads, _start, _shard, _json);
        SetAction(parsed => new FitRun(Request([parsed, .. Further], terminal), terminal).Run());
    }

    /// <summary>What follows each <see cref="Separator"/>, parsed as a command of its own.</summary>
    public List<ParseResult> Further { get; } = [];

    /// <summary>An option for the whole fit may come with any response.</summary>
    private static T? Value<T>(ParseResult[] parts, Option<T> option) => Usage.Giving(parts, option).GetValue(option);

    private static T? Integer<T>(ParseResult[] parts, Option<string> option)
        where T : struct, IBinaryInteger<T> => Usage.Integer<T>(Usage.Giving(parts, option), option);

    private static T? Choice<T>(ParseResult[] parts, Option<string> option)
        where T : struct, Enum => Usage.Choice<T>(Usage.Giving(parts, option), option);

    private FitRequest Request(ParseResult[] parts, Terminal terminal)
    {
        var request = new FitRequest
        {
            Responses = Array.ConvertAll(parts, part => _response.Of(part, _notation.Of(part, parts))),
            Priors = [.. parts.SelectMany(part => part.GetValue(_priors) ?? [])],
            Options = FitOptionsOf(parts, terminal),
            IsSharded = Value(parts, _shard),
            Start = Value(parts, _start),
            Folder = Value(parts, _out),
            Map = ReadMap(parts),
            Samples = Integer<int>(parts, _samples),
            DrawsFile = Value(parts, _draws),
            PrintsJson = Value(parts, _json),
        };
        if (request.IsSharded && request.Responses.Length > 1)
            throw new InputException("a joint model cannot be sharded");
        if (request.IsSharded && request.Folder is not null)
            throw new InputException("a saved fit holds its data, so --shard takes no --out; use --json and --draws");
        if (request.Samples < 1)
            throw new InputException($"the number of draws is {request.Samples} but must be at least 1");
        return request;
    }

    private FitOptions FitOptionsOf(ParseResult[] parts, Terminal terminal)
    {
        var options = new FitOptions
        {
            Points = Integer<int>(parts, _points),
            Rule = Choice<QuadratureRule>(parts, _rule),
            Seed = Integer<long>(parts, _seed) ?? 0,
            Threads = Integer<int>(parts, _threads) ?? terminal.Ranks?.Threads,
        };
        Strategy? strategy = Choice<Strategy>(parts, _strategy);
        return strategy is null ? options : options with { Strategy = strategy.Value };
    }

    private Gis.Regions? ReadMap(ParseResult[] parts)
    {
        string? path = Value(parts, _map);
        string? id = Value(parts, _mapId);
        if (path is null && id is null)
            return null;
        if (path is null || id is null || Value(parts, _out) is null)
            throw new InputException("a map in the report needs all of --map FILE, --map-id COLUMN and --out DIR");
        return Gis.Regions.Read(path, id);
    }
}
