using Elgm.Inference;

namespace Elgm.Posteriors;

/// <summary>A hyperparameter's marginal on its natural scale.</summary>
/// <param name="name">Its name.</param>
/// <param name="density">The density of its coordinate.</param>
/// <param name="expectation">How the moments average a function of the natural value; by that density if null.</param>
internal sealed class HyperMarginal(
    string name,
    CoordinateDensity density,
    Func<Func<double, double>, double>? expectation
) : Marginal(name, ParameterKind.Hyper, expectation is null ? density.Moments() : Moments(expectation))
{
    public override double Density(double value)
    {
        if (!density.Transform.Support.Contains(value))
            return 0;
        double theta = density.Transform.ToTheta(value);
        return density.Curve.Density(theta) / density.Transform.Map(theta).Slope;
    }

    public override double ProbabilityBelow(double value)
    {
        if (value <= density.Transform.Support.Low)
            return 0;
        return value >= density.Transform.Support.High ? 1 : density.Curve.Cumulative(density.Transform.ToTheta(value));
    }

    private protected override double Invert(double probability) => density.Quantile(probability);

    private static (double Mean, double Sd) Moments(Func<Func<double, double>, double> expectation)
    {
        double mean = expectation(x => x);
        return (mean, Math.Sqrt(expectation(x => (x - mean) * (x - mean))));
    }
}
