using System.Runtime.CompilerServices;

namespace Elgm.Data;

/// <summary>One thread's cells of one column, for a piece of a file at a time. Its words are numbered across its pieces.</summary>
/// <param name="decimalMark">The decimal mark; none if the first cell that has one settles it.</param>
internal sealed class CellBuffer(char decimalMark)
{
    private readonly WordList _words = new();
    private double[] _values = [];
    private int[] _codes = [];
    private bool _keepsPadding;
    private char _point = decimalMark;

    public int Count { get; private set; }

    public bool HasNumbers { get; private set; }

    public bool HasWords { get; private set; }

    /// <summary>Each cell's number, or NaN.</summary>
    public ReadOnlySpan<double> Values => _values.AsSpan(0, Count);

    /// <summary>Each cell's word, or −1.</summary>
    public ReadOnlySpan<int> Codes => _codes.AsSpan(0, Count);

    public IReadOnlyList<string> Words => _words.Words;

    /// <summary>For <see cref="ColumnBuilder"/>: its own number for each of these words that it has met.</summary>
    public List<int> Renamed { get; } = [];

    /// <summary>Starts a piece, in which 1.10 is kept as a word too if <paramref name="keepsPadding"/>.</summary>
    public void Restart(bool keepsPadding) =>
        (Count, HasNumbers, HasWords, _keepsPadding) = (0, false, false, keepsPadding);

    public void Add(double value)
    {
        if (Count == _values.Length)
            Grow();
        (_values[Count], _codes[Count], HasNumbers) = (value, -1, true);
        Count++;
    }

    [MethodImpl(Hot)]
    public void Add(ReadOnlySpan<char> cell)
    {
        if (Count == _values.Length)
            Grow();
        char point =
            _point != '\0' ? _point
            : cell.Contains(',') ? ','
            : '.';
        Spelling spelling = NumberText.Read(cell, point, out double value);
        if (_point == '\0' && spelling != Spelling.None && cell.Contains(point))
            _point = point;
        bool isWord = spelling is Spelling.None or Spelling.Code || (_keepsPadding && spelling == Spelling.Padded);
        (HasNumbers, HasWords) = (HasNumbers | spelling != Spelling.None, HasWords | isWord);
        (_values[Count], _codes[Count]) = (value, isWord ? _words.CodeOf(cell) : -1);
        Count++;
    }

    /// <summary>Whether a word is a number with a needless spelling.</summary>
    public bool IsPadded(string word) => NumberText.Read(word, _point == ',' ? ',' : '.', out _) == Spelling.Padded;

    private void Grow()
    {
        Array.Resize(ref _values, 4 * Count + 256);
        Array.Resize(ref _codes, _values.Length);
    }
}
