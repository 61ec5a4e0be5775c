using Elgm.Numerics;

namespace Elgm.Inference;

/// <summary>An average over a chain, and its variance.</summary>
internal readonly record struct Estimate(double Mean, double Variance)
{
    public double StandardError => Math.Sqrt(Variance);
}

/// <summary>What a chain finds at one θ about the Laplace approximation's errors.</summary>
internal sealed class Survey(double[] theta, double[] sd)
{
    // Beyond this, a chain says too little in the time that it has.
    private const double Roughest = 2;

    private readonly List<double[]> _slopes = [];
    private readonly List<double> _remainders = [];

    public double[] Theta => theta;

    /// <summary>The error in log p(y | θ) without noise, where that can be had. The chain then gives only the shapes.</summary>
    public LaplaceError? ByQuadrature { get; private init; }

    public ShapeSums Latent { get; } = new(sd);

    public int Count => _remainders.Count;

    public int Steps { get; private set; }

    /// <inheritdoc cref="Chain.Inflation"/>
    public double Inflation { get; private set; }

    /// <summary>The sd of the log density less the Gaussian's.</summary>
    public double Spread => Numbers.StandardDeviation([.. _remainders]);

    public Diagnostic Roughness => new(DiagnosticKind.Roughness, "", Latent.Roughness, Roughest);

    /// <summary>Tunes a chain and runs it; null if it says nothing, or the latent field has a second mode close by.</summary>
    public static Survey? Of(ExactConditional exact, double[] theta, Chain chain, int moves, GroupQuadrature? groups)
    {
        // The chain then refuses more than four moves in five.
        const double MostInflation = 10;
        if (exact.Laplace.IsNearPole)
            return null;

        var error = new SlopeError(exact, theta);
        var survey = new Survey(theta, exact.Deviations) { ByQuadrature = groups?.At(exact, theta, error) };
        chain.Tune();
        while (survey.Count < moves)
        {
            chain.Move();
            survey.Add(exact, error, chain);
        }

        bool isFinite = double.IsFinite(survey.Spread + survey._slopes.Sum(slope => slope.Dot(slope)));
        return isFinite && survey.Inflation < MostInflation ? survey : null;
    }

    public void Add(ExactConditional exact, SlopeError error, Chain chain)
    {
        if (ByQuadrature is null)
            _slopes.Add(error.At(chain.Now));
        _remainders.Add(chain.Remainder);
        Latent.Add(exact.Reported(chain.Now.X), exact.Reported(chain.Now.Residual));
        Steps = chain.Steps;
        Inflation = chain.Inflation;
    }

    /// <summary>The error in the slope of log p(y | θ) along a direction.</summary>
    public Estimate Slope(double[] direction)
    {
        if (ByQuadrature is { } known)
            return new(known.Gradient.Dot(direction), Variance: 0);

        double[] along = [.. _slopes.Select(slope => slope.Dot(direction))];
        return Averaged(Numbers.Mean(along), Numbers.StandardDeviation(along));
    }

    /// <summary>The error in a latent value's mean, in its sds.</summary>
    public Estimate Shift(int index) => Averaged(Latent.Shift(index), Latent.Noise(index));

    private Estimate Averaged(double mean, double noise) => new(mean, noise * noise * Inflation / Count);
}
