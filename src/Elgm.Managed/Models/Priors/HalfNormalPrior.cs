namespace Elgm.Models;

/// <summary>The absolute value of N(0, sd²).</summary>
internal sealed class HalfNormalPrior(double sd) : PriorDensity(Kind.Name, [sd])
{
    public static PriorKind Kind { get; } = new("halfnormal", ["sd"], given => new HalfNormalPrior(given[0]));

    public override Interval Support => Interval.Positive;

    public override (bool Holds, string Rule) Requirement => (sd > 0, "a positive sd");

    public override (double Value, double Slope) LogDensity(double x)
    {
        double z = x / sd;
        return (Math.Log(Math.Sqrt(2 / Math.PI) / sd) - z * z / 2, -z / sd);
    }
}
