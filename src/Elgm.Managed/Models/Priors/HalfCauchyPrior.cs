namespace Elgm.Models;

/// <summary>Proportional to 1 / (scale² + x²).</summary>
internal sealed class HalfCauchyPrior(double scale) : PriorDensity(Kind.Name, [scale])
{
    public static PriorKind Kind { get; } = new("halfcauchy", ["scale"], given => new HalfCauchyPrior(given[0]));

    public override Interval Support => Interval.Positive;

    public override (bool Holds, string Rule) Requirement => (scale > 0, "a positive scale");

    public override (double Value, double Slope) LogDensity(double x)
    {
        double squares = scale * scale + x * x;
        return (Math.Log(2 / Math.PI * scale / squares), -2 * x / squares);
    }
}
