using Elgm.Numerics;

namespace Elgm.Inference;

/// <summary>
/// c(θ), the error of the Laplace approximation up to a constant, kriged from noisy slopes. Its generalised covariance is the
/// multiquadric −√(1 + |r|²), which is smooth and, far from any survey, levels off without overshooting.
/// </summary>
internal sealed class Correction
{
    private readonly double[] _lengths;
    private readonly (double[] Theta, double[] Coefficients)[] _terms;

    /// <param name="surveys">The slopes.</param>
    /// <param name="deviations">The posterior sd of each coordinate.</param>
    public Correction(IReadOnlyList<Survey> surveys, double[] deviations)
    {
        // The error changes over a unit or so of a log sd, however well the data know that. The bounds are for other scales.
        int d = deviations.Length;
        _lengths = Array.ConvertAll(deviations, sd => Math.Clamp(1.5, 2 * sd, 100 * sd));
        (double Mean, double Variance)[] slopes =
        [
            .. surveys.SelectMany(survey =>
                _lengths.Select((length, j) => survey.Slope(SmallMatrix.Vector(d, i => i == j ? length : 0)))
            ),
        ];

        // A short chain's own variance is uncertain and goes with its mean, so it is averaged with the others'.
        double Noise(int p) =>
            (
                slopes[p].Variance
                + surveys.Select((other, a) => slopes[a * d + p % d].Variance * other.Count).Average()
                    / surveys[p / d].Count
            ) / 2;

        // The correction is taken to be as large as the slopes, less what noise explains, or as a coordinate's average slope.
        double Signal(int[] some) =>
            Math.Pow(some.Average(p => slopes[p].Mean), 2) - 6 * some.Average(Noise) / some.Length;
        int[] all = [.. Enumerable.Range(0, slopes.Length)];
        double amplitude = all.Chunk(1)
            .Concat(all.GroupBy(p => p % d, (_, own) => own.ToArray()))
            .Select(Signal)
            .Append(1e-12)
            .Max();
        double[,] covariance = SmallMatrix.Of(slopes.Length, (p, q) => p == q ? 1 + 1e-6 + Noise(p) / amplitude : 0);
        for (int a = 0; a < surveys.Count; a++)
        {
            for (int b = 0; b < a; b++)
            {
                (double[] r, double rho) = Offset(surveys[a].Theta, surveys[b].Theta);
                for (int k = 0; k < d * d; k++)
                    covariance[a * d + k / d, b * d + k % d] =
                        ((k / d == k % d ? 1 : 0) - r[k / d] * r[k % d] / (rho * rho)) / rho;
            }
        }

        double[] coefficients = covariance.Root()!.SolveWithRoot([.. slopes.Select(slope => slope.Mean)]);
        _terms = [.. surveys.Select((survey, a) => (survey.Theta, coefficients[(a * d)..((a + 1) * d)]))];
    }

    public (double Value, double[] Gradient) At(double[] theta)
    {
        (double value, double[] gradient) = (0, new double[theta.Length]);
        foreach ((double[] anchor, double[] coefficients) in _terms)
        {
            (double[] r, double rho) = Offset(theta, anchor);
            double term = coefficients.Dot(r) / rho;
            value += term;
            for (int j = 0; j < gradient.Length; j++)
                gradient[j] += (coefficients[j] - term * r[j] / rho) / rho / _lengths[j];
        }

        return (value, gradient);
    }

    private (double[] R, double Rho) Offset(double[] theta, double[] origin)
    {
        double[] r = SmallMatrix.Vector(theta.Length, j => (theta[j] - origin[j]) / _lengths[j]);
        return (r, Math.Sqrt(1 + r.Dot(r)));
    }
}
