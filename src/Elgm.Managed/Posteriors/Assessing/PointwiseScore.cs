using Elgm.Numerics;

namespace Elgm.Posteriors;

/// <summary>What one observation's log likelihoods ℓ under the draws come to.</summary>
/// <param name="WithinSample">log E exp ℓ.</param>
/// <param name="Mean">E ℓ.</param>
/// <param name="Variance">Var ℓ.</param>
/// <param name="LeftOut">log E exp ℓ under the fit that leaves it out, by importance sampling.</param>
/// <param name="ParetoK">The shape of the importance ratios' tail.</param>
internal readonly record struct PointwiseScore(
    double WithinSample,
    double Mean,
    double Variance,
    double LeftOut,
    double ParetoK
)
{
    /// <summary>Whether it rests on the tails of the draws, by the usual limit on a term of WAIC's penalty.</summary>
    public bool IsInfluential => !(Variance <= 0.4);

    /// <summary>Whether a refit is better than importance sampling. Above k = ½ the ratios have no variance.</summary>
    public bool IsDoubtful => IsInfluential || !(ParetoK <= 0.5);

    public static PointwiseScore Of(double[] logLikelihoods)
    {
        double[] logWeights = Array.ConvertAll(logLikelihoods, value => -value);
        double shape = ParetoSmoothing.Smooth(logWeights);
        return new(
            WithinSample: Numbers.LogSumExp(logLikelihoods) - Math.Log(logLikelihoods.Length),
            Mean: Numbers.Mean(logLikelihoods),
            Variance: Math.Pow(Numbers.StandardDeviation(logLikelihoods), 2),
            LeftOut: Numbers.LogSumExp(logLikelihoods.Plus(1, logWeights)),
            ParetoK: shape
        );
    }
}
