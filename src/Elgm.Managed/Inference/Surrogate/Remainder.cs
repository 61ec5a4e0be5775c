using Elgm.Numerics;

namespace Elgm.Inference;

/// <summary>What a trend leaves of some observations, in its own coordinates.</summary>
/// <param name="Places">Each observation's place.</param>
/// <param name="Level">The weighted mean of the values, which is taken out of them.</param>
/// <param name="Data">For each observation in turn, the value and then the gradient.</param>
/// <param name="Noise">The sd of the noise in each of those.</param>
/// <param name="Spread">The covariance of the places.</param>
/// <param name="SlopeProducts">The mean product of the slopes in each two coordinates.</param>
internal sealed record Remainder(
    double[][] Places,
    double Level,
    double[] Data,
    double[] Noise,
    double[,] Spread,
    double[,] SlopeProducts
)
{
    // The noise in a slope, over that in a value.
    private const double SlopeNoise = 2;

    private const double LeastRoughness = 1e-3;

    /// <summary>The values, without the gradients.</summary>
    public double[] Values() => SmallMatrix.Vector(Places.Length, a => Data[a * (1 + Places[0].Length)]);

    public static Remainder Of(Observation[] observations, Trend trend)
    {
        int dimension = trend.Warps.Length;
        int width = dimension + 1;
        double[][] thetas = Lanewise.ByCoordinate(
            [.. observations.Select(observation => observation.Theta)],
            dimension
        );
        double[][] x = [.. trend.Warps.Select((warp, j) => warp.Map(thetas[j]))];
        double[] fitted = new double[x[0].Length];
        trend.AddTo(x, fitted);

        double[] weights = [.. observations.Select(observation => observation.Weight)];
        double level = observations.Select((own, a) => own.Weight * (own.Value - fitted[a])).Sum() / weights.Sum();
        double[][] places = [.. observations.Select((_, a) => Lanewise.Point(x, a))];
        double[] data = new double[observations.Length * width];
        double[] noise = new double[data.Length];
        for (int a = 0; a < observations.Length; a++)
        {
            data[a * width] = observations[a].Value - fitted[a] - level;
            noise[a * width] = observations[a].Noise;
        }

        double[][] weightedSlopes = new double[dimension][];
        for (int j = 0; j < dimension; j++)
        {
            // Where a warp has levelled off, a slope in θ says little about the slope in x, and counts for less.
            double[] warpSlopes = [.. observations.Select(observation => trend.Warps[j].Slope(observation.Theta[j]))];
            double typical = warpSlopes.Dot(weights) / weights.Sum();
            weightedSlopes[j] = new double[observations.Length];
            double total = 0;
            for (int a = 0; a < observations.Length; a++)
            {
                double share = Math.Max(warpSlopes[a] / typical, 1e-8);
                double slope = observations[a].Gradient[j] / (share * typical) - trend.Slope(j, places[a]);
                double weight = weights[a] * Math.Min(1, share * share);
                data[a * width + 1 + j] = slope;
                noise[a * width + 1 + j] = SlopeNoise * observations[a].Noise * Math.Max(1, 1 / share);
                weightedSlopes[j][a] = Math.Sqrt(weight) * slope;
                total += weight;
            }

            weightedSlopes[j] = Array.ConvertAll(weightedSlopes[j], slope => slope / Math.Sqrt(total));
        }

        // The warps have centred the places.
        double[][] weightedPlaces =
        [
            .. x.Select(own => SmallMatrix.Vector(weights.Length, a => Math.Sqrt(weights[a] / weights.Sum()) * own[a])),
        ];
        static double[,] Products(double[][] columns) =>
            SmallMatrix.Of(columns.Length, (i, j) =>
                columns[i].Dot(columns[j]) + (i == j ? LeastRoughness * LeastRoughness : 0)
            );
        return new(places, level, data, noise, Products(weightedPlaces), Products(weightedSlopes));
    }
}
