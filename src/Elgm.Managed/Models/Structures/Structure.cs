using Elgm.Algebra;

namespace Elgm.Models;

/// <summary>A constant, positive semi-definite matrix R, which is a term's precision when its sd is 1.</summary>
/// <param name="Pattern">Where it is not zero.</param>
/// <param name="Values">Its values there.</param>
/// <param name="LogDeterminant">The logarithm of the product of its eigenvalues that are not zero.</param>
/// <param name="Rank">Their number.</param>
/// <param name="Constraints">What holds some of its null space; the rest has a flat prior.</param>
internal sealed record Structure(
    SymmetricPattern Pattern,
    double[] Values,
    double LogDeterminant,
    int Rank,
    Constraint[] Constraints
)
{
    public static Structure Unit { get; } = new(new PatternBuilder(1).Build(), [1], 0, 1, []);

    /// <summary>What the matrix was multiplied by to scale it, or its first component was.</summary>
    public double Multiplier { get; init; } = 1;

    /// <summary>Σ ddᵀ over sparse vectors d.</summary>
    public static (SymmetricPattern Pattern, double[] Values) SumOfSquares(
        int size,
        IReadOnlyList<(int Place, double Weight)[]> differences
    )
    {
        IEnumerable<(int Row, int Column, double Value)> products = differences.SelectMany(d =>
            d.SelectMany(a => d.Where(b => b.Place <= a.Place), (a, b) => (a.Place, b.Place, a.Weight * b.Weight))
        );
        return Assemble(size, [.. products]);
    }

    /// <summary>The sum of some entries of one triangle.</summary>
    public static (SymmetricPattern Pattern, double[] Values) Assemble(
        int size,
        (int Row, int Column, double Value)[] entries
    )
    {
        var builder = new PatternBuilder(size);
        Array.ForEach(entries, entry => builder.Add(entry.Row, entry.Column));
        SymmetricPattern pattern = builder.Build();
        double[] values = new double[pattern.Count];
        Array.ForEach(entries, entry => values[pattern.PositionOf(entry.Row, entry.Column)] += entry.Value);
        return (pattern, values);
    }

    /// <summary>
    /// A matrix whose null space is the constants on each of some components. Each is scaled, so that the geometric mean
    /// of its marginal variances is 1, and sums to zero (Freni-Sterrantino, Ventrucci and Rue, 2018). A lone value is
    /// standard normal.
    /// </summary>
    public static Structure Intrinsic(SymmetricPattern pattern, double[] values, int[][] components)
    {
        // With one value of each component pinned, R⁺ = PSP for S the inverse and P the centring, and |R|* is n times the determinant.
        double[] pinned = [.. values],
            inverse = new double[values.Length],
            sums = [.. Enumerable.Repeat(1.0, pattern.Size)],
            scaled = new double[values.Length];
        Array.ForEach(components, component => pinned[pattern.Starts[component[0]]]++);
        using IDisposable? confined = Backend.Default.Confine();
        using CholeskyPlan plan = Backend.Default.Analyse(pattern);
        using Cholesky factor = plan.NewFactor();
        if (!factor.TryFactor(pinned))
            throw new InputException(
                $"rounding error hides the variances of an intrinsic term of {Wording.Count(pattern.Size, "value")}; use fewer"
            );
        factor.SelectedInverse(inverse);
        factor.Solve(sums);

        (double logDeterminant, List<Constraint> constraints, double first) = (factor.LogDeterminant, [], 0);
        foreach (int[] component in components)
        {
            double n = component.Length,
                total = component.Sum(i => sums[i]);
            double logScale =
                n == 1
                    ? 0
                    : component.Average(i => Math.Log(inverse[pattern.Starts[i]] - 2 * sums[i] / n + total / (n * n)));
            foreach (int j in component)
            {
                for (int p = pattern.Starts[j]; p < pattern.Starts[j + 1]; p++)
                    scaled[p] = n == 1 ? 1 : Math.Exp(logScale) * values[p];
            }

            (logDeterminant, first) = (
                logDeterminant + Math.Log(n) + (n - 1) * logScale,
                first > 0 ? first : Math.Exp(logScale)
            );
            if (n > 1)
                constraints.Add(SumToZero(component, scaled[pattern.Starts[component[0]]]));
        }

        return new(pattern, scaled, logDeterminant, pattern.Size - constraints.Count, [.. constraints])
        {
            Multiplier = first,
        };
    }

    /// <summary>The constraint on some values, the first of which has the given diagonal in a scaled structure.</summary>
    /// <remarks>The pin must outweigh the rounding error in all the rows' sums, which is all that else holds the level beside an intercept.</remarks>
    public static Constraint SumToZero(int[] values, double diagonal) =>
        new(values, Array.ConvertAll(values, _ => 1.0), Math.Clamp(1 / diagonal, 1e-13 * values.Length, 1));
}
