using System.Data.Common;
using System.Diagnostics.CodeAnalysis;
using System.Reflection;
using Elgm.Data;
using Elgm.Execution;

namespace Elgm;

/// <summary>Columns of equal length, for a formula to draw on.</summary>
public sealed class Table
{
    private readonly Column[] _columns;
    private readonly Func<int, string> _place;

    internal Table(Column[] columns, int rows, string source, Func<int, string> place)
    {
        _columns = columns;
        _place = place;
        Rows = rows;
        Source = source;
        ColumnNames = [.. columns.Select(column => column.Name)];
    }

    /// <summary>The number of rows.</summary>
    public int Rows { get; }

    /// <summary>The columns' names, in order.</summary>
    public IReadOnlyList<string> ColumnNames { get; }

    /// <summary>What messages call the table.</summary>
    internal string Source { get; }

    /// <summary>What the user should know about the way that it was read.</summary>
    internal IReadOnlyList<string> Warnings { get; set; } = [];

    /// <summary>The marks and the date format that have been applied to it.</summary>
    internal Notation Notation { get; set; } = Notation.Usual;

    /// <summary>The processes that each hold a share of the rows.</summary>
    internal Ranks Shards { get; set; } = Ranks.One;

    internal FittedRows FittedRows => new(Shards);

    /// <summary>A number for each of the rows, or for each of those that a model uses.</summary>
    internal NumberColumn Beside(ReadOnlyMemory<double> values) => new(values, Shards);

    internal IReadOnlyList<Column> Columns => _columns;

    /// <summary>
    /// The column with this name or, failing that, the only one that differs from it in case or spaces.
    /// </summary>
    /// <exception cref="InputException">No column fits, or several do.</exception>
    public Column this[string name] => _columns[Header.Find(ColumnNames, name, Source)];

    /// <summary>Reads a delimited text file with a header, which may be packed with gzip.</summary>
    /// <param name="path">The file, or <c>-</c> for standard input.</param>
    /// <param name="columns">The columns to keep, such as <see cref="Formula.Columns"/>; all of them if null.</param>
    /// <param name="threads">The most threads to use; every core if null.</param>
    /// <exception cref="InputException">The file cannot be read, is malformed, or lacks one of the columns.</exception>
    public static Table Read(string path, IEnumerable<string>? columns = null, int? threads = null) =>
        DataFile.Read(path, file => CsvReader.Read(file, columns?.ToArray(), Workers.Resolve(threads)));

    /// <summary>
    /// Reads the rest of a query's result. Each value means what it would in a CSV file, and a null is missing.
    /// </summary>
    /// <param name="reader">The result.</param>
    /// <param name="columns">The columns to keep; all of them if null.</param>
    /// <exception cref="InputException">A column is lacking.</exception>
    public static Table FromReader(DbDataReader reader, IEnumerable<string>? columns = null)
    {
        ArgumentNullException.ThrowIfNull(reader);
        string[] names = [.. Enumerable.Range(0, reader.FieldCount).Select(reader.GetName)];
        int[] kept = Header.Choose(names, columns, "the query");
        TypedColumn[] built = Array.ConvertAll(kept, field => new TypedColumn(names[field]));
        while (reader.Read())
        {
            for (int k = 0; k < kept.Length; k++)
                built[k].Add(reader.GetValue(kept[k]));
        }

        return FromColumns(built.Select(column => column.Build()));
    }

    /// <summary>
    /// A table with a row per record and a column per public property. An enumeration's levels are in its own order.
    /// </summary>
    /// <exception cref="InputException">The type has no public property.</exception>
    public static Table FromRecords<[DynamicallyAccessedMembers(DynamicallyAccessedMemberTypes.PublicProperties)] T>(
        IEnumerable<T> records
    )
    {
        T[] all = [.. records];
        Column ColumnOf(PropertyInfo property)
        {
            object?[] values = Array.ConvertAll(all, record => record is null ? null : property.GetValue(record));
            object[] members = [.. values.OfType<Enum>().Distinct().Order()];
            if (members.Length == 0)
                return TypedColumn.Of(property.Name, values);
            int[] codes = Array.ConvertAll(values, value => Array.IndexOf(members, value));
            return Column.Factor(property.Name, codes, members.Select(TypedColumn.Spell));
        }

        IEnumerable<PropertyInfo> readable = typeof(T)
            .GetProperties(BindingFlags.Public | BindingFlags.Instance)
            .Where(property => property.GetMethod is { IsPublic: true } && property.GetIndexParameters().Length == 0);
        return FromColumns(readable.Select(ColumnOf));
    }

    /// <summary>A table over columns in memory.</summary>
    /// <exception cref="InputException">There is no column, or they differ in length.</exception>
    public static Table FromColumns(params IEnumerable<Column> columns)
    {
        Column[] all = [.. columns];
        if (all.Length == 0)
            throw new InputException("a table needs at least one column");
        if (Array.Find(all, column => column.Rows != all[0].Rows) is { } odd)
        {
            throw new InputException(
                $"'{odd.Name}' has {Wording.Count(odd.Rows, "row")} but '{all[0].Name}' has {all[0].Rows}"
            );
        }

        return new Table(all, all[0].Rows, "the table", row => $"row {row + 1}");
    }

    /// <summary>
    /// This table with further marks for a missing value, in every column. A fit reads its new rows with them too.
    /// </summary>
    /// <param name="marks">Such as <c>-</c> or <c>-999</c>, which also stands for -999.0.</param>
    public Table WithMissing(params IEnumerable<string> marks)
    {
        string[] added = [.. marks.Select(mark => mark.Trim())];
        if (added.Length == 0)
            return this;
        Table marked = Select(column => MissingMarks.Remove(column, added));
        marked.Notation = Notation with { MissingMarks = [.. Notation.MissingMarks.Union(added)] };
        return marked;
    }

    /// <summary>
    /// This table with each column of dates in this format turned into ISO dates. A fit reads its new rows so too.
    /// </summary>
    /// <param name="format">Such as <c>%d/%m/%Y</c> or <c>DD/MM/YYYY</c>.</param>
    /// <exception cref="InputException">The format is not one, or it fits only some of a column's cells.</exception>
    public Table WithDates(string format)
    {
        ArgumentNullException.ThrowIfNull(format);
        var dates = DateFormat.Parse(format);
        Table dated = Select(column => dates.Rewrite(column, Place));
        dated.Notation = Notation with { DateFormat = format };
        return dated;
    }

    /// <summary>
    /// These as new rows for a model that was fitted to another table, with its notation and its labels.
    /// </summary>
    internal Table Like(Table fitted)
    {
        Column Paired(Column column) =>
            Header.Matches(fitted.ColumnNames, column.Name) is [int only] ? column.Like(fitted._columns[only]) : column;

        return fitted.Notation.ApplyTo(this).Select(Paired);
    }

    /// <summary>Each column changed alike, in a table that has the same source.</summary>
    internal Table Select(Func<Column, Column> change)
    {
        Column[] changed = [.. _columns.Select(change)];
        return new(changed, changed.FirstOrDefault()?.Rows ?? Rows, Source, _place)
        {
            Warnings = Warnings,
            Notation = Notation,
            Shards = Shards,
        };
    }

    internal bool Has(string name) => Header.Has(ColumnNames, name);

    internal Table With(IEnumerable<Column> more) => new([.. _columns, .. more], Rows, Source, _place);

    /// <summary>Words for a row, such as "row 3 (line 4) of data.csv".</summary>
    internal string Place(int row) => _place(row);
}
