namespace Elgm.Models;

/// <summary>rate · exp(−rate · x).</summary>
internal sealed class ExponentialPrior(double rate) : PriorDensity(Kind.Name, [rate])
{
    public static PriorKind Kind { get; } = new("exponential", ["rate"], given => new ExponentialPrior(given[0]));

    public override Interval Support => Interval.Positive;

    public override (bool Holds, string Rule) Requirement => (rate > 0, "a positive rate");

    public override (double Value, double Slope) LogDensity(double x) => (Math.Log(rate) - rate * x, -rate);
}
