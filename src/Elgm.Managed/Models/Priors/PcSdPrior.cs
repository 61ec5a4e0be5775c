namespace Elgm.Models;

/// <summary>The penalised-complexity prior on an sd: exponential, with P(sd &gt; limit) = probability.</summary>
internal sealed class PcSdPrior(double limit, double probability) : PriorDensity(Kind.Name, [limit, probability])
{
    public static PriorKind Kind { get; } = new("pc_sd", ["u", "p"], given => new PcSdPrior(given[0], given[1]));

    public override Interval Support => Interval.Positive;

    public override (bool Holds, string Rule) Requirement =>
        (limit > 0 && probability is > 0 and < 1, "u > 0 and 0 < p < 1");

    public override (double Value, double Slope) LogDensity(double x)
    {
        double rate = -Math.Log(probability) / limit;
        return (Math.Log(rate) - rate * x, -rate);
    }
}
