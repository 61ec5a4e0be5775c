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
    public double NextUniform()
    {
        // The top 52 bits choose one of as many equal cells, and the result is its middle.
        _state += GoldenGamma;
        return ((Mix(_state) >> 12) + 0.5) / (1UL << 52);
    }

    public double NextNormal() => Normal.InvCDF(0, 1, NextUniform());

    /// <summary>A gamma variate of rate 1.</summary>
    public double NextGamma(double shape) => Gamma.Sample(Adapter, shape, 1);

    public double NextBeta(double a, double b)
    {
        double x = NextGamma(a);
        double y = NextGamma(b);
        if (x + y > 0)
            return x / (x + y);

        // Where both gamma variates underflow, all the mass is at the two ends.
        return NextUniform() < a / (a + b) ? 1 : 0;
    }

    public double NextPoisson(double mean)
    {
        // Beyond this a count nears the limit of an integer, and a normal variate is as good.
        const double LargeMean = 1e8;
        if (mean == 0)
            return 0;
        return mean < LargeMean ? Poisson.Sample(Adapter, mean) : Math.Round(mean + Math.Sqrt(mean) * NextNormal());
    }

    /// <summary>The median of the trials' uniforms is a beta variate, and settles half of them at a time.</summary>
    public double NextBinomial(double trials, double probability)
    {
        if (trials < 2)
            return trials == 1 && NextUniform() < probability ? 1 : 0;
        double half = Math.Floor(trials / 2);
        double median = NextBeta(half, trials + 1 - half);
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
