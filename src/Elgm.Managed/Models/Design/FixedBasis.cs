using Elgm.Algebra;
using Elgm.Numerics;

namespace Elgm.Models;

/// <summary>
/// The fixed-effect columns X, recombined as XT so that none is nearly a combination of others. A covariate near 1e9
/// would otherwise leave no digits in H. The fit works on w = T⁻¹β; |T| = 1, and T is the identity for most data.
/// </summary>
internal sealed class FixedBasis
{
    // A column is recombined when others explain all but this share of its squared length.
    private const double LeastShare = 1e-4;

    // What is left of an exact combination is rounding error: a few 1e-16 of its length, squared here with a margin.
    private const double AliasedShare = 1e-25;

    // Each sweep settles at least the next power of a polynomial.
    private const int MostSweeps = 20;

    private readonly RowOrder _order;
    private readonly BlockScratch _scratch;
    private readonly List<Slot> _slots;
    private readonly double[] _counts;
    private readonly int[] _pivots;
    private readonly List<(int Column, double[] Weights)> _steps = [];

    private FixedBasis(RowOrder order, List<Slot> slots, int[] pivots, double[] counts, BlockScratch scratch)
    {
        _order = order;
        _slots = slots;
        _pivots = pivots;
        _counts = counts;
        _scratch = scratch;
    }

    public int Size => _pivots.Length;

    /// <summary>The slots of XT.</summary>
    public IReadOnlyList<Slot> Slots => _slots;

    /// <summary>Each step took Σ weights · (the other columns) from a column.</summary>
    public IReadOnlyList<(int Column, double[] Weights)> Steps => _steps;

    /// <summary>XᵀX, over the data's rows.</summary>
    public double[,] Gram { get; private set; } = new double[0, 0];

    /// <summary>The columns that are zero or exact combinations of others.</summary>
    public int[] Aliased { get; private set; } = [];

    /// <summary>The diagonal of (XᵀX)⁻¹ once the aliased columns are left out; NaN for those.</summary>
    public double[] InverseGramDiagonal { get; private set; } = [];

    /// <param name="order">The rows.</param>
    /// <param name="terms">Each term's arranged slot and its number of columns.</param>
    /// <param name="simd">The vector width.</param>
    /// <param name="counts">Each row's weight in XᵀX, in place of <see cref="RowOrder.Counts"/>.</param>
    public static FixedBasis Of(
        RowOrder order,
        IReadOnlyList<(Slot Slot, int Columns)> terms,
        Simd simd,
        double[]? counts = null
    )
    {
        List<Slot> slots = [.. terms.Select(term => term.Slot)];
        var basis = new FixedBasis(
            order,
            slots,
            PivotOrder(terms),
            counts ?? order.Counts,
            new BlockScratch(Backend.Managed(simd))
        );
        basis.Condition();
        return basis;
    }

    public double[] Unit(int column) => SmallMatrix.Vector(Size, j => j == column ? 1 : 0);

    /// <summary>
    /// Recombines further, until XᵀX · <paramref name="dataWeight"/> + Σ rrᵀ over the prior's rows r is well
    /// conditioned. Centring the columns moves their collinearity into a prior on the raw intercept.
    /// </summary>
    public void Balance(IReadOnlyList<double[]> priorRows, double dataWeight)
    {
        if (_steps.Count > 0)
            Sweep(Total(), Total, null);

        double[,] Total()
        {
            double[,] data = ComputeGram();
            double[,] prior = SmallMatrix.SumOfSquares(Size, priorRows.Select(Transform));
            return SmallMatrix.Of(Size, (i, j) => dataWeight * data[i, j] + prior[i, j]);
        }
    }

    /// <summary>Tᵀr, which does to w what r does to β.</summary>
    public double[] Transform(double[] row)
    {
        double[] result = [.. row];
        foreach ((int column, double[] weights) in _steps)
            result[column] -= weights.Dot(result);
        return result;
    }

    /// <summary>w = T⁻¹β.</summary>
    public double[] FromCoefficients(double[] beta)
    {
        double[] w = beta;
        foreach ((int column, double[] weights) in _steps)
            w = w.Plus(w[column], weights);
        return w;
    }

    /// <summary>
    /// Takes a combination of the others from a column, which becomes a slot of its own unless nothing is left.
    /// </summary>
    public static void Replace(
        RowOrder order,
        List<Slot> slots,
        int column,
        double[] weights,
        BlockScratch scratch,
        double negligible
    )
    {
        double[] combination = SmallMatrix.Vector(weights.Length, j => j == column ? 1 : -weights[j]);
        double[] residual = new double[order.Rows];
        new DesignMatrix(order, slots).Predict(combination, scratch, residual);

        // The old column was a slot of its own, or else one level of a factor's.
        slots.RemoveAll(slot => slot.Index.IsEmpty && slot.First == column);
        for (int s = 0; s < slots.Count; s++)
        {
            int level = column - slots[s].First;
            if (level < 0 || !slots[s].Index.Span.Contains(level))
                continue;
            int[] index = slots[s].Index.ToArray();
            index.AsSpan().Replace(level, Slot.None);
            slots[s] = slots[s] with { Index = index };
        }

        if (scratch.Simd.Dot(residual, residual) > negligible)
            slots.Add(new Slot(column, Values: residual));
    }

    /// <summary>Columns of zeros and ones come first, so that they stay as they are and stay sparse.</summary>
    private static int[] PivotOrder(IReadOnlyList<(Slot Slot, int Columns)> terms)
    {
        IEnumerable<(Slot Slot, int Columns)> ordered = terms.OrderBy(term => !term.Slot.Values.IsEmpty);
        return [.. ordered.SelectMany(term => Enumerable.Range(term.Slot.First, term.Columns))];
    }

    /// <summary>Recombines the columns until XᵀX is well conditioned, and finds those that are aliased.</summary>
    private void Condition()
    {
        Gram = ComputeGram();
        PivotedRoot root = Sweep(Gram, ComputeGram, Gram);
        Aliased = [.. root.Skipped.Select(skipped => skipped.Column).Order()];
        InverseGramDiagonal = new double[Size];
        for (int j = 0; j < Size; j++)
            InverseGramDiagonal[j] = Aliased.Contains(j) ? double.NaN : root.InverseForm(Transform(Unit(j)));
    }

    /// <summary>
    /// Recombines columns until every one passes. Given the <paramref name="original"/> XᵀX, it drops an aliased one.
    /// </summary>
    private PivotedRoot Sweep(double[,] gram, Func<double[,]> recompute, double[,]? original)
    {
        for (int sweep = 1; ; sweep++)
        {
            var root = new PivotedRoot(gram, _pivots, LeastShare, _scratch.Simd);
            if (sweep == MostSweeps || root.Skipped.All(skipped => skipped.Weights is null))
                return root;
            foreach ((int column, double[]? weights) in root.Skipped)
            {
                if (weights is null)
                    continue;
                double negligible = original is null ? 0 : AliasedShare * original[column, column];
                _steps.Add((column, weights));
                Replace(_order, _slots, column, weights, _scratch, negligible);
            }

            gram = recompute();
        }
    }

    private double[,] ComputeGram()
    {
        var builder = new PatternBuilder(Size);
        builder.AddClique([.. Enumerable.Range(0, Size)]);
        SymmetricPattern full = builder.Build();
        var x = new DesignMatrix(_order, _slots);
        var product = new CrossProduct(x, x, full);
        double[] values = new double[full.Count];
        for (int b = 0; b < _order.Blocks; b++)
        {
            RowBlock block = _order.Block(b);
            product.Add(block, _counts.AsSpan(block.FirstRow, block.Rows), _scratch, values);
        }

        _order.Sums.Complete(values);
        return SmallMatrix.Of(Size, (i, j) => values[full.PositionOf(i, j)]);
    }
}
