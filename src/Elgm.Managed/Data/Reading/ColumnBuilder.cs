using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Elgm.Execution;

namespace Elgm.Data;

/// <summary>Joins a column's cells, piece by piece. What the column is for is not yet known, so nothing is lost.</summary>
/// <param name="name">The column's name.</param>
/// <param name="capacity">About how many rows to expect.</param>
internal sealed class ColumnBuilder(string name, int capacity)
{
    // A column with more padded spellings than this is a measurement, and they are no longer told from the plain ones.
    private const int MostPaddedWords = 4096;

    // Among words, these could be real levels, so they are missing only among numbers. The last are Stata's and SAS's.
    private static readonly HashSet<string> MissingAmongNumbers = new(
        [
            "NA",
            "NaN",
            "N/A",
            "#N/A",
            "#NV",
            "#NULL!",
            "NULL",
            ".",
            .. "_abcdefghijklmnopqrstuvwxyz".Select(letter => $".{letter}"),
        ],
        StringComparer.OrdinalIgnoreCase
    );

    private readonly OrderedDictionary<string, bool> _isPadded = [];

    // Each array is valid up to its own count, and absent from there on.
    private (double[] Cells, int Count) _values = ([], 0);
    private (int[] Cells, int Count) _codes = ([], 0);
    private int _rows,
        _paddedWords;

    public bool KeepsPadding => _paddedWords <= MostPaddedWords;

    public void Append(CellBuffer buffer)
    {
        for (int code = buffer.Renamed.Count; code < buffer.Words.Count; code++)
        {
            bool isPadded = buffer.IsPadded(buffer.Words[code]);
            _paddedWords +=
                _isPadded.TryAdd(CsvText.Restore(buffer.Words[code]), isPadded, out int own) && isPadded ? 1 : 0;
            buffer.Renamed.Add(own);
        }

        if (buffer.HasNumbers)
            buffer.Values.CopyTo(Extend(ref _values, double.NaN, buffer.Count));
        if (buffer.HasWords)
            Rename(buffer.Codes, CollectionsMarshal.AsSpan(buffer.Renamed), Extend(ref _codes, -1, buffer.Count));
        _rows += buffer.Count;
    }

    /// <summary>The words are put in alphabetical order here, so that a factor need not copy the codes.</summary>
    public Column Build()
    {
        bool hasNumbers = _values.Count > 0;
        string[] words =
        [
            .. _isPadded
                .Where(word => KeepsPadding || !word.Value)
                .Select(word => word.Key)
                .Where(word =>
                    word is not ("" or "NA" or "<NA>" or "\\N") && !(hasNumbers && MissingAmongNumbers.Contains(word))
                )
                .Order(LevelCodes.Alphabetical),
        ];
        int[] renamed = [.. _isPadded.Select(_ => -1)];
        for (int code = 0; code < words.Length; code++)
            renamed[_isPadded.IndexOf(words[code])] = code;
        Memory<int> codes = hasNumbers && words.Length == 0 ? default : Finish(ref _codes, -1);
        Rename(codes.Span, renamed, codes.Span);
        return new Column(name, hasNumbers ? Finish(ref _values, double.NaN) : default, codes, words);
    }

    [MethodImpl(Hot)]
    private static void Rename(ReadOnlySpan<int> codes, ReadOnlySpan<int> renamed, Span<int> destination)
    {
        for (int i = 0; i < codes.Length; i++)
            destination[i] = codes[i] < 0 ? -1 : renamed[codes[i]];
    }

    private Memory<T> Finish<T>(ref (T[] Cells, int Count) array, T absent)
        where T : unmanaged
    {
        Extend(ref array, absent, 0);
        return array.Cells.AsMemory(0, _rows);
    }

    /// <summary>Brings an array up to the present row, and gives room for more.</summary>
    private Span<T> Extend<T>(ref (T[] Cells, int Count) array, T absent, int more)
        where T : unmanaged
    {
        int end = checked(_rows + more);
        if (end > array.Cells.Length)
        {
            T[] longer = LongArray.Unset<T>(end <= capacity ? capacity : (int)Math.Min(1.5 * end, Array.MaxLength));
            array.Cells.AsSpan(0, array.Count).CopyTo(longer);
            array.Cells = longer;
        }

        array.Cells.AsSpan(array.Count.._rows).Fill(absent);
        array.Count = end;
        return array.Cells.AsSpan(_rows, more);
    }
}
