namespace Elgm.Models;

/// <summary>log x is N(meanLog, sdLog²).</summary>
internal sealed class LogNormalPrior(double meanLog, double sdLog) : PriorDensity(Kind.Name, [meanLog, sdLog])
{
    public static PriorKind Kind { get; } =
        new("lognormal", ["meanlog", "sdlog"], given => new LogNormalPrior(given[0], given[1]));

    public override Interval Support => Interval.Positive;

    public override (bool Holds, string Rule) Requirement => (sdLog > 0, "a positive sdlog");

    public override (double Value, double Slope) LogDensity(double x)
    {
        double z = (Math.Log(x) - meanLog) / sdLog;
        return (-z * z / 2 - Math.Log(Math.Sqrt(Math.Tau) * sdLog * x), -(1 + z / sdLog) / x);
    }
}
