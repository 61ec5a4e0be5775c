using System.Runtime.InteropServices;

namespace Elgm.Data;

/// <summary>
/// Joins a column's cells, piece by piece. What the column is for is not yet known, so nothing is lost.
/// </summary>
/// <param name="name">The column's name.</param>
/// <param name="capacity">About how many rows to expect.</param>
internal sealed class ColumnBuilder(string name, int capacity)
{
    private readonly GrowingArray<double> _values = new(double.NaN, capacity);
    private readonly GrowingArray<int> _codes = new(-1, capacity);
    private readonly GrowingArray<byte> _decimals = new(0, capacity);
    private readonly WordList _words = new();
    private int _rows;

    public void Append(CellBuffer buffer)
    {
        for (int code = buffer.Renamed.Count; code < buffer.Words.Count; code++)
            buffer.Renamed.Add(_words.LookUp(CsvText.Restore(buffer.Words[code])));

        if (buffer.HasNumbers)
            buffer.Values.CopyTo(_values.Reserve(_rows, buffer.Count));
        if (buffer.HasWords)
        {
            ReadOnlySpan<int> renamed = CollectionsMarshal.AsSpan(buffer.Renamed);
            LevelCodes.Rename(buffer.Codes, renamed, _codes.Reserve(_rows, buffer.Count));
        }

        if (buffer.Decimals.ContainsAnyExcept((byte)0))
            buffer.Decimals.CopyTo(_decimals.Reserve(_rows, buffer.Count));
        _rows += buffer.Count;
    }

    /// <param name="isSpelled">Whether the cells came as text.</param>
    public Column Build(bool isSpelled = true)
    {
        // The words are put in alphabetical order here, so that a factor need not copy the codes.
        bool hasNumbers = !_values.IsEmpty;
        bool IsLevel(string word) => !(hasNumbers && MissingMarks.IsUsualAmongNumbers(word));
        string[] words = [.. _words.Words.Where(IsLevel).Order(Labels.Alphabetical)];
        int[] renamed = new int[_words.Words.Count];
        Array.Fill(renamed, -1);
        for (int code = 0; code < words.Length; code++)
            renamed[_words.LookUp(words[code])] = code;

        Memory<int> codes = hasNumbers && words.Length == 0 ? default : _codes.Finish(_rows);
        LevelCodes.Rename(codes.Span, renamed, codes.Span);
        return new Column(name, hasNumbers ? _values.Finish(_rows) : default, codes, words)
        {
            Decimals = _decimals.IsEmpty ? default : _decimals.Finish(_rows),
            IsSpelled = isSpelled,
        };
    }
}
