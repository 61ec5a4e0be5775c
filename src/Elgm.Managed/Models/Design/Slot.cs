namespace Elgm.Models;

/// <summary>
/// At most one non-zero in each row of Z. A covariate is a slot with values and no index, a grouping factor one with an
/// index and no values, and a random slope has both. The slots of a design never meet in one column of a row.
/// </summary>
/// <param name="First">The latent value that the first level stands for.</param>
/// <param name="Index">Each row's level, or −1 for none. Empty means 0 throughout.</param>
/// <param name="Values">Each row's value. Empty means 1 throughout.</param>
/// <param name="Skipped">How many leading levels have no column, like a reference level; 0 once arranged.</param>
internal readonly record struct Slot(
    int First,
    ReadOnlyMemory<int> Index = default,
    ReadOnlyMemory<double> Values = default,
    int Skipped = 0
)
{
    public const int None = -1;

    /// <summary>The column at a position of <see cref="Index"/>, or <see cref="None"/>.</summary>
    public int ColumnAt(int position)
    {
        if (Index.IsEmpty)
            return First;
        int level = Index.Span[position] - Skipped;
        return level >= 0 ? First + level : None;
    }

    /// <summary>This slot with each row's value multiplied by another; empty stands for ones.</summary>
    public Slot Times(ReadOnlyMemory<double> factors)
    {
        if (Values.IsEmpty)
            return this with { Values = factors };
        if (factors.IsEmpty)
            return this;
        double[] product = Values.ToArray();
        for (int row = 0; row < product.Length; row++)
            product[row] *= factors.Span[row];
        return this with { Values = product };
    }

    public Slot Shift(int columns) => this with { First = First + columns };
}
