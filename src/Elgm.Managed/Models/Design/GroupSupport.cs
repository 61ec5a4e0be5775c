using System.Runtime.CompilerServices;
using Elgm.Algebra;

namespace Elgm.Models;

/// <summary>
/// For groups of rows, the latent values that each group touches. A vector on each group's own values is stored end to
/// end with the others, and a group's dense matrix is its lower triangle by columns.
/// </summary>
internal sealed class GroupSupport
{
    private readonly int[] _starts;
    private readonly int[] _columns;
    private int[][] _positions = [];

    private GroupSupport(int[] starts, int[] columns, int largest, DesignMatrix local)
    {
        _starts = starts;
        _columns = columns;
        Largest = largest;
        Local = local;
    }

    /// <summary>Z with each row's columns moved to its own group's stretch of the stored vector.</summary>
    public DesignMatrix Local { get; }

    public int Groups => _starts.Length - 1;

    /// <summary>The length of all groups' vectors together.</summary>
    public int Length => _columns.Length;

    /// <summary>The most values that a group touches.</summary>
    public int Largest { get; }

    public Range this[int group] => _starts[group].._starts[group + 1];

    /// <param name="z">A design whose order has the groups among its keys.</param>
    /// <param name="group">The arranged slot of each segment's group.</param>
    /// <param name="groups">Their number.</param>
    /// <param name="builder">Gets every pair within a group.</param>
    public static GroupSupport Of(DesignMatrix z, Slot group, int groups, PatternBuilder builder)
    {
        ILookup<int, int> segmentsOf = Enumerable.Range(0, z.Order.Segments).ToLookup(group.ColumnAt);
        int[][] columnsOf = new int[groups][];
        int[] starts = new int[groups + 1];
        for (int g = 0; g < groups; g++)
        {
            IEnumerable<int> touched = segmentsOf[g].SelectMany(s => z.Slots.Select(slot => slot.ColumnAt(s)));
            columnsOf[g] = [.. touched.Where(column => column != Slot.None).Distinct().Order()];
            starts[g + 1] = starts[g] + columnsOf[g].Length;
            builder.AddClique(columnsOf[g]);
        }

        Slot Localise(Slot slot)
        {
            int[] index = new int[z.Order.Segments];
            for (int s = 0; s < index.Length; s++)
            {
                int g = group.ColumnAt(s);
                int column = slot.ColumnAt(s);
                index[s] = column == Slot.None ? Slot.None : starts[g] + Array.BinarySearch(columnsOf[g], column);
            }

            return new Slot(0, index, slot.Values);
        }

        var local = new DesignMatrix(z.Order, z.Slots.Select(Localise));
        return new(starts, [.. columnsOf.SelectMany(own => own)], columnsOf.Max(own => own.Length), local);
    }

    /// <summary>Finds each group's matrix in the finished pattern. Call it once, before the methods below.</summary>
    public void Locate(SymmetricPattern pattern)
    {
        _positions = new int[Groups][];
        for (int g = 0; g < Groups; g++)
        {
            ReadOnlySpan<int> columns = _columns.AsSpan(this[g]);
            List<int> positions = [];
            for (int j = 0; j < columns.Length; j++)
            {
                for (int i = j; i < columns.Length; i++)
                    positions.Add(pattern.PositionOf(columns[i], columns[j]));
            }

            _positions[g] = [.. positions];
        }
    }

    /// <summary>destination += scale · x, from a group's values to the whole field's.</summary>
    public void AddVector(int group, double scale, ReadOnlySpan<double> x, Span<double> destination)
    {
        ReadOnlySpan<int> columns = _columns.AsSpan(this[group]);
        for (int k = 0; k < columns.Length; k++)
            destination[columns[k]] += scale * x[k];
    }

    /// <summary>The product of a group's values x with the whole field's.</summary>
    public double Dot(int group, ReadOnlySpan<double> x, ReadOnlySpan<double> whole)
    {
        ReadOnlySpan<int> columns = _columns.AsSpan(this[group]);
        double sum = 0;
        for (int k = 0; k < columns.Length; k++)
            sum += whole[columns[k]] * x[k];
        return sum;
    }

    /// <summary>matrix += scale · xxᵀ.</summary>
    [MethodImpl(Hot)]
    public void AddOuter(int group, double scale, ReadOnlySpan<double> x, Span<double> matrix)
    {
        int[] positions = _positions[group];
        int p = 0;
        for (int j = 0; j < x.Length; j++)
        {
            for (int i = j; i < x.Length; i++)
                matrix[positions[p++]] += scale * x[j] * x[i];
        }
    }

    /// <summary>matrix += a group's square block.</summary>
    [MethodImpl(Hot)]
    public void AddBlock(int group, Panel block, Span<double> matrix)
    {
        int[] positions = _positions[group];
        int p = 0;
        for (int j = 0; j < block.Columns; j++)
        {
            for (int i = j; i < block.Rows; i++)
                matrix[positions[p++]] += block[i, j];
        }
    }

    /// <summary>A group's square block of a folded matrix, unfolded.</summary>
    [MethodImpl(Hot)]
    public Panel Unfold(int group, ReadOnlySpan<double> folded, double[] storage)
    {
        int[] positions = _positions[group];
        int size = _starts[group + 1] - _starts[group];
        int p = 0;
        for (int j = 0; j < size; j++)
        {
            for (int i = j; i < size; i++)
            {
                double entry = folded[positions[p++]] * (i == j ? 1 : 0.5);
                storage[j * size + i] = entry;
                storage[i * size + j] = entry;
            }
        }

        return new Panel(storage, size, size);
    }
}
