using Elgm.Numerics;

namespace Elgm.Inference;

/// <summary>
/// c(θ), the error of the Laplace approximation up to a constant, smoothed from the noisy slopes that chains measure. Its
/// generalised covariance is the multiquadric −√(1 + |r|²), which is smooth and, far from any survey, levels off without
/// overshooting.
/// </summary>
/// <param name="Lengths">For each coordinate, the distance that counts as one in r.</param>
/// <param name="Places">Where the surveys were made.</param>
/// <param name="Coefficients">For each place β, so that c = Σ βᵀr / ρ, with ρ = √(1 + |r|²).</param>
internal sealed record Correction(double[] Lengths, double[][] Places, double[][] Coefficients)
{
    /// <summary>The typical gap between a slope and what the others make of it, beyond its noise, over a posterior sd.</summary>
    public double Disagreement { get; private init; }

    /// <param name="surveys">The slopes.</param>
    /// <param name="deviations">The posterior sd of each coordinate.</param>
    public static Correction Of(IReadOnlyList<Survey> surveys, double[] deviations)
    {
        // The error changes over a unit or so of a log sd, however well the data know that. The bounds are for other scales.
        int d = deviations.Length;
        double[] lengths = Array.ConvertAll(deviations, sd => Math.Clamp(1.5, 2 * sd, 100 * sd));
        double[] Along(int j) => SmallMatrix.Vector(d, i => i == j ? lengths[j] : 0);
        Estimate[] slopes = [.. surveys.SelectMany(survey => lengths.Select((_, j) => survey.Slope(Along(j))))];

        // A short chain's own variance is uncertain and goes with its mean, so it is averaged with the others'.
        double[] pooled = SmallMatrix.Vector(d, j =>
            surveys.Select((survey, a) => slopes[a * d + j].Variance * survey.Count).Average()
        );
        double[] noise = SmallMatrix.Vector(slopes.Length, p =>
            (slopes[p].Variance + pooled[p % d] / surveys[p / d].Count) / 2
        );

        var unfitted = new Correction(lengths, [.. surveys.Select(survey => survey.Theta)], []);
        double amplitude = Amplitude(slopes, noise, d);
        double[] means = Array.ConvertAll(slopes, slope => slope.Mean);
        double[] scales = SmallMatrix.Vector(slopes.Length, p => Math.Pow(deviations[p % d] / lengths[p % d], 2));
        double[,] Inverse(double roughness)
        {
            double[,] covariance = unfitted.CovarianceOfSlopes();
            for (int p = 0; p < slopes.Length; p++)
                covariance[p, p] += 1e-6 + (noise[p] + roughness / scales[p]) / amplitude;
            return covariance.Inverse() ?? throw new FitException("the chains' slopes are not finite");
        }

        // Left out, a slope would be missed by its coefficient over its diagonal entry of the inverse.
        double[,] inverse = Inverse(roughness: 0);
        double[] coefficients = inverse.Times(means);
        double Excess(int p) => (Math.Pow(coefficients[p] / inverse[p, p], 2) - 2 * noise[p]) * scales[p];
        double excess = Math.Max(0, slopes.Select((_, p) => Excess(p)).DefaultIfEmpty().Average());

        // Ripples that the surveys cannot follow count as noise, or the curve through them would swing far beyond them.
        if (surveys.Count > 2 * (d + 1) && excess > 0)
            coefficients = Inverse(excess / 2).Times(means);
        return unfitted with
        {
            Coefficients = [.. surveys.Select((_, a) => coefficients[(a * d)..((a + 1) * d)])],
            Disagreement = Math.Sqrt(excess),
        };
    }

    public (double Value, double[] Gradient) At(double[] theta)
    {
        double value = 0;
        double[] gradient = new double[theta.Length];
        foreach ((double[] place, double[] beta) in Places.Zip(Coefficients))
        {
            (double[] r, double rho) = Offset(theta, place);
            double term = beta.Dot(r) / rho;
            value += term;
            for (int j = 0; j < gradient.Length; j++)
                gradient[j] += (beta[j] - term * r[j] / rho) / rho / Lengths[j];
        }

        return (value, gradient);
    }

    /// <summary>The correction is taken to be as large as any slope, or any coordinate's average slope, less what noise explains.</summary>
    private static double Amplitude(Estimate[] slopes, double[] noise, int dimension)
    {
        double Signal(int[] some) =>
            Math.Pow(some.Average(p => slopes[p].Mean), 2) - 6 * some.Average(p => noise[p]) / some.Length;

        int[] all = [.. Enumerable.Range(0, slopes.Length)];
        IEnumerable<int[]> byCoordinate = all.GroupBy(p => p % dimension, (_, own) => own.ToArray());
        return all.Chunk(1).Concat(byCoordinate).Select(Signal).Append(1e-12).Max();
    }

    /// <summary>Its lower triangle. The block between two places is (I − rrᵀ / ρ²) / ρ.</summary>
    private double[,] CovarianceOfSlopes()
    {
        int d = Lengths.Length;
        double[,] covariance = SmallMatrix.Identity(Places.Length * d);
        for (int a = 0; a < Places.Length; a++)
        {
            for (int b = 0; b < a; b++)
            {
                (double[] r, double rho) = Offset(Places[a], Places[b]);
                for (int i = 0; i < d; i++)
                {
                    for (int j = 0; j < d; j++)
                        covariance[a * d + i, b * d + j] = ((i == j ? 1 : 0) - r[i] * r[j] / (rho * rho)) / rho;
                }
            }
        }

        return covariance;
    }

    private (double[] R, double Rho) Offset(double[] theta, double[] origin)
    {
        double[] r = SmallMatrix.Vector(theta.Length, j => (theta[j] - origin[j]) / Lengths[j]);
        return (r, Math.Sqrt(1 + r.Dot(r)));
    }
}
