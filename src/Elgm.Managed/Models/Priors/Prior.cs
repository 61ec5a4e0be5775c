using System.Globalization;
using Elgm.Models;
using Elgm.Numerics;
using static MathNet.Numerics.SpecialFunctions;

namespace Elgm;

/// <summary>
/// A prior distribution on a parameter's natural scale. Fixed effects take <see cref="Normal"/>, and hyperparameters
/// the others. An argument out of range throws <see cref="InputException"/>.
/// </summary>
public sealed class Prior
{
    private static readonly Dictionary<string, (string[] Arguments, Func<double[], Prior> Make)> Catalogue = new(
        StringComparer.OrdinalIgnoreCase
    )
    {
        ["normal"] = (["mean", "sd"], x => Normal(x[0], x[1])),
        ["exponential"] = (["rate"], x => Exponential(x[0])),
        ["gamma"] = (["shape", "rate"], x => Gamma(x[0], x[1])),
        ["lognormal"] = (["meanlog", "sdlog"], x => LogNormal(x[0], x[1])),
        ["halfnormal"] = (["sd"], x => HalfNormal(x[0])),
        ["halfcauchy"] = (["scale"], x => HalfCauchy(x[0])),
        ["loguniform"] = (["a", "b"], x => LogUniform(x[0], x[1])),
        ["uniform"] = (["a", "b"], x => Uniform(x[0], x[1])),
        ["beta"] = (["a", "b"], x => Beta(x[0], x[1])),
        ["lkj"] = (["eta"], x => Lkj(x[0])),
        ["pc_sd"] = (["u", "p"], x => PcSd(x[0], x[1])),
        ["pc_range"] = (["r", "p"], x => PcRange(x[0], x[1])),
        ["fixed"] = (["value"], x => Fixed(x[0])),
    };

    private readonly Func<double, (double, double)>? _logDensity;

    private Prior(
        string name,
        double[] arguments,
        bool valid,
        string rule,
        Interval support,
        Func<double, (double, double)>? logDensity
    )
    {
        (Name, Arguments, Support, _logDensity) = (name, arguments, support, logDensity);
        if (!Array.TrueForAll(arguments, double.IsFinite))
            throw new InputException($"the prior {this} needs finite arguments");
        if (!valid)
            throw new InputException($"the prior {this} needs {rule}");
    }

    internal string Name { get; }

    internal IReadOnlyList<double> Arguments { get; }

    internal Interval Support { get; }

    internal bool IsNormal => Name == "normal";

    internal bool IsFixed => Name == "fixed";

    internal bool IsLkj => Name == "lkj";

    /// <summary>The normal distribution, for a fixed effect or a caller's own unbounded hyperparameter.</summary>
    public static Prior Normal(double mean, double sd) =>
        new(
            "normal",
            [mean, sd],
            sd is > 1e-150 and < 1e150,
            "a positive sd whose square is finite",
            Interval.Line,
            x => (-Math.Pow((x - mean) / sd, 2) / 2 - Math.Log(Math.Sqrt(Math.Tau) * sd), (mean - x) / (sd * sd))
        );

    /// <summary>The exponential distribution, whose mean is 1 / <paramref name="rate"/>.</summary>
    public static Prior Exponential(double rate) =>
        new("exponential", [rate], rate > 0, "a positive rate", Interval.Positive, x =>
            (Math.Log(rate) - rate * x, -rate)
        );

    /// <summary>The gamma distribution, whose mean is <paramref name="shape"/> / <paramref name="rate"/>.</summary>
    public static Prior Gamma(double shape, double rate) =>
        new("gamma", [shape, rate], shape > 0 && rate > 0, "a positive shape and rate", Interval.Positive, x =>
            (shape * Math.Log(rate) - GammaLn(shape) + (shape - 1) * Math.Log(x) - rate * x, (shape - 1) / x - rate)
        );

    /// <summary>The distribution whose logarithm is normal.</summary>
    public static Prior LogNormal(double meanLog, double sdLog) =>
        new("lognormal", [meanLog, sdLog], sdLog > 0, "a positive sdlog", Interval.Positive, x =>
        {
            double z = (Math.Log(x) - meanLog) / sdLog;
            return (-z * z / 2 - Math.Log(Math.Sqrt(Math.Tau) * sdLog * x), -(1 + z / sdLog) / x);
        });

    /// <summary>The absolute value of N(0, <paramref name="sd"/>²).</summary>
    public static Prior HalfNormal(double sd) =>
        new("halfnormal", [sd], sd > 0, "a positive sd", Interval.Positive, x =>
            (Math.Log(Math.Sqrt(2 / Math.PI) / sd) - x / sd * (x / sd) / 2, -x / sd / sd)
        );

    /// <summary>The absolute value of a Cauchy variable, whose median is <paramref name="scale"/>.</summary>
    public static Prior HalfCauchy(double scale) =>
        new("halfcauchy", [scale], scale > 0, "a positive scale", Interval.Positive, x =>
            (Math.Log(2 / Math.PI * scale / (scale * scale + x * x)), -2 * x / (scale * scale + x * x))
        );

    /// <summary>The distribution between two positive limits whose logarithm is uniform.</summary>
    public static Prior LogUniform(double low, double high) =>
        new("loguniform", [low, high], 0 < low && low < high, "0 < a < b", new(low, high), x =>
            (-Math.Log(x * Math.Log(high / low)), -1 / x)
        );

    /// <summary>The uniform distribution between two limits.</summary>
    public static Prior Uniform(double low, double high) =>
        new("uniform", [low, high], low < high, "a < b", new(low, high), _ => (-Math.Log(high - low), 0));

    /// <summary>The beta distribution on (0, 1).</summary>
    public static Prior Beta(double a, double b) =>
        new("beta", [a, b], a > 0 && b > 0, "a positive a and b", new(0, 1), x =>
            ((a - 1) * Math.Log(x) + (b - 1) * Math.Log(1 - x) - BetaLn(a, b), (a - 1) / x - (b - 1) / (1 - x))
        );

    /// <summary>The density |R|^(<paramref name="eta"/> − 1) on a correlation matrix R; 1 is uniform, and more favours zero.</summary>
    public static Prior Lkj(double eta) =>
        new("lkj", [eta], eta > 0, "a positive eta", Interval.Correlation, x =>
            ((eta - 1) * Math.Log((1 - x) * (1 + x)) - BetaLn(0.5, eta), -2 * (eta - 1) * x / ((1 - x) * (1 + x)))
        );

    /// <summary>The penalised-complexity prior on a standard deviation: exponential, with P(sd &gt; <paramref name="limit"/>) given.</summary>
    public static Prior PcSd(double limit, double probability)
    {
        double rate = -Math.Log(probability) / limit;
        return new(
            "pc_sd",
            [limit, probability],
            limit > 0 && probability is > 0 and < 1,
            "u > 0 and 0 < p < 1",
            Interval.Positive,
            x => (Math.Log(rate) - rate * x, -rate)
        );
    }

    /// <summary>The penalised-complexity prior on a range in the plane: 1 / range is exponential, with P(range &lt; <paramref name="limit"/>) given.</summary>
    public static Prior PcRange(double limit, double probability)
    {
        double rate = -Math.Log(probability) * limit;
        return new(
            "pc_range",
            [limit, probability],
            limit > 0 && probability is > 0 and < 1,
            "r > 0 and 0 < p < 1",
            Interval.Positive,
            x => (Math.Log(rate) - 2 * Math.Log(x) - rate / x, (rate / x - 2) / x)
        );
    }

    /// <summary>Holds a hyperparameter at one value. It is then left out of the results.</summary>
    public static Prior Fixed(double value) => new("fixed", [value], true, "", default, null);

    /// <summary>A hyperparameter's prior of the caller's own.</summary>
    /// <param name="name">What reports call it.</param>
    /// <param name="logDensity">The log density on the natural scale. The marginal likelihood needs it normalised.</param>
    /// <param name="low">The lower end of its support, which may be −∞.</param>
    /// <param name="high">The upper end, which may be ∞.</param>
    public static Prior Custom(string name, IFunction logDensity, double low, double high) =>
        new($"custom {name}", [], low < high, "low < high", new(low, high), x =>
        {
            (double value, double slope, _) = logDensity.Expand(x);
            return (value, slope);
        });

    /// <summary>Reads a prior as the command does, such as <c>gamma(2, 0.5)</c> or <c>normal(mean = 0, sd = 10)</c>.</summary>
    /// <exception cref="InputException">The text is not a known distribution with valid arguments.</exception>
    public static Prior Parse(string text)
    {
        ArgumentNullException.ThrowIfNull(text);
        text = text.Trim();
        int open = text.IndexOf('(', StringComparison.Ordinal);
        if (open < 0 || !text.EndsWith(')'))
            throw new InputException(
                $"the prior '{text}' should be a distribution with its arguments in brackets, such as normal(0, 10)"
            );
        string name = text[..open].Trim();
        if (!Catalogue.TryGetValue(name, out (string[] Arguments, Func<double[], Prior> Make) kind))
            throw new InputException(
                $"unknown distribution '{name}' in the prior '{text}'; {Wording.Suggest(name, Catalogue.Keys)}"
            );
        string usage = $"the prior '{text}' should read {name}({string.Join(", ", kind.Arguments)})";
        return kind.Make(
            ParseArguments(text[(open + 1)..^1].Split(',', StringSplitOptions.TrimEntries), kind.Arguments, usage)
        );
    }

    /// <summary>The text that <see cref="Parse"/> reads, unless the prior is a custom one.</summary>
    public override string ToString() =>
        Arguments.Count == 0 ? Name : $"{Name}({string.Join(", ", Arguments.Select(Wording.Exact))})";

    /// <summary>The log density of a hyperparameter's prior inside its support, and the derivative of that.</summary>
    internal (double Value, double Slope) LogDensity(double x) => _logDensity!(x);

    /// <summary>As in R, named arguments take their places first, and the others fill what is left in order.</summary>
    private static double[] ParseArguments(string[] given, string[] names, string usage)
    {
        if (given.Length != names.Length)
            throw new InputException(usage);
        double?[] values = new double?[names.Length];
        foreach (
            string[] parts in given
                .Select(argument => argument.Split('=', 2, StringSplitOptions.TrimEntries))
                .OrderBy(parts => -parts.Length)
        )
        {
            int place = parts.Length == 2 ? Array.IndexOf(names, parts[0]) : Array.IndexOf(values, null);
            if (place < 0 || values[place] is not null)
                throw new InputException(usage);
            values[place] = double.TryParse(
                parts[^1],
                NumberStyles.Float,
                CultureInfo.InvariantCulture,
                out double value
            )
                ? value
                : throw new InputException($"{usage}, and '{parts[^1]}' is not a number");
        }

        return [.. values.Select(value => value!.Value)];
    }
}
