using Elgm.Inference;

namespace Elgm.Posteriors;

/// <summary>A hyperparameter's marginal on its natural scale.</summary>
internal sealed class HyperMarginal : Marginal
{
    private readonly CoordinateDensity _density;

    /// <param name="name">Its name.</param>
    /// <param name="density">The traced density of its coordinate.</param>
    /// <param name="expectation">How the moments average a function of the natural value; by that density if null.</param>
    public HyperMarginal(string name, CoordinateDensity density, Func<Func<double, double>, double>? expectation)
        : base(
            name,
            ParameterKind.Hyper,
            Moments(expectation ?? (f => density.Curve.Expectation(theta => f(density.Transform.Map(theta).Value))))
        ) => _density = density;

    public override double Density(double value)
    {
        if (!_density.Transform.Support.Contains(value))
            return 0;
        double theta = _density.Transform.ToTheta(value);
        return _density.Curve.Density(theta) / _density.Transform.Map(theta).Slope;
    }

    public override double ProbabilityBelow(double value) =>
        value <= _density.Transform.Support.Low ? 0
        : value >= _density.Transform.Support.High ? 1
        : _density.Curve.Cumulative(_density.Transform.ToTheta(value));

    private protected override double Invert(double probability) =>
        _density.Transform.Map(_density.Curve.Quantile(probability)).Value;

    private static (double, double) Moments(Func<Func<double, double>, double> expectation)
    {
        double mean = expectation(x => x);
        return (mean, Math.Sqrt(expectation(x => (x - mean) * (x - mean))));
    }
}
