using static MathNet.Numerics.SpecialFunctions;

namespace Elgm.Models;

/// <summary>Proportional to x^(a − 1) (1 − x)^(b − 1).</summary>
internal sealed class BetaPrior(double a, double b) : PriorDensity(Kind.Name, [a, b])
{
    public static PriorKind Kind { get; } = new("beta", ["a", "b"], given => new BetaPrior(given[0], given[1]));

    public override Interval Support => Interval.Unit;

    public override (bool Holds, string Rule) Requirement => (a > 0 && b > 0, "a positive a and b");

    public override (double Value, double Slope) LogDensity(double x)
    {
        double value = (a - 1) * Math.Log(x) + (b - 1) * Math.Log(1 - x) - BetaLn(a, b);
        return (value, (a - 1) / x - (b - 1) / (1 - x));
    }
}
