namespace Elgm.Models;

/// <summary>N(mean, sd²).</summary>
internal sealed class NormalPrior(double mean, double sd) : PriorDensity(Kind.Name, [mean, sd])
{
    public static PriorKind Kind { get; } = new("normal", ["mean", "sd"], given => new NormalPrior(given[0], given[1]));

    public override Interval Support => Interval.Line;

    public override (bool Holds, string Rule) Requirement =>
        (sd is > 1e-150 and < 1e150, "a positive sd whose square is finite");

    public override (double Value, double Slope) LogDensity(double x)
    {
        double z = (x - mean) / sd;
        return (-z * z / 2 - Math.Log(Math.Sqrt(Math.Tau) * sd), -z / sd);
    }
}
