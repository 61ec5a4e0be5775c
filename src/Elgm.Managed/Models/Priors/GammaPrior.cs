using static MathNet.Numerics.SpecialFunctions;

namespace Elgm.Models;

/// <summary>Proportional to x^(shape − 1) exp(−rate · x).</summary>
internal sealed class GammaPrior(double shape, double rate) : PriorDensity(Kind.Name, [shape, rate])
{
    public static PriorKind Kind { get; } =
        new("gamma", ["shape", "rate"], given => new GammaPrior(given[0], given[1]));

    public override Interval Support => Interval.Positive;

    public override (bool Holds, string Rule) Requirement => (shape > 0 && rate > 0, "a positive shape and rate");

    public override (double Value, double Slope) LogDensity(double x)
    {
        double constant = shape * Math.Log(rate) - GammaLn(shape);
        return (constant + (shape - 1) * Math.Log(x) - rate * x, (shape - 1) / x - rate);
    }
}
