using System.Runtime.CompilerServices;
using Elgm.Data;
using Elgm.Execution;

namespace Elgm.Formulas;

/// <summary>The rows of a table that have a value in every column that a model uses.</summary>
internal sealed class ModelFrame
{
    private readonly Table _table;
    private readonly Dictionary<string, Column> _columns;

    // The table's row for each row here; null if none was dropped.
    private readonly int[]? _kept;

    /// <param name="table">The data.</param>
    /// <param name="names">The columns that are used.</param>
    /// <param name="unwanted">Rows to leave out whatever they hold; null for none.</param>
    /// <param name="mayDrop">Whether a row with a missing value is dropped, and not refused.</param>
    /// <param name="optional">Further columns, whose gaps drop no row.</param>
    public ModelFrame(
        Table table,
        IEnumerable<string> names,
        bool[]? unwanted = null,
        bool mayDrop = true,
        IEnumerable<string>? optional = null
    )
    {
        _table = table;
        _columns = names.Distinct().ToDictionary(name => name, name => table[name]);
        if (table.Rows == 0)
            throw new InputException($"{table.Source} has no rows");
        bool[] missing = unwanted ?? new bool[table.Rows];
        (Column Column, int Count)[] gaps =
        [
            .. _columns
                .Values.Distinct()
                .Select(column => (column, column.MarkMissing(missing)))
                .Where(gap => gap.Item2 > 0),
        ];
        foreach (string name in optional ?? [])
            _columns[name] = table[name];
        if (!missing.Contains(true))
            return;

        string counts = Wording.List(gaps.Select(gap => $"{Wording.Count(gap.Count, "value")} of '{gap.Column.Name}'"));
        if (!mayDrop)
            throw new InputException(
                $"a row to predict must be complete, and {table.Place(Array.IndexOf(missing, true))} is not; missing: {counts}"
            );
        _kept = Complete(missing);
        if (_kept.Length == 0)
            throw new InputException(
                $"no row of {table.Source} is left once those with a missing value are dropped; missing: {counts}"
            );
        _columns = _columns.ToDictionary(entry => entry.Key, entry => entry.Value.Take(_kept));
        Warnings =
            gaps.Length == 0
                ? []
                :
                [
                    $"dropped {Wording.Count(Dropped, unwanted is null ? "row" : "cell")} of {table.Rows}{(Shards.Count > 1 ? $" in {table.Source}" : "")}; missing: {counts}",
                ];
    }

    public int Rows => _kept?.Length ?? _table.Rows;

    public Ranks Shards => _table.Shards;

    public int Dropped => _table.Rows - Rows;

    public IReadOnlyList<string> Warnings { get; } = [];

    public Column this[string name] => _columns[name];

    /// <summary>The table's row for one here.</summary>
    public int RowOf(int row) => _kept?[row] ?? row;

    /// <summary>A number for each of these rows.</summary>
    public NumberColumn Beside(ReadOnlyMemory<double> values) => _table.Beside(values);

    public string Place(int row) => _table.Place(RowOf(row));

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
