using Elgm.Data;

namespace Elgm.Formulas;

/// <summary>Joins cells to the table of their areas.</summary>
internal sealed class AreaLookup
{
    private readonly Table _areas;
    private readonly string _by;
    private readonly Rules _rules;
    private readonly LevelCodes _ids;

    // The row of each level.
    private readonly int[] _rowOf;

    public AreaLookup(Table areas, string by, Rules rules)
    {
        _areas = areas;
        _by = by;
        _rules = rules;
        _ids = rules.Levels(areas[by]);
        _rowOf = new int[_ids.Levels.Count];
        Array.Fill(_rowOf, -1);
        for (int row = 0; row < areas.Rows; row++)
        {
            int code = _ids.Codes.Span[row];
            if (code < 0)
                throw new InputException($"'{by}' is missing in {areas.Place(row)}");
            if (_rowOf[code] >= 0)
                throw new InputException($"{NameOf(row)} is in {areas.Source} twice, again in {areas.Place(row)}");
            _rowOf[code] = row;
        }
    }

    public string NameOf(int row) => $"the area '{_ids.Levels[_ids.Codes.Span[row]]}'";

    /// <summary>Each cell's row in the table of areas.</summary>
    public int[] RowsOf(Table cells)
    {
        LevelCodes own = _rules.Levels(cells[_by]);
        int[] codes = LevelCodes.Recode(own.Codes.Span, own.Levels, _ids.Levels);
        int stray = Array.IndexOf(codes, -1);
        if (stray < 0)
            return Array.ConvertAll(codes, code => _rowOf[code]);
        if (own.Codes.Span[stray] < 0)
            throw new InputException($"'{_by}' is missing in {cells.Place(stray)}");

        string[] unknown = Labels.Unmatched(own.Levels, _ids.Levels);
        throw new InputException(
            $"the cell in {cells.Place(stray)} is in the area '{own.Levels[own.Codes.Span[stray]]}', "
                + $"which {_areas.Source} does not have; it lacks {Wording.Count(unknown.Length, "area")} "
                + $"with {Wording.Count(codes.AsSpan().Count(-1), "cell")}: {Labels.Describe(unknown, _ids.Levels)}"
        );
    }

    /// <summary>The cells, with those of the named columns that only the areas have.</summary>
    public Table Join(Table cells, IEnumerable<string> names)
    {
        Column[] borrowed =
        [
            .. names.Where(name => !cells.Has(name) && _areas.Has(name)).Select(name => _areas[name]).Distinct(),
        ];
        int[] rows = borrowed.Length > 0 ? RowsOf(cells) : [];
        return cells.With(borrowed.Select(column => column.Take(rows)));
    }
}
