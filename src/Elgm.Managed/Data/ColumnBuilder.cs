using System.Runtime.CompilerServices;

namespace Elgm.Data;

/// <summary>Collects a column's cells from text. What the column is for is not yet known, so nothing is lost.</summary>
/// <param name="name">The column's name.</param>
/// <param name="capacity">About how many rows to expect.</param>
/// <param name="allowsDecimalComma">Whether 1,5 may be a number.</param>
internal sealed class ColumnBuilder(string name, int capacity, bool allowsDecimalComma)
{
    // A column with more padded spellings than this is a measurement, and its text is no longer kept.
    private const int MostPaddedWords = 4096;

    // Among words, these could be real levels, so only an empty cell and NA are missing there.
    private static readonly string[] MissingAmongNumbers = ["NA", "NaN", "N/A", "#N/A", "NULL", "."];

    private readonly WordList _words = new();
    private double[] _values = [];
    private int[] _codes = [];
    private int _rows;

    // The decimal mark, which the first cell that has one settles.
    private char _point = allowsDecimalComma ? '\0' : '.';

    [MethodImpl(Hot)]
    public void Add(ReadOnlySpan<char> cell)
    {
        char point = _point != '\0' ? _point : cell.Contains(',') ? ',' : '.';
        Spelling spelling = NumberText.Read(cell, point, out double value);
        if (spelling != Spelling.None)
        {
            if (_point == '\0' && cell.Contains(point))
                _point = point;
            Reach(ref _values, double.NaN)[_rows] = value;
        }

        if (spelling is Spelling.None or Spelling.Code || (spelling == Spelling.Padded && _words.Words.Count < MostPaddedWords))
            Reach(ref _codes, -1)[_rows] = _words.CodeOf(cell);
        _rows++;
    }

    public Column Build()
    {
        bool hasNumbers = _values.Length > 0;
        bool[] missing = [.. _words.Words.Select(word =>
            word is "" or "NA" || (hasNumbers && MissingAmongNumbers.Contains(word, StringComparer.OrdinalIgnoreCase)))];
        Memory<int> codes = Finish(ref _codes, -1);
        foreach (ref int code in missing.Contains(true) ? codes.Span : [])
            code = code >= 0 && missing[code] ? -1 : code;
        return new Column(name, Finish(ref _values, double.NaN), hasNumbers && !missing.Contains(false) ? default : codes, _words.Words);
    }

    private Memory<T> Finish<T>(ref T[] cells, T absent) => cells.Length == 0 ? default : Reach(ref cells, absent).AsMemory(0, _rows);

    /// <summary>The array, long enough for the current row. Cells that are never written stay absent.</summary>
    [MethodImpl(Inline)]
    private T[] Reach<T>(ref T[] cells, T absent) => _rows < cells.Length ? cells : cells = Grow(cells, absent);

    private T[] Grow<T>(T[] cells, T absent)
    {
        T[] longer = GC.AllocateUninitializedArray<T>((int)Math.Clamp(_rows * 1.5 + 16, capacity, Array.MaxLength));
        cells.CopyTo(longer, 0);
        longer.AsSpan(cells.Length).Fill(absent);
        return longer;
    }
}
