using Elgm.Data;
using Elgm.Likelihoods;
using Elgm.Models;

namespace Elgm.Formulas;

/// <summary>Turns a formula and a table into a likelihood and predictors, and later a new table into the same predictors.</summary>
internal sealed class FormulaModel
{
    private readonly Formula _formula;
    private readonly Family _family;
    private readonly (string Name, TermList Terms)[] _predictors;
    private readonly Conventions _conventions = new();
    private readonly AreaLookup? _lookup;

    private FormulaModel(Formula formula, Table table, Family family, Cells? cells)
    {
        (_formula, _family, _lookup) = (formula, family, cells is null ? null : new AreaLookup(table, cells.By));
        if (!formula.Response.Names().Any())
            throw new InputException($"the response '{formula.Response}' names no column");
        string[] rest = cells is null
            ? [.. table.ColumnNames.Except(formula.Response.Names().Select(name => table[name].Name))]
            : [.. cells.Table.ColumnNames.Except(new[] { cells.By, cells.Weight ?? cells.By }.Select(name => cells.Table[name].Name))];
        _predictors = [.. formula.Predictors.Select(predictor => (predictor.Name, new TermList(predictor.Terms, rest)))];
        if (_predictors.Any(own => own.Terms.Terms.Any(term => ModelMatrix.Label(own.Terms, term) == formula.Response.ToString())))
            throw new InputException($"the response '{formula.Response}' is also a term of a predictor");

        // A column that is only subtracted must exist, but its gaps drop no row.
        foreach (string name in formula.Predictors.SelectMany(predictor => predictor.Terms.Names()).Where(name => name != NameSyntax.Rest))
            _ = (cells is null || table.Has(name) ? table : cells.Table)[name];
    }

    private IEnumerable<string> PredictorNames => _predictors.SelectMany(predictor => predictor.Terms.Names(withStrata: true));

    public static ModelStructure Build(Formula formula, Table table, Family family, Cells? cells = null)
    {
        var model = new FormulaModel(formula, table, family, cells);
        return cells is null ? model.ByRow(table) : model.ByCell(table, cells);
    }

    private ModelStructure ByRow(Table table)
    {
        var frame = new ModelFrame(table, _formula.Response.Names().Concat(PredictorNames));
        var evaluator = new Evaluator(frame, _conventions);
        return new ModelStructure(Observe(evaluator), Predictors(evaluator)) { DroppedRows = frame.Dropped, Warnings = frame.Warnings, AtRows = AtRows };
    }

    /// <summary>An area with a missing value takes its cells with it.</summary>
    private ModelStructure ByCell(Table table, Cells cells)
    {
        var areas = new ModelFrame(table, _formula.Response.Names().Concat(PredictorNames.Where(name => !cells.Table.Has(name))));
        int[] rowOfCell = _lookup!.RowsOf(cells.Table), areaOfRow = new int[table.Rows];
        Array.Fill(areaOfRow, -1);
        for (int area = 0; area < areas.Rows; area++)
            areaOfRow[areas.RowOf(area)] = area;

        var frame = new ModelFrame(
            _lookup.Join(cells.Table, PredictorNames), cells.Weight is null ? PredictorNames : PredictorNames.Append(cells.Weight), Array.ConvertAll(rowOfCell, row => areaOfRow[row] < 0));
        var evaluator = new Evaluator(frame, _conventions);
        var likelihood = new AggregatedLikelihood(
            Observe(new Evaluator(areas, new Conventions())),
            Enumerable.Range(0, frame.Rows).Select(cell => areaOfRow[rowOfCell[frame.RowOf(cell)]]).ToArray(),
            new Response(cells.Weight ?? "weight", cells.Weight is null ? default : evaluator.Values(new NameSyntax(cells.Weight)), frame.Place),
            area => _lookup.NameOf(areas.RowOf(area)));
        return new ModelStructure(likelihood, Predictors(evaluator)) { DroppedRows = areas.Dropped, Warnings = [.. areas.Warnings, .. frame.Warnings], AtRows = AtRows };
    }

    private Predictor[] AtRows(Table table)
    {
        string[] names = [.. _predictors.SelectMany(predictor => predictor.Terms.Names(withStrata: false))];
        var frame = new ModelFrame(_lookup?.Join(table, names) ?? table, names, mayDrop: false);
        return Predictors(new Evaluator(frame, _conventions, isFitted: true));
    }

    private Predictor[] Predictors(Evaluator evaluator) => [.. _predictors.Select(predictor => new Predictor(
        predictor.Name,
        [
            .. ModelMatrix.Of(predictor.Terms, evaluator, _family.IsStratified),
            .. predictor.Terms.Specials.Where(special => !(evaluator.IsFitted && TermList.IsStrata(special))).SelectMany(special => SpecialTerms.Of(special, evaluator)),
        ]))];

    private Likelihood Observe(Evaluator evaluator)
    {
        Syntax response = _formula.Response;
        if (response is CallSyntax { Function: "Surv" } != (_family.Form == ResponseForm.Survival) && _family.Form != ResponseForm.Columns)
            throw new InputException(_family.Form == ResponseForm.Survival ? $"the {_family.Name} family needs a response such as Surv(time, event)" : $"'{response}' needs the cox family");
        if (response is CallSyntax { Function: "cbind" or "Surv" } several)
            return _family.Of([.. several.Columns(2, int.MaxValue).Select(column => Named(column, evaluator.Values(column)))]);

        bool isBinary = _family.Form is ResponseForm.Binary or ResponseForm.Trials;
        return _family.Of([Named(response, isBinary && evaluator.IsFactor(response) ? Successes(evaluator.Levels(response)) : evaluator.Values(response))]);

        Response Named(Syntax syntax, ReadOnlyMemory<double> values) => new(syntax.ToString(), values, evaluator.Frame.Place);

        double[] Successes(Factor factor) =>
            Evaluator.AsTruths(factor) ?? (factor.Levels.Count == 2
                ? Array.ConvertAll(factor.Codes.ToArray(), code => (double)code)
                : throw new InputException($"a binary response needs two levels, but '{factor.Name}' has {factor.Levels.Count}: {Wording.List(
                    factor.Levels.Take(5).Select((level, code) => $"'{level}' in {evaluator.Frame.Place(factor.Codes.Span.IndexOf(code))}"))}"));
    }
}
