namespace Elgm.Models;

/// <summary>
/// The penalised-complexity prior on a range in the plane: 1 / range is exponential, with P(range &lt;
/// limit) = probability.
/// </summary>
internal sealed class PcRangePrior(double limit, double probability) : PriorDensity(Kind.Name, [limit, probability])
{
    public static PriorKind Kind { get; } = new("pc_range", ["r", "p"], given => new PcRangePrior(given[0], given[1]));

    public override Interval Support => Interval.Positive;

    public override (bool Holds, string Rule) Requirement =>
        (limit > 0 && probability is > 0 and < 1, "r > 0 and 0 < p < 1");

    public override (double Value, double Slope) LogDensity(double x)
    {
        double rate = -Math.Log(probability) * limit;
        return (Math.Log(rate) - 2 * Math.Log(x) - rate / x, (rate / x - 2) / x);
    }
}
