namespace Elgm.Models;

/// <summary>Constant between two limits.</summary>
internal sealed class UniformPrior(double low, double high) : PriorDensity(Kind.Name, [low, high])
{
    public static PriorKind Kind { get; } = new("uniform", ["a", "b"], given => new UniformPrior(given[0], given[1]));

    public override Interval Support => new(low, high);

    public override (bool Holds, string Rule) Requirement => (low < high, "a < b");

    public override (double Value, double Slope) LogDensity(double x) => (-Math.Log(high - low), 0);
}
