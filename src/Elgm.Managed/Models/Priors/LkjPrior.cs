using static MathNet.Numerics.SpecialFunctions;

namespace Elgm.Models;

/// <summary>Proportional to |R|^(eta − 1), which for one correlation x has |R| = 1 − x².</summary>
internal sealed class LkjPrior(double eta) : PriorDensity(Kind.Name, [eta])
{
    public static PriorKind Kind { get; } = new("lkj", ["eta"], given => new LkjPrior(given[0]));

    public override Interval Support => Interval.Correlation;

    public override (bool Holds, string Rule) Requirement => (eta > 0, "a positive eta");

    public override (double Value, double Slope) LogDensity(double x)
    {
        double determinant = (1 - x) * (1 + x);
        return ((eta - 1) * Math.Log(determinant) - BetaLn(0.5, eta), -2 * (eta - 1) * x / determinant);
    }
}
