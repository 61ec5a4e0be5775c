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
    // km/s for a proper motion of one arcsecond a year at one parsec.
    private const double AstronomicalUnitsAYear = 4.74057;

    // The Sun's own motion and the Galaxy's rotation, in km/s.
    private static readonly double[] Sun = [11.1, 232.24, 7.25];

    public static Cluster[] Read(string path)
    {
        var table = Table.Read(path);
        return
        [
            .. table["name"]
                .AsText()
                .Select(
                    (name, row) =>
                    {
                        double Get(string column) => table[column].AsNumbers().Span[row];
                        double[] Times(char matrix, double[] v) =>
                            [
                                .. Enumerable
                                    .Range(1, 3)
                                    .Select(i => v.Select((value, j) => Get($"{matrix}{i}{j + 1}") * value).Sum()),
                            ];
                        double[] Spherical(double[] c)
                        {
                            (double x, double y, double radius) = (
                                Get("x"),
                                Get("y"),
                                double.Hypot(Get("x"), Get("y"))
                            );
                            return Times(
                                'V',
                                [(x * c[0] + y * c[1]) / radius / 100, (x * c[1] - y * c[0]) / radius / 100, c[2] / 100]
                            );
                        }

                        double across = AstronomicalUnitsAYear / Get("parallax");
                        double[] galactic =
                        [
                            .. Times('B', [Get("vlos"), across * Get("pm_ra"), across * Get("pm_dec")])
                                .Zip(Sun, (own, sun) => own + sun),
                        ];
                        return new Cluster(
                            name!,
                            [Get("r"), .. Spherical(galactic), .. Spherical(Times('B', [1, 0, 0]))],
                            Get("r_sd"),
                            Get("vlos_sd")
                        );
                    }
                ),
        ];
    }

    /// <summary>Isotropic orbits with Ψ₀ = 30, γ = 0.35 and α = 3, seen along the radius.</summary>
    public static Cluster[] Simulate(int count)
    {
        var random = new Random(1);
        return
        [
            .. Enumerable
                .Range(1, count)
                .Select(number =>
                {
                    double r = 2 * Math.Pow(30, random.NextDouble()),
                        speed = Math.Sqrt(2 * 30 * Math.Pow(r, -0.35) * Beta.Sample(random, 1.5, 3 / 0.35 - 0.5));
                    double cosine = 2 * random.NextDouble() - 1,
                        outward = speed * cosine + Normal.Sample(random, 0, 0.05);
                    return new Cluster(
                        $"cluster {number}",
                        [
                            r * Normal.Sample(random, 1, 0.05),
                            outward,
                            speed * Math.Sqrt(1 - cosine * cosine),
                            0,
                            0.01,
                            0,
                            0,
                        ],
                        0.05 * r,
                        5
                    );
                }),
        ];
    }
}
