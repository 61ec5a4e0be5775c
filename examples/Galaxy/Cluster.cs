using MathNet.Numerics.Distributions;

namespace Examples;

/// <summary>A globular cluster.</summary>
/// <param name="Name">Its name.</param>
/// <param name="Observed">
/// Its distance from the centre in kpc; its velocity on spherical axes in 100 km/s; and how that velocity changes with
/// each km/s of error along the line of sight.
/// </param>
/// <param name="DistanceSd">The distance's measurement error.</param>
/// <param name="SpeedSd">The line-of-sight speed's, in km/s.</param>
internal sealed record Cluster(string Name, double[] Observed, double DistanceSd, double SpeedSd)
{
    /// <summary>Isotropic orbits with Ψ₀ = 30, γ = 0.35 and α = 3, seen along the radius.</summary>
    public static Cluster[] Simulate(int count)
    {
        var random = new Random(1);
        return [.. Enumerable.Range(1, count).Select(number => Simulate($"cluster {number}", random))];
    }

    private static Cluster Simulate(string name, Random random)
    {
        double distance = 2 * Math.Pow(30, random.NextDouble());
        double potential = 30 * Math.Pow(distance, -0.35);
        double speed = Math.Sqrt(2 * potential * Beta.Sample(random, 1.5, 3 / 0.35 - 0.5));
        double cosine = 2 * random.NextDouble() - 1;
        double outward = speed * cosine + Normal.Sample(random, 0, 0.05);
        double around = speed * Math.Sqrt(1 - cosine * cosine);
        double measured = distance * Normal.Sample(random, 1, 0.05);
        return new Cluster(name, [measured, outward, around, 0, 0.01, 0, 0], DistanceSd: 0.05 * distance, SpeedSd: 5);
    }
}
