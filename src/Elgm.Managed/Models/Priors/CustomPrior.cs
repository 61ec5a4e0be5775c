using Elgm.Numerics;

namespace Elgm.Models;

/// <summary>A caller's own log density.</summary>
internal sealed class CustomPrior(string name, IFunction logDensity, Interval support)
    : PriorDensity($"custom {name}", [])
{
    public override Interval Support => support;

    public override (bool Holds, string Rule) Requirement => (support.Low < support.High, "low < high");

    public override (double Value, double Slope) LogDensity(double x)
    {
        (double value, double slope, _) = logDensity.Expand(x);
        return (value, slope);
    }
}
