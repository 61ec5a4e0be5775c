namespace Elgm.Models;

/// <summary>Consecutive rows of a <see cref="RowOrder"/>, and the lengths of the segments that they fall in.</summary>
internal readonly ref struct RowBlock(int firstRow, int rows, int firstSegment, ReadOnlySpan<int> lengths)
{
    public int FirstRow => firstRow;

    public int Rows => rows;

    public int FirstSegment => firstSegment;

    public ReadOnlySpan<int> Lengths { get; } = lengths;
}
