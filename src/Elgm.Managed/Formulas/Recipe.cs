using Elgm.Models;

namespace Elgm.Formulas;

/// <summary>All that a response was built from, so that it can be described, saved and built again.</summary>
internal sealed record Recipe(Formula Formula, Table Table, Family Family, Cells? Cells)
{
    /// <summary>What the formula settles from these data. Building fills in whatever is not there.</summary>
    public Conventions Conventions { get; init; } = new(Rules.Current);

    /// <summary>
    /// The same for an aggregated response, which is read from the areas while the predictors have the cells.
    /// </summary>
    public Conventions AreaConventions { get; init; } = new(Rules.Current);

    public ResponseStructure Build() => FormulaModel.Build(this);

    /// <summary>The columns of the data or of the cells that the response needs.</summary>
    public IEnumerable<Column> ColumnsUsedOf(Table table)
    {
        IEnumerable<string> names = table.ColumnNames;
        if (Formula.Columns is { } named)
            names = named.Concat(new[] { Cells?.By, Cells?.Weight }.OfType<string>()).Where(table.Has);
        return names.Select(name => table[name]).Distinct();
    }
}
