using System.Runtime.CompilerServices;

namespace Elgm.Data;

/// <summary>
/// One thread's cells of one column, for a piece of a file at a time. Its words are numbered across its pieces.
/// </summary>
/// <param name="decimalMark">The decimal mark; null if the first number that has one settles it.</param>
internal sealed class CellBuffer(char? decimalMark)
{
    private readonly WordList _words = new();
    private double[] _values = [];
    private int[] _codes = [];
    private byte[] _decimals = [];
    private char? _point = decimalMark;

    public int Count { get; private set; }

    public bool HasNumbers { get; private set; }

    public bool HasWords { get; private set; }

    /// <summary>Each cell's number, or NaN.</summary>
    public ReadOnlySpan<double> Values => _values.AsSpan(0, Count);

    /// <summary>Each cell's word, or −1.</summary>
    public ReadOnlySpan<int> Codes => _codes.AsSpan(0, Count);

    /// <summary>Each cell's <see cref="Column.Decimals"/>.</summary>
    public ReadOnlySpan<byte> Decimals => _decimals.AsSpan(0, Count);

    public IReadOnlyList<string> Words => _words.Words;

    /// <summary>For <see cref="ColumnBuilder"/>: its own number for each of these words that it has met.</summary>
    public List<int> Renamed { get; } = [];

    /// <summary>Starts a piece.</summary>
    public void Restart()
    {
        Count = 0;
        HasNumbers = false;
        HasWords = false;
    }

    public void Add(double value)
    {
        HasNumbers = true;
        Store(value, -1, 0);
    }

    /// <param name="cell">The cell, without spaces or quotation marks around it.</param>
    /// <param name="isText">Whether the source marks it as text, so that NA is Namibia and not a missing value.</param>
    [MethodImpl(Hot)]
    public void Add(ReadOnlySpan<char> cell, bool isText)
    {
        char point = _point ?? (cell.Contains(',') ? ',' : '.');
        Spelling spelling = NumberText.Read(cell, point, out double value, out int decimals);
        bool isNumber = spelling != Spelling.None;
        if (_point is null && isNumber && cell.Contains(point))
            _point = point;

        bool isWord = isNumber ? spelling == Spelling.Code : !cell.IsEmpty && (isText || !MissingMarks.IsUsual(cell));
        HasNumbers |= isNumber;
        HasWords |= isWord;
        Store(value, isWord ? _words.CodeOf(cell) : -1, decimals);
    }

    [MethodImpl(Inline)]
    private void Store(double value, int code, int decimals)
    {
        if (Count == _values.Length)
            Grow();
        _values[Count] = value;
        _codes[Count] = code;
        _decimals[Count] = (byte)decimals;
        Count++;
    }

    private void Grow()
    {
        int length = 4 * Count + 256;
        Array.Resize(ref _values, length);
        Array.Resize(ref _codes, length);
        Array.Resize(ref _decimals, length);
    }
}
