using Elgm.Models;

namespace Elgm.Formulas;

/// <summary>Turns a formula and a table into a likelihood and predictors, and later a new table into the same predictors.</summary>
internal sealed class FormulaModel
{
    private readonly Recipe _recipe;
    private readonly Formula _formula;
    private readonly Family _family;
    private readonly (string Name, TermList Terms)[] _predictors;
    private readonly Conventions _conventions;
    private readonly AreaLookup? _lookup;

    private FormulaModel(Recipe recipe)
    {
        (Formula formula, Table table, Family family, Cells? cells) = _recipe = recipe;
        _conventions = recipe.Conventions;
        (_formula, _family, _lookup) = (
            formula,
            family,
            cells is null ? null : new AreaLookup(table, cells.By, _conventions.Rules)
        );
        if (table.Shards.Count > 1 && (cells is not null || !family.CanBeSharded))
            throw new InputException(
                $"{(cells is null ? $"the {family.Name} family" : "an aggregated response")} cannot be sharded; without --shard, the ranks share its quadrature nodes"
            );
        if (!formula.Response.Names().Any())
            throw new InputException($"the response '{formula.Response}' names no column");
        string[] rest = cells is null
            ? [.. table.ColumnNames.Except(formula.Response.Names().Select(name => table[name].Name))]
            :
            [
                .. cells.Table.ColumnNames.Except(
                    new[] { cells.By, cells.Weight ?? cells.By }.Select(name => cells.Table[name].Name)
                ),
            ];
        _predictors =
        [
            .. formula.Predictors.Select(predictor => (predictor.Name, new TermList(predictor.Terms, rest))),
        ];
        if (
            _predictors.Any(own =>
                own.Terms.Terms.Any(term => ModelMatrix.Label(own.Terms, term) == formula.Response.ToString())
            )
        )
            throw new InputException($"the response '{formula.Response}' is also a term of a predictor");

        // A column that is only subtracted must exist, but its gaps drop no row.
        foreach (
            string name in formula
                .Predictors.SelectMany(predictor => predictor.Terms.Names())
                .Where(name => name != NameSyntax.Rest)
        )
            _ = (cells is null || table.Has(name) ? table : cells.Table)[name];
    }

    private IEnumerable<string> PredictorNames =>
        _predictors.SelectMany(predictor => predictor.Terms.Names(whenFitting: true));

    public static ResponseStructure Build(Recipe recipe) =>
        recipe.Cells is null
            ? new FormulaModel(recipe).ByRow(recipe.Table)
            : new FormulaModel(recipe).ByCell(recipe.Table, recipe.Cells);

    private ResponseStructure ByRow(Table table)
    {
        string[] open = [.. ResponseReader.OpenEnded(_formula.Response)];
        var frame = new ModelFrame(
            table,
            _formula.Response.Names().Except(open).Concat(PredictorNames),
            optional: open
        );
        var evaluator = new Evaluator(frame, _conventions);
        return new ResponseStructure("", Observe(evaluator), Predictors(evaluator))
        {
            DroppedRows = (int)table.Shards.Total(frame.Dropped),
            Warnings = [.. table.Warnings, .. frame.Warnings],
            AtRows = AtRows,
            Recipe = _recipe,
        };
    }

    /// <summary>An area with a missing value takes its cells with it.</summary>
    private ResponseStructure ByCell(Table table, Cells cells)
    {
        var areas = new ModelFrame(
            table,
            _formula.Response.Names().Concat(PredictorNames.Where(name => !cells.Table.Has(name)))
        );
        int[] rowOfCell = _lookup!.RowsOf(cells.Table),
            areaOfRow = new int[table.Rows];
        Array.Fill(areaOfRow, -1);
        for (int area = 0; area < areas.Rows; area++)
            areaOfRow[areas.RowOf(area)] = area;

        var frame = new ModelFrame(
            _lookup.Join(cells.Table, PredictorNames),
            cells.Weight is null ? PredictorNames : PredictorNames.Append(cells.Weight),
            Array.ConvertAll(rowOfCell, row => areaOfRow[row] < 0)
        );
        var evaluator = new Evaluator(frame, _conventions);
        var likelihood = new AggregatedLikelihood(
            Observe(new Evaluator(areas, _recipe.AreaConventions)),
            Enumerable.Range(0, frame.Rows).Select(cell => areaOfRow[rowOfCell[frame.RowOf(cell)]]).ToArray(),
            new Response(
                cells.Weight ?? "weight",
                cells.Weight is null ? default : evaluator.Values(new NameSyntax(cells.Weight)),
                frame.Place
            ),
            area => _lookup.NameOf(areas.RowOf(area))
        );
        return new ResponseStructure("", likelihood, Predictors(evaluator))
        {
            DroppedRows = areas.Dropped,
            Warnings = [.. table.Warnings, .. areas.Warnings, .. frame.Warnings],
            AtRows = AtRows,
            Recipe = _recipe,
        };
    }

    private Predictor[] AtRows(Table table)
    {
        table = (_recipe.Cells is null ? table : table.Like(_recipe.Cells.Table)).Like(_recipe.Table);
        string[] names = [.. _predictors.SelectMany(predictor => predictor.Terms.Names(whenFitting: false))];
        var frame = new ModelFrame(_lookup?.Join(table, names) ?? table, names, mayDrop: false);
        return Predictors(new Evaluator(frame, _conventions, isFitted: true));
    }

    private Predictor[] Predictors(Evaluator evaluator) =>
        [
            .. _predictors.Select(predictor => new Predictor(
                predictor.Name,
                [
                    .. ModelMatrix.Of(predictor.Terms, evaluator, _family.LevelCancels),
                    .. predictor
                        .Terms.Specials.Where(special => !(evaluator.IsFitted && TermList.IsForFitting(special)))
                        .SelectMany(special => SpecialTerms.Of(special, evaluator)),
                ]
            )),
        ];

    private Likelihood Observe(Evaluator evaluator) => new ResponseReader(_family, evaluator).Read(_formula.Response);
}
