namespace Elgm.Data;

/// <summary>
/// Each row's line in a file. Only rows that do not follow straight on from the one before are stored.
/// </summary>
internal sealed class RowLines
{
    private readonly List<(int Row, int Line)> _jumps = [];
    private int _nextLine;

    public int Rows { get; private set; }

    public int LineOf(int row)
    {
        (int Row, int Line) jump = _jumps.FindLast(jump => jump.Row <= row);
        return jump.Line + row - jump.Row;
    }

    public void Clear()
    {
        _jumps.Clear();
        _nextLine = 0;
        Rows = 0;
    }

    /// <summary>Adds a row.</summary>
    public void Add(int line)
    {
        if (line != _nextLine)
            _jumps.Add((Rows, line));
        _nextLine = line + 1;
        Rows++;
    }

    /// <summary>Adds the rows of the next piece.</summary>
    public void Append(RowLines piece)
    {
        foreach ((int row, int line) in piece._jumps)
            _jumps.Add((Rows + row, line));
        Rows += piece.Rows;
    }
}
