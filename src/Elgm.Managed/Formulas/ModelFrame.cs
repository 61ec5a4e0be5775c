using System.Runtime.CompilerServices;
using Elgm.Data;
using Elgm.Models;

namespace Elgm.Formulas;

/// <summary>The rows of a table that have a value in every column that a model uses.</summary>
internal sealed class ModelFrame
{
    private readonly Table _table;
    private readonly Dictionary<string, Column> _columns;

    // The table's row for each row here; null if none was dropped.
    private readonly int[]? _kept;

    private ModelFrame(Table table, Dictionary<string, Column> columns, int[]? kept)
    {
        _table = table;
        _columns = columns;
        _kept = kept;
    }

    public int Rows => _kept?.Length ?? _table.Rows;

    public FittedRows FittedRows => _table.FittedRows with { Weights = Weights };

    /// <summary>How many times each row counts; empty for once.</summary>
    public ReadOnlyMemory<double> Weights { get; private init; }

    public IReadOnlyList<string> Warnings { get; private init; } = [];

    public Column this[string name] => _columns[name];

    /// <summary>Drops the rows with a missing value.</summary>
    /// <param name="table">The data.</param>
    /// <param name="names">The columns that are used.</param>
    /// <param name="optional">Further columns, whose gaps drop no row.</param>
    public static ModelFrame OfCompleteRows(Table table, IEnumerable<string> names, IEnumerable<string> optional) =>
        Dropping(table, names, optional, new bool[table.Rows], "row");

    /// <summary>Drops the cells with a missing value, and those that are unwanted whatever they hold.</summary>
    public static ModelFrame OfCompleteCells(Table table, IEnumerable<string> names, bool[] unwanted) =>
        Dropping(table, names, optional: [], unwanted, "cell");

    /// <summary>Refuses a row with a missing value.</summary>
    public static ModelFrame OfEveryRow(Table table, IEnumerable<string> names)
    {
        Dictionary<string, Column> columns = Find(table, names);
        bool[] missing = new bool[table.Rows];
        if (MarkMissing(columns.Values, missing) is { } gaps)
        {
            string first = table.Place(Array.IndexOf(missing, true));
            throw new InputException($"a row to predict must be complete, and {first} is not; missing: {gaps}");
        }

        return new ModelFrame(table, columns, kept: null);
    }

    /// <summary>These rows with their case weights, and without those whose weight is zero.</summary>
    public ModelFrame Weighted(WeightsTerm weights)
    {
        if (!weights.Values.Span.Contains(0))
            return new ModelFrame(_table, _columns, _kept) { Weights = weights.Values, Warnings = Warnings };

        double[] all = weights.Values.ToArray();
        int[] kept = Complete(Array.ConvertAll(all, weight => weight == 0));
        var columns = _columns.ToDictionary(entry => entry.Key, entry => entry.Value.Take(kept));
        string where = FittedRows.AreAllHere ? "" : $" in {_table.Source}";
        string warning = $"dropped {Wording.Count(Rows - kept.Length, "row")}{where} where '{weights.Label}' is zero";
        return new ModelFrame(_table, columns, Array.ConvertAll(kept, RowOf))
        {
            Weights = Array.ConvertAll(kept, row => all[row]),
            Warnings = [.. Warnings, warning],
        };
    }

    /// <summary>These rows, each counted once.</summary>
    public ModelFrame Unweighted() => new(_table, _columns, _kept) { Warnings = Warnings };

    /// <summary>How many rows were dropped, wherever they were held.</summary>
    public int CountDropped() => (int)Beside(default).CompleteSum(_table.Rows - Rows);

    /// <summary>The table's row for one here.</summary>
    public int RowOf(int row) => _kept?[row] ?? row;

    /// <summary>A number for each of these rows.</summary>
    public NumberColumn Beside(ReadOnlyMemory<double> values) => FittedRows.Beside(values);

    /// <summary>A column of these rows as a factor.</summary>
    public LevelCodes LevelsOf(Column column) => column.ToFactor(_table.Shards);

    public string Place(int row) => _table.Place(RowOf(row));

    private static Dictionary<string, Column> Find(Table table, IEnumerable<string> names)
    {
        var columns = names.Distinct().ToDictionary(name => name, name => table[name]);
        return table.Rows > 0 ? columns : throw new InputException($"{table.Source} has no rows");
    }

    private static ModelFrame Dropping(
        Table table,
        IEnumerable<string> names,
        IEnumerable<string> optional,
        bool[] missing,
        string noun
    )
    {
        Dictionary<string, Column> columns = Find(table, names);
        string? gaps = MarkMissing(columns.Values, missing);
        foreach (string name in optional)
            columns[name] = table[name];
        if (!missing.Contains(true))
            return new ModelFrame(table, columns, kept: null);

        int[] kept = Complete(missing);
        if (kept.Length == 0)
        {
            throw new InputException(
                $"no row of {table.Source} is left once those with a missing value are dropped; missing: {gaps}"
            );
        }

        string where = table.FittedRows.AreAllHere ? "" : $" in {table.Source}";
        string warning =
            $"dropped {Wording.Count(table.Rows - kept.Length, noun)} of {table.Rows}{where}; missing: {gaps}";
        return new ModelFrame(table, columns.ToDictionary(entry => entry.Key, entry => entry.Value.Take(kept)), kept)
        {
            Warnings = gaps is null ? [] : [warning],
        };
    }

    /// <summary>
    /// Marks the rows with a missing value, and lists how many each column lacks; null if none lacks any.
    /// </summary>
    private static string? MarkMissing(IEnumerable<Column> columns, bool[] missing)
    {
        List<string> gaps = [];
        foreach (Column column in columns.Distinct())
        {
            int count = column.MarkMissing(missing);
            if (count > 0)
                gaps.Add($"{Wording.Count(count, "value")} of '{column.Name}'");
        }

        return gaps.Count == 0 ? null : Wording.List(gaps);
    }

    [MethodImpl(Hot)]
    private static int[] Complete(bool[] missing)
    {
        int[] rows = new int[missing.AsSpan().Count(false)];
        for (int row = 0, k = 0; row < missing.Length; row++)
        {
            if (!missing[row])
                rows[k++] = row;
        }

        return rows;
    }
}
