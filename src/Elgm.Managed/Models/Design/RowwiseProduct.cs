using System.Runtime.CompilerServices;
using Elgm.Algebra;
using Elgm.Execution;

namespace Elgm.Models;

/// <summary>
/// The products among slots that have few columns between them, such as splines, where few rows share all their indices.
/// It goes row by row, and finds each entry in one small table where the general method would keep a list for each pair.
/// </summary>
internal sealed class RowwiseProduct : ISlotProduct
{
    // The table then stays in the second-level cache.
    private const int MostColumns = 400;

    // With longer segments, or fewer slots, the general method is as quick.
    private const int LongestSegments = 8;
    private const int FewestSlots = 4;

    private readonly Slot[] _slots;

    // The latent value of each of the table's columns; and for each slot, the table's column of its first level.
    private readonly int[] _columns;
    private readonly int[] _firsts;

    // The position in the pattern of each pair of columns. One that no row has is left at zero.
    private readonly int[] _table;

    // Each row's columns of the table and its values, side by side. A slot with no level has the value zero.
    private ushort[] _rowColumns = [];
    private double[] _rowValues = [];

    private RowwiseProduct(Slot[] slots, int[] columns, int[] firsts)
    {
        _slots = slots;
        _columns = columns;
        _firsts = firsts;
        _table = new int[columns.Length * columns.Length];
    }

    /// <summary>The slots of a design that this method suits; perhaps none.</summary>
    public static Slot[] Choose(IEnumerable<Slot> all, RowOrder order)
    {
        if (order.Rows > (long)LongestSegments * order.Segments)
            return [];

        List<Slot> chosen = [];
        HashSet<int> columns = [];
        foreach ((Slot slot, int levels) in all.Select(slot => (slot, Levels(slot))).OrderBy(own => own.Item2))
        {
            if (levels is 0 or > MostColumns)
                continue;
            columns.UnionWith(Enumerable.Range(slot.First, levels));
            if (columns.Count > MostColumns)
                break;
            chosen.Add(slot);
        }

        // A slot with no values of its own shares its products with others, in the general method.
        bool isWorthwhile = chosen.Count(slot => !slot.Index.IsEmpty && !slot.Values.IsEmpty) >= FewestSlots;
        return isWorthwhile ? [.. chosen] : [];
    }

    public static RowwiseProduct Of(Slot[] slots, RowOrder order, SymmetricPattern pattern)
    {
        RowwiseProduct product = WithoutTable(slots);
        product._rowColumns = LongArray.Unset<ushort>(checked(order.Rows * slots.Length));
        product._rowValues = LongArray.Unset<double>(product._rowColumns.Length);
        for (int b = 0; b < order.Blocks; b++)
            product.LayOutRows(order.Block(b));

        int[] columns = product._columns;
        for (int entry = 0; entry < product._table.Length; entry++)
            product._table[entry] = Math.Max(
                0,
                pattern.Find(columns[entry / columns.Length], columns[entry % columns.Length])
            );
        return product;
    }

    /// <summary>Adds the entries that the slots' products reach.</summary>
    [MethodImpl(Hot)]
    public static void Declare(Slot[] slots, RowOrder order, PatternBuilder builder)
    {
        RowwiseProduct product = WithoutTable(slots);
        int size = product._columns.Length;
        bool[] isReached = new bool[size * size];
        int[] present = new int[slots.Length];
        for (int segment = 0; segment < order.Segments; segment++)
        {
            int count = 0;
            for (int k = 0; k < slots.Length; k++)
            {
                int level = slots[k].Index.IsEmpty ? 0 : slots[k].Index.Span[segment];
                if (level == Slot.None)
                    continue;
                int column = product._firsts[k] + level;
                foreach (int other in present.AsSpan(0, count))
                    isReached[column * size + other] = true;
                present[count++] = column;
            }
        }

        for (int entry = 0; entry < isReached.Length; entry++)
        {
            if (isReached[entry])
                builder.Add(product._columns[entry / size], product._columns[entry % size]);
        }
    }

    [MethodImpl(Hot)]
    public void Add(RowBlock block, ReadOnlySpan<double> c, BlockScratch scratch, Span<double> matrix)
    {
        int width = _slots.Length;
        ref double origin = ref matrix[0];
        for (int row = 0; row < block.Rows; row++)
        {
            ReadOnlySpan<ushort> columns = _rowColumns.AsSpan((block.FirstRow + row) * width, width);
            ReadOnlySpan<double> x = _rowValues.AsSpan((block.FirstRow + row) * width, columns.Length);
            for (int a = 0; a < columns.Length; a++)
            {
                ref int positions = ref _table[columns[a] * _columns.Length];
                double weight = c[row] * x[a];
                for (int b = a; b < columns.Length; b++)
                    Unsafe.Add(ref origin, Unsafe.Add(ref positions, columns[b])) += weight * x[b];
            }
        }
    }

    [MethodImpl(Hot)]
    public void AddVariances(RowBlock block, ReadOnlySpan<double> folded, BlockScratch scratch, Span<double> variances)
    {
        int width = _slots.Length;
        ref double origin = ref Unsafe.AsRef(in folded[0]);
        for (int row = 0; row < block.Rows; row++)
        {
            ReadOnlySpan<ushort> columns = _rowColumns.AsSpan((block.FirstRow + row) * width, width);
            ReadOnlySpan<double> x = _rowValues.AsSpan((block.FirstRow + row) * width, columns.Length);
            double variance = 0;
            for (int a = 0; a < columns.Length; a++)
            {
                ref int positions = ref _table[columns[a] * _columns.Length];
                double sum = 0;
                for (int b = a; b < columns.Length; b++)
                    sum += Unsafe.Add(ref origin, Unsafe.Add(ref positions, columns[b])) * x[b];
                variance += x[a] * sum;
            }

            variances[row] += variance;
        }
    }

    private static RowwiseProduct WithoutTable(Slot[] slots)
    {
        int[] columns = [.. slots.SelectMany(slot => Enumerable.Range(slot.First, Levels(slot))).Distinct().Order()];
        return new(slots, columns, Array.ConvertAll(slots, slot => Array.BinarySearch(columns, slot.First)));
    }

    [MethodImpl(Hot)]
    private static int Levels(Slot slot)
    {
        int last = slot.Index.IsEmpty ? 0 : Slot.None;
        foreach (int level in slot.Index.Span)
            last = Math.Max(last, level);
        return last + 1;
    }

    [MethodImpl(Hot)]
    private void LayOutRows(RowBlock block)
    {
        Span<ushort> columns = _rowColumns.AsSpan(block.FirstRow * _slots.Length);
        Span<double> flat = _rowValues.AsSpan(block.FirstRow * _slots.Length);
        for (int k = 0; k < _slots.Length; k++)
        {
            ReadOnlySpan<int> index = _slots[k].Index.Span;
            ReadOnlySpan<double> x = ScatteredColumn.ValuesIn(_slots[k].Values, block);
            int row = 0;
            for (int s = 0; s < block.Lengths.Length; s++)
            {
                int level = index.IsEmpty ? 0 : index[block.FirstSegment + s];
                for (int end = row + block.Lengths[s]; row < end; row++)
                {
                    columns[row * _slots.Length + k] = (ushort)(_firsts[k] + Math.Max(level, 0));
                    flat[row * _slots.Length + k] = level == Slot.None ? 0 : x[row];
                }
            }
        }
    }
}
