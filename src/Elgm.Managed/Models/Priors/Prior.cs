using Elgm.Models;

namespace Elgm;

/// <summary>
/// A prior distribution on a parameter's natural scale. Fixed effects take <see cref="Normal"/>, and hyperparameters
/// the others. An argument out of range throws <see cref="InputException"/>.
/// </summary>
public sealed class Prior
{
    private readonly PriorDensity _density;

    private Prior(PriorDensity density) => _density = density;

    internal string Name => _density.Name;

    internal IReadOnlyList<double> Arguments => _density.Arguments;

    internal Interval Support => _density.Support;

    /// <inheritdoc cref="PriorDensity.Scale"/>
    internal IFunction? Scale => _density.Scale;

    internal bool IsNormal => _density is NormalPrior;

    internal bool IsFixed => _density is FixedPrior;

    internal bool IsLkj => _density is LkjPrior;

    /// <summary>The normal distribution, for a fixed effect or a caller's own unbounded hyperparameter.</summary>
    public static Prior Normal(double mean, double sd) => Of(new NormalPrior(mean, sd));

    /// <summary>The exponential distribution, whose mean is 1 / <paramref name="rate"/>.</summary>
    public static Prior Exponential(double rate) => Of(new ExponentialPrior(rate));

    /// <summary>The gamma distribution, whose mean is <paramref name="shape"/> / <paramref name="rate"/>.</summary>
    public static Prior Gamma(double shape, double rate) => Of(new GammaPrior(shape, rate));

    /// <summary>The distribution whose logarithm is normal.</summary>
    public static Prior LogNormal(double meanLog, double sdLog) => Of(new LogNormalPrior(meanLog, sdLog));

    /// <summary>The absolute value of N(0, <paramref name="sd"/>²).</summary>
    public static Prior HalfNormal(double sd) => Of(new HalfNormalPrior(sd));

    /// <summary>The absolute value of a Cauchy variable, whose median is <paramref name="scale"/>.</summary>
    public static Prior HalfCauchy(double scale) => Of(new HalfCauchyPrior(scale));

    /// <summary>The distribution between two positive limits whose logarithm is uniform.</summary>
    public static Prior LogUniform(double low, double high) => Of(new LogUniformPrior(low, high));

    /// <summary>The uniform distribution between two limits.</summary>
    public static Prior Uniform(double low, double high) => Of(new UniformPrior(low, high));

    /// <summary>The beta distribution on (0, 1).</summary>
    public static Prior Beta(double a, double b) => Of(new BetaPrior(a, b));

    /// <summary>
    /// The density |R|^(<paramref name="eta"/> − 1) on a correlation matrix R; 1 is uniform, and more favours zero.
    /// </summary>
    public static Prior Lkj(double eta) => Of(new LkjPrior(eta));

    /// <summary>
    /// The penalised-complexity prior on a standard deviation: exponential, with P(sd &gt; <paramref name="limit"/>)
    /// given.
    /// </summary>
    public static Prior PcSd(double limit, double probability) => Of(new PcSdPrior(limit, probability));

    /// <summary>
    /// The penalised-complexity prior on a range in the plane: 1 / range is exponential, with P(range &lt;
    /// <paramref name="limit"/>) given.
    /// </summary>
    public static Prior PcRange(double limit, double probability) => Of(new PcRangePrior(limit, probability));

    /// <summary>Holds a hyperparameter at one value. It is then left out of the results.</summary>
    public static Prior Fixed(double value) => Of(new FixedPrior(value));

    /// <summary>A hyperparameter's prior of the caller's own.</summary>
    /// <param name="name">What reports call it.</param>
    /// <param name="logDensity">
    /// The log density on the natural scale. The marginal likelihood needs it normalised.
    /// </param>
    /// <param name="low">The lower end of its support, which may be −∞.</param>
    /// <param name="high">The upper end, which may be ∞.</param>
    public static Prior Custom(string name, IFunction logDensity, double low, double high) =>
        Of(new CustomPrior(name, logDensity, new(low, high)));

    /// <summary>
    /// Reads a prior as the command does, such as <c>gamma(2, 0.5)</c> or <c>normal(mean = 0, sd = 10)</c>.
    /// </summary>
    /// <exception cref="InputException">The text is not a known distribution with valid arguments.</exception>
    public static Prior Parse(string text)
    {
        ArgumentNullException.ThrowIfNull(text);
        return Of(PriorCatalogue.Parse(text.Trim()));
    }

    /// <summary>The text that <see cref="Parse"/> reads, unless the prior is a custom one.</summary>
    public override string ToString() =>
        Arguments.Count == 0 ? Name : $"{Name}({string.Join(", ", Arguments.Select(Wording.Exact))})";

    /// <summary>The log density of a hyperparameter's prior inside its support, and the derivative of that.</summary>
    internal (double Value, double Slope) LogDensity(double x) => _density.LogDensity(x);

    internal static Prior Of(PriorDensity density)
    {
        var prior = new Prior(density);
        if (!Array.TrueForAll(density.Arguments, double.IsFinite))
            throw new InputException($"the prior {prior} needs finite arguments");
        if (!density.Requirement.Holds)
            throw new InputException($"the prior {prior} needs {density.Requirement.Rule}");
        return prior;
    }
}
