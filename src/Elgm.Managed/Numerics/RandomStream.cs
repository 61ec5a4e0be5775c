using MathNet.Numerics.Distributions;

namespace Elgm.Numerics;

/// <summary>
/// Random numbers that depend only on a seed and a stream's number, on any thread, platform or runtime: the SplitMix64
/// generator of Steele, Lea and Flood (2014), started from a hash of the two.
/// </summary>
internal sealed class RandomStream(long seed, long stream)
{
    private const ulong GoldenGamma = 0x9E3779B97F4A7C15;

    private ulong _state = Mix(Mix((ulong)seed + GoldenGamma) + (ulong)stream * GoldenGamma);

    private Random Adapter => field ??= new AsRandom(this);

    /// <summary>A uniform number strictly between 0 and 1.</summary>
    public double NextUniform() => ((Mix(_state += GoldenGamma) >> 12) + 0.5) / (1UL << 52);

    public double NextNormal() => Normal.InvCDF(0, 1, NextUniform());

    /// <summary>A gamma variate of rate 1.</summary>
    public double NextGamma(double shape) => Gamma.Sample(Adapter, shape, 1);

    /// <summary>Where both gamma variates underflow, all the mass is at the two ends.</summary>
    public double NextBeta(double a, double b) =>
        (NextGamma(a), NextGamma(b)) is var (x, y) && x + y > 0 ? x / (x + y)
        : NextUniform() < a / (a + b) ? 1
        : 0;

    /// <summary>Past the range of an integer, a normal variate is as good.</summary>
    public double NextPoisson(double mean) =>
        mean == 0 ? 0
        : mean < 1e8 ? Poisson.Sample(Adapter, mean)
        : Math.Round(mean + Math.Sqrt(mean) * NextNormal());

    /// <summary>The median of the trials' uniforms is a beta variate, and settles half of them at a time.</summary>
    public double NextBinomial(double trials, double probability)
    {
        if (trials < 2)
            return trials == 1 && NextUniform() < probability ? 1 : 0;
        double half = Math.Floor(trials / 2),
            median = NextBeta(half, trials + 1 - half);
        return median < probability
            ? half + NextBinomial(trials - half, (probability - median) / (1 - median))
            : NextBinomial(half - 1, probability / median);
    }

    private static ulong Mix(ulong z)
    {
        z = (z ^ (z >> 30)) * 0xBF58476D1CE4E5B9;
        z = (z ^ (z >> 27)) * 0x94D049BB133111EB;
        return z ^ (z >> 31);
    }

    private sealed class AsRandom(RandomStream source) : Random(0)
    {
        protected override double Sample() => source.NextUniform();
    }
}
