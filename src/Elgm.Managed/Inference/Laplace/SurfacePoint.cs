namespace Elgm.Inference;

/// <summary>The log posterior of the hyperparameters at one θ.</summary>
/// <param name="Theta">The place.</param>
/// <param name="Value">log π(θ, y).</param>
/// <param name="Gradient">Its gradient; empty if that was not asked for.</param>
internal sealed record SurfacePoint(double[] Theta, double Value, double[] Gradient)
{
    /// <inheritdoc cref="Conditional.Rounding"/>
    public double Rounding { get; init; }

    /// <inheritdoc cref="Conditional.IsNearPole"/>
    public bool IsNearPole { get; init; }

    /// <inheritdoc cref="Conditional.CurvatureError"/>
    public double CurvatureError { get; init; }

    /// <inheritdoc cref="Conditional.ScoreVariances"/>
    public double[] ScoreVariances { get; init; } = [];

    /// <summary>The latent values' moments there; null unless they were asked for.</summary>
    public LatentMoments? Moments { get; init; }

    /// <summary>Where the search for the latent mode starts, for a θ that is reached from this point.</summary>
    public LatentGuess? Start { get; init; }

    /// <summary>The numbers that another rank needs to make this point again.</summary>
    public double[] Pack() =>
        [
            Value,
            Rounding,
            IsNearPole ? 1 : 0,
            Gradient.Length,
            .. Gradient,
            .. Moments?.Mean ?? [],
            .. Moments?.Sd ?? [],
        ];

    /// <summary>The inverse of <see cref="Pack"/>.</summary>
    public static SurfacePoint Unpack(double[] theta, double[] packed)
    {
        const int FirstSlope = 4;
        int firstMean = FirstSlope + (int)packed[3];
        int firstSd = (firstMean + packed.Length) / 2;
        return new(theta, packed[0], packed[FirstSlope..firstMean])
        {
            Rounding = packed[1],
            IsNearPole = packed[2] > 0,
            Moments = firstMean < packed.Length ? new(packed[firstMean..firstSd], packed[firstSd..]) : null,
        };
    }
}
