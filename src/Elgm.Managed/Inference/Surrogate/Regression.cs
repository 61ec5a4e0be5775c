using Elgm.Numerics;

namespace Elgm.Inference;

/// <summary>A weighted ridge regression: it minimises Σ weight · (response − row·β)² + Σ penalty · β².</summary>
/// <param name="Coefficients">β.</param>
/// <param name="Loss">That least sum.</param>
internal sealed record Regression(double[] Coefficients, double Loss)
{
    /// <param name="columns">Each regressor's values.</param>
    /// <param name="response">What they explain.</param>
    /// <param name="weights">One for each row.</param>
    /// <param name="penalties">For each column, as a share of its own weighted sum of squares.</param>
    /// <param name="simd">The vector width.</param>
    public static Regression Of(double[][] columns, double[] response, double[] weights, double[] penalties, Simd simd)
    {
        // This much on every column keeps the equations solvable when there are too few rows.
        const double LeastPenalty = 1e-8;

        double[,] gram = new double[columns.Length, columns.Length];
        double[] products = new double[columns.Length];
        double[] weighted = new double[weights.Length];
        for (int a = 0; a < columns.Length; a++)
        {
            for (int i = 0; i < weighted.Length; i++)
                weighted[i] = weights[i] * columns[a][i];
            for (int b = 0; b <= a; b++)
                gram[a, b] = simd.Dot(weighted, columns[b]);
            gram[a, a] = gram[a, a] * (1 + LeastPenalty + penalties[a]) + 1e-100;
            products[a] = simd.Dot(weighted, response);
        }

        double[] coefficients = gram.Root()?.SolveWithRoot(products) ?? new double[columns.Length];
        double total = response.Zip(weights, (value, weight) => weight * value * value).Sum();
        return new(coefficients, total - coefficients.Dot(products));
    }
}
