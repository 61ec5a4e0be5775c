using Elgm.Algebra;

namespace Elgm.Models;

/// <summary>A constant, positive semi-definite matrix R, which is a term's precision when its sd is 1.</summary>
/// <param name="Pattern">Where it is not zero.</param>
/// <param name="Values">Its values there.</param>
/// <param name="LogDeterminant">The logarithm of the product of its eigenvalues that are not zero.</param>
/// <param name="Rank">Their number.</param>
/// <param name="Constraints">What holds some of its null space; the rest has a flat prior.</param>
internal sealed record StructureMatrix(
    SymmetricPattern Pattern,
    double[] Values,
    double LogDeterminant,
    int Rank,
    Constraint[] Constraints
)
{
    public static StructureMatrix Unit { get; } = new(new PatternBuilder(1).Build(), [1], 0, 1, []);

    /// <summary>What the matrix was multiplied by to scale it, or its first component was.</summary>
    public double Multiplier { get; init; } = 1;

    /// <summary>Σ ddᵀ over sparse vectors d.</summary>
    public static (SymmetricPattern Pattern, double[] Values) SumOfSquares(
        int size,
        IReadOnlyList<(int Place, double Weight)[]> differences
    )
    {
        List<(int Row, int Column, double Value)> products = [];
        foreach ((int Place, double Weight)[] difference in differences)
        {
            foreach ((int row, double left) in difference)
            {
                foreach ((int column, double right) in difference)
                {
                    if (column <= row)
                        products.Add((row, column, left * right));
                }
            }
        }

        return Assemble(size, [.. products]);
    }

    /// <summary>The sum of some entries of one triangle.</summary>
    public static (SymmetricPattern Pattern, double[] Values) Assemble(
        int size,
        (int Row, int Column, double Value)[] entries
    )
    {
        var builder = new PatternBuilder(size);
        foreach ((int row, int column, _) in entries)
            builder.Add(row, column);
        SymmetricPattern pattern = builder.Build();
        double[] values = new double[pattern.Count];
        foreach ((int row, int column, double value) in entries)
            values[pattern.PositionOf(row, column)] += value;
        return (pattern, values);
    }

    /// <summary>
    /// A matrix whose null space is the constants on each of some components. Each is scaled, so that the geometric
    /// mean of its marginal variances is 1, and sums to zero (Freni-Sterrantino, Ventrucci and Rue, 2018). A lone value
    /// is standard normal.
    /// </summary>
    public static StructureMatrix Intrinsic(SymmetricPattern pattern, double[] values, int[][] components)
    {
        // With one value of each component pinned, R⁺ = PSP for S the inverse and P the centring, and |R|* is n times
        // the determinant.
        PinnedInverse inverse = InvertPinned(pattern, values, components);
        double logDeterminant = inverse.LogDeterminant;
        double[] scaled = new double[values.Length];
        List<double> multipliers = [];
        List<Constraint> constraints = [];
        foreach (int[] component in components)
        {
            int firstDiagonal = pattern.Starts[component[0]];
            if (component.Length == 1)
            {
                scaled[firstDiagonal] = 1;
                multipliers.Add(1);
                continue;
            }

            // (PSP)ᵢᵢ = Sᵢᵢ − 2 (S1)ᵢ / n + 1ᵀS1 / n².
            double n = component.Length;
            double total = component.Sum(i => inverse.RowSums[i]);
            double Variance(int i) => inverse.Entries[pattern.Starts[i]] - 2 * inverse.RowSums[i] / n + total / (n * n);
            double logScale = component.Average(i => Math.Log(Variance(i)));
            double multiplier = Math.Exp(logScale);
            foreach (int j in component)
            {
                for (int p = pattern.Starts[j]; p < pattern.Starts[j + 1]; p++)
                    scaled[p] = multiplier * values[p];
            }

            logDeterminant = logDeterminant + Math.Log(n) + (n - 1) * logScale;
            multipliers.Add(multiplier);
            constraints.Add(SumToZero(component, scaled[firstDiagonal]));
        }

        int rank = pattern.Size - constraints.Count;
        return new(pattern, scaled, logDeterminant, rank, [.. constraints])
        {
            Multiplier = multipliers.FirstOrDefault(),
        };
    }

    /// <summary>The constraint on some values, the first of which has this diagonal in a scaled structure.</summary>
    public static Constraint SumToZero(int[] values, double diagonal)
    {
        // The pin must outweigh the rounding error in all the rows' sums, which is all that else holds the level beside
        // an intercept.
        double pin = Math.Clamp(1 / diagonal, 1e-13 * values.Length, 1);
        return new(values, Array.ConvertAll(values, _ => 1.0), pin);
    }

    private static PinnedInverse InvertPinned(SymmetricPattern pattern, double[] values, int[][] components)
    {
        double[] pinned = [.. values];
        foreach (int[] component in components)
            pinned[pattern.Starts[component[0]]]++;

        using IDisposable? confined = Backend.Default.Confine();
        using CholeskyPlan plan = Backend.Default.Analyse(pattern);
        using Cholesky factor = plan.NewFactor();
        if (!factor.TryFactor(pinned))
        {
            throw new InputException(
                "rounding error hides the variances of an intrinsic term of "
                    + $"{Wording.Count(pattern.Size, "value")}; use fewer"
            );
        }

        double[] entries = new double[values.Length];
        factor.SelectedInverse(entries);
        double[] rowSums = [.. Enumerable.Repeat(1.0, pattern.Size)];
        factor.Solve(rowSums);
        return new PinnedInverse(entries, rowSums, factor.LogDeterminant);
    }

    /// <summary>S on the pattern, S1 and log |S⁻¹|, for S the inverse of the pinned matrix.</summary>
    private sealed record PinnedInverse(double[] Entries, double[] RowSums, double LogDeterminant);
}
