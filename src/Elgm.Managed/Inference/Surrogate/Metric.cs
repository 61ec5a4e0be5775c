using Elgm.Numerics;

namespace Elgm.Inference;

/// <summary>
/// The kriging's coordinates: the trend's, along the directions in which what the trend leaves is roughest and smoothest,
/// each divided by a range. On a ridge, as between a field's sd and its range, these are not the coordinates' own.
/// </summary>
/// <param name="Across">Row k gives the kth new coordinate of a place.</param>
/// <param name="Along">Row k gives the slope in it, from a gradient.</param>
internal sealed record Metric(double[][] Across, double[][] Along)
{
    // The range, in radii of the cloud of points.
    private const double RangeInRadii = 1.5;

    // A direction along which the trend leaves little gets a longer range, up to a limit.
    private const double SlowestRate = 0.15;
    private const double Sensitivity = 0.6;

    public static Metric Of(Remainder remainder)
    {
        // Few points in many dimensions show little of any correlation.
        int dimension = remainder.Places[0].Length;
        double trust = 1 / (1 + (double)dimension * dimension / remainder.Places.Length);
        double[,] Shrunk(double[,] matrix) => SmallMatrix.Of(dimension, (i, j) => (i == j ? 1 : trust) * matrix[i, j]);

        // With z = L⁻¹x the cloud is round, and a gradient is Lᵀg.
        double[,] root = Shrunk(remainder.Spread).Root() ?? SmallMatrix.Identity(dimension);
        double[,] slopes = Shrunk(remainder.SlopeProducts);
        double[,] inRound = SmallMatrix.Of(dimension, (a, b) => root.Column(a).Dot(slopes.Times(root.Column(b))));
        (double[] squares, double[][] directions) = inRound.Eigen();

        double roughest = squares.Max();
        double[] rates = Array.ConvertAll(squares, own =>
            Math.Max(SlowestRate, Math.Pow(Math.Max(0, own) / roughest, Sensitivity / 2))
        );
        double radius = Math.Sqrt(rates.Dot(rates));
        double[] ranges = Array.ConvertAll(rates, rate => RangeInRadii * radius / rate);
        static double[] Scaled(double[] vector, double scale) => Array.ConvertAll(vector, entry => scale * entry);

        // L⁻ᵀv = (LLᵀ)⁻¹Lv
        double[][] along = Array.ConvertAll(directions, direction => root.Times(direction));
        return new(
            [.. along.Select((own, k) => Scaled(root.SolveWithRoot(own), 1 / ranges[k]))],
            [.. along.Select((own, k) => Scaled(own, ranges[k]))]
        );
    }

    public double[] Place(double[] x) => Array.ConvertAll(Across, row => row.Dot(x));

    /// <summary>The same for many places, which are given by coordinate.</summary>
    public double[][] Places(double[][] x, Simd simd)
    {
        double[][] places = Lanewise.Zeros(x.Length, x[0].Length);
        for (int k = 0; k < x.Length; k++)
        {
            for (int j = 0; j < x.Length; j++)
                simd.AddScaled(Across[k][j], x[j], places[k]);
        }

        return places;
    }

    public double[] Slopes(double[] gradient) => Array.ConvertAll(Along, row => row.Dot(gradient));

    /// <summary>The variance of each of those, given the sd of each of the gradient's entries.</summary>
    public double[] SlopeVariances(double[] sds) =>
        Array.ConvertAll(Along, row => row.Select((weight, j) => Math.Pow(weight * sds[j], 2)).Sum());
}
