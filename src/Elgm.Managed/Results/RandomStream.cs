using MathNet.Numerics.Distributions;

namespace Elgm.Results;

/// <summary>
/// Random numbers that depend only on a seed and a stream's number, on any thread, platform or runtime: the SplitMix64
/// generator of Steele, Lea and Flood (2014), started from a hash of the two.
/// </summary>
internal sealed class RandomStream(long seed, long stream)
{
    private const ulong GoldenGamma = 0x9E3779B97F4A7C15;

    private ulong _state = Mix(Mix((ulong)seed + GoldenGamma) + (ulong)stream * GoldenGamma);

    /// <summary>A uniform number strictly between 0 and 1.</summary>
    public double NextUniform() => ((Mix(_state += GoldenGamma) >> 12) + 0.5) / (1UL << 52);

    public double NextNormal() => Normal.InvCDF(0, 1, NextUniform());

    private static ulong Mix(ulong z)
    {
        z = (z ^ (z >> 30)) * 0xBF58476D1CE4E5B9;
        z = (z ^ (z >> 27)) * 0x94D049BB133111EB;
        return z ^ (z >> 31);
    }
}
