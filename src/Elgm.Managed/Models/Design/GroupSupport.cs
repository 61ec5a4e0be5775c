using System.Runtime.CompilerServices;
using Elgm.Algebra;

namespace Elgm.Models;

/// <summary>
/// For groups of rows, the latent values that each group touches. A vector on each group's own values is stored end to
/// end with the others, and a group's dense matrix is its lower triangle by columns.
/// </summary>
internal sealed class GroupSupport
{
    private readonly int[] _starts,
        _columns;
    private int[][] _positions = [];

    /// <param name="z">A design whose order has the groups among its keys.</param>
    /// <param name="group">The arranged slot of each segment's group.</param>
    /// <param name="groups">Their number.</param>
    /// <param name="builder">Gets every pair within a group.</param>
    public GroupSupport(DesignMatrix z, Slot group, int groups, PatternBuilder builder)
    {
        Slot[] slots = [.. z.Bundles.SelectMany(bundle => bundle)];
        ILookup<int, int> segments = Enumerable.Range(0, z.Order.Segments).ToLookup(group.ColumnAt);
        int[][] columns =
        [
            .. Enumerable
                .Range(0, groups)
                .Select(g =>
                    segments[g]
                        .SelectMany(s => slots.Select(slot => slot.ColumnAt(s)))
                        .Where(column => column >= 0)
                        .Distinct()
                        .Order()
                        .ToArray()
                ),
        ];
        Array.ForEach(columns, builder.AddClique);
        (_columns, _starts) = ([.. columns.SelectMany(own => own)], new int[groups + 1]);
        for (int g = 0; g < groups; g++)
            _starts[g + 1] = _starts[g] + columns[g].Length;
        Largest = columns.Max(own => own.Length);

        int Localise(Slot slot, int s) =>
            slot.ColumnAt(s) < 0
                ? Slot.None
                : _starts[group.ColumnAt(s)] + Array.BinarySearch(columns[group.ColumnAt(s)], slot.ColumnAt(s));
        Local = new DesignMatrix(
            z.Order,
            slots.Select(slot => new Slot(
                0,
                Enumerable.Range(0, z.Order.Segments).Select(s => Localise(slot, s)).ToArray(),
                slot.Values
            ))
        );
    }

    /// <summary>Z with each row's columns moved to its own group's stretch of the stored vector.</summary>
    public DesignMatrix Local { get; }

    public int Groups => _starts.Length - 1;

    /// <summary>The length of all groups' vectors together.</summary>
    public int Length => _columns.Length;

    public int Largest { get; }

    public Range this[int group] => _starts[group].._starts[group + 1];

    /// <summary>Finds each group's matrix in the finished pattern. Call it once, before the methods below.</summary>
    public void Locate(SymmetricPattern pattern) =>
        _positions = [
            .. Enumerable
                .Range(0, Groups)
                .Select(g => _columns[this[g]])
                .Select(own =>
                    own.SelectMany((column, j) => own.Skip(j).Select(row => pattern.PositionOf(row, column))).ToArray()
                ),
        ];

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
        for (int j = 0, p = 0; j < x.Length; j++)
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
        for (int j = 0, p = 0; j < block.Columns; j++)
        {
            for (int i = j; i < block.Rows; i++)
                matrix[positions[p++]] += block[i, j];
        }
    }

    /// <summary>A group's square block of a folded matrix, unfolded.</summary>
    [MethodImpl(Hot)]
    public Panel Unfold(int group, ReadOnlySpan<double> folded, double[] storage)
    {
        (int[] positions, int size) = (_positions[group], _starts[group + 1] - _starts[group]);
        for (int j = 0, p = 0; j < size; j++)
        {
            for (int i = j; i < size; i++)
                storage[j * size + i] = storage[i * size + j] = folded[positions[p++]] * (i == j ? 1 : 0.5);
        }

        return new Panel(storage, size, size);
    }
}
