using Elgm.Data;

namespace Elgm;

/// <summary>Columns of equal length, for a formula to draw on.</summary>
public sealed class Table
{
    private readonly Column[] _columns;
    private readonly Func<int, string> _place;

    internal Table(Column[] columns, int rows, string source, Func<int, string> place)
    {
        (_columns, Rows, Source, _place) = (columns, rows, source, place);
        ColumnNames = [.. columns.Select(column => column.Name)];
    }

    /// <summary>The number of rows.</summary>
    public int Rows { get; }

    /// <summary>The columns' names, in order.</summary>
    public IReadOnlyList<string> ColumnNames { get; }

    /// <summary>What messages call the table.</summary>
    internal string Source { get; }

    /// <summary>The column with this name or, failing that, the only one that differs from it in case or spaces.</summary>
    /// <exception cref="InputException">No column fits, or several do.</exception>
    public Column this[string name] => _columns[Header.Find(ColumnNames, name, Source)];

    /// <summary>Reads a CSV file with a header. The separator is a comma, a semicolon, a tab or a bar.</summary>
    /// <param name="path">The file.</param>
    /// <param name="columns">The columns to keep, such as <see cref="Formula.Columns"/>; all of them if null.</param>
    /// <param name="threads">The most threads to use; every core if null.</param>
    /// <exception cref="InputException">The file cannot be read, is malformed, or lacks one of the columns.</exception>
    public static Table Read(string path, IEnumerable<string>? columns = null, int? threads = null)
    {
        ArgumentNullException.ThrowIfNull(path);
        return CsvReader.Read(path, columns?.ToArray(), Runtime.Workers.Resolve(threads));
    }

    /// <summary>A table over columns in memory.</summary>
    /// <exception cref="InputException">There is no column, or they differ in length.</exception>
    public static Table FromColumns(params IEnumerable<Column> columns)
    {
        Column[] all = [.. columns];
        if (all.Length == 0)
            throw new InputException("a table needs at least one column");
        if (Array.Find(all, column => column.Rows != all[0].Rows) is { } odd)
            throw new InputException($"'{odd.Name}' has {Wording.Count(odd.Rows, "row")} but '{all[0].Name}' has {all[0].Rows}");
        return new Table(all, all[0].Rows, "the table", row => $"row {row + 1}");
    }

    internal bool Has(string name) => Header.Has(ColumnNames, name);

    internal Table With(IEnumerable<Column> more) => new([.. _columns, .. more], Rows, Source, _place);

    /// <summary>Words for a row, such as "row 3 (line 4) of data.csv".</summary>
    internal string Place(int row) => _place(row);
}
