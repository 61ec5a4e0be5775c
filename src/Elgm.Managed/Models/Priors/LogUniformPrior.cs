namespace Elgm.Models;

/// <summary>Proportional to 1 / x between two positive limits.</summary>
internal sealed class LogUniformPrior(double low, double high) : PriorDensity(Kind.Name, [low, high])
{
    public static PriorKind Kind { get; } =
        new("loguniform", ["a", "b"], given => new LogUniformPrior(given[0], given[1]));

    public override Interval Support => new(low, high);

    public override (bool Holds, string Rule) Requirement => (0 < low && low < high, "0 < a < b");

    public override (double Value, double Slope) LogDensity(double x) => (-Math.Log(x * Math.Log(high / low)), -1 / x);
}
