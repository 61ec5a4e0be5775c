using Elgm.Numerics;

namespace Elgm.Inference;

/// <summary>What a chain finds at one θ about the Laplace approximation's errors.</summary>
internal sealed class Survey(double[] theta, double[] sd)
{
    // Beyond this, a chain says too little in the time that it has.
    private const double Roughest = 2;

    private readonly List<double[]> _slopes = [];
    private readonly List<double> _remainders = [];

    public double[] Theta => theta;

    public ShapeSums Latent { get; } = new(sd);

    public int Count => _slopes.Count;

    public int Steps { get; private set; }

    /// <inheritdoc cref="Chain.Inflation"/>
    public double Inflation { get; private set; }

    /// <summary>The sd of the log density less the Gaussian's.</summary>
    public double Spread => Numbers.StandardDeviation([.. _remainders]);

    public Diagnostic Roughness => new(DiagnosticKind.Roughness, "", Latent.Roughness, Roughest);

    public void Add(Target target, SlopeError error, Chain chain)
    {
        _slopes.Add(error.At(chain.Now));
        _remainders.Add(chain.Remainder);
        Latent.Add(target.Reported(chain.Now.X), target.Reported(chain.Now.Residual));
        (Steps, Inflation) = (chain.Steps, chain.Inflation);
    }

    /// <summary>The error in the slope of log p(y | θ) along a direction, and the variance of that estimate.</summary>
    public (double Mean, double Variance) Slope(double[] direction)
    {
        double[] along = [.. _slopes.Select(slope => slope.Dot(direction))];
        return (Numbers.Mean(along), Math.Pow(Numbers.StandardDeviation(along), 2) * Inflation / Count);
    }
}
