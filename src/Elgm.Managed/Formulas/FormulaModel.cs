using Elgm.Data;
using Elgm.Models;

namespace Elgm.Formulas;

/// <summary>
/// Turns a formula and a table into a likelihood and predictors, and later a new table into the same predictors.
/// </summary>
internal sealed class FormulaModel : IResponseSource
{
    private readonly (string Name, TermList Terms)[] _predictors;
    private readonly AreaLookup? _lookup;
    private readonly List<string> _warnings = [];
    private readonly List<string> _notes = [];

    private FormulaModel(Recipe recipe, (string Name, TermList Terms)[] predictors, AreaLookup? lookup)
    {
        Recipe = recipe;
        _predictors = predictors;
        _lookup = lookup;
        Rows = recipe.Table.FittedRows;
    }

    public Recipe Recipe { get; }

    public string Formula => Recipe.Formula.ToString();

    public string ResponseColumn => Response.Names().First();

    public FittedRows Rows { get; private set; }

    public int DroppedRows { get; private set; }

    public IReadOnlyList<string> Warnings => [.. Recipe.Table.Warnings, .. _warnings.Distinct()];

    public IReadOnlyList<string> Notes => [.. _notes.Distinct()];

    private Syntax Response => Recipe.Formula.Response;

    private IEnumerable<string> PredictorColumns =>
        _predictors.SelectMany(predictor => predictor.Terms.Names(whenFitting: true));

    public static ResponseStructure Build(Recipe recipe)
    {
        AreaLookup? lookup = recipe.Cells is null ? null : new(recipe.Table, recipe.Cells.By, recipe.Conventions.Rules);
        RequireWholeWhereNeeded(recipe);
        if (!recipe.Formula.Response.Names().Any())
            throw new InputException($"the response '{recipe.Formula.Response}' names no column");

        string[] rest = OtherColumns(recipe);
        (string, TermList)[] predictors =
        [
            .. recipe.Formula.Predictors.Select(own => (own.Name, TermList.Of(own.Terms, rest))),
        ];
        var model = new FormulaModel(recipe, predictors, lookup);
        model.RequireResponseApart();
        model.RequireColumns();
        return recipe.Cells is null ? model.ByRow(recipe.Table) : model.ByCell(recipe.Table, recipe.Cells);
    }

    public Predictor[] AtRows(Table table)
    {
        table = (Recipe.Cells is null ? table : table.Like(Recipe.Cells.Table)).Like(Recipe.Table);
        string[] names = [.. _predictors.SelectMany(predictor => predictor.Terms.Names(whenFitting: false))];
        var frame = ModelFrame.OfEveryRow(_lookup?.Join(table, names) ?? table, names);
        return Predictors(new Evaluator(frame, Recipe.Conventions, isFitted: true), weights: []);
    }

    private static void RequireWholeWhereNeeded(Recipe recipe)
    {
        if (recipe.Table.FittedRows.AreAllHere || (recipe.Cells is null && recipe.Family.CanBeSharded))
            return;
        string subject = recipe.Cells is null ? $"the {recipe.Family.Name} family" : "an aggregated response";
        throw new InputException($"{subject} cannot be sharded; without --shard, the ranks share its quadrature nodes");
    }

    /// <summary>The columns that <c>.</c> stands for.</summary>
    private static string[] OtherColumns(Recipe recipe)
    {
        Table table = recipe.Cells?.Table ?? recipe.Table;
        IEnumerable<string> taken = recipe.Cells is { } cells
            ? [cells.By, cells.Weight ?? cells.By]
            : recipe.Formula.Response.Names();
        return [.. table.ColumnNames.Except(taken.Select(name => table[name].Name))];
    }

    private void RequireResponseApart()
    {
        foreach ((_, TermList list) in _predictors)
        {
            if (list.Terms.Any(term => list.Label(term) == Response.ToString()))
                throw new InputException($"the response '{Response}' is also a term of a predictor");
        }
    }

    /// <summary>A column that is only subtracted must exist too, though its gaps drop no row.</summary>
    private void RequireColumns()
    {
        IEnumerable<string> names = Recipe.Formula.Predictors.SelectMany(predictor => predictor.Terms.Names());
        foreach (string name in names.Where(name => name != NameSyntax.Rest))
        {
            Table holder = Recipe.Cells is null || Recipe.Table.Has(name) ? Recipe.Table : Recipe.Cells.Table;
            _ = holder[name];
        }
    }

    private ResponseStructure ByRow(Table table)
    {
        string[] openEnded = [.. ResponseReader.OpenEnded(Response)];
        IEnumerable<string> needed = Response.Names().Except(openEnded).Concat(PredictorColumns);
        var frame = ModelFrame.OfCompleteRows(table, needed, optional: openEnded);
        DroppedRows = frame.CountDropped();

        WeightsTerm[] weights = WeightsAt(frame);
        ReadOnlyMemory<double> trials = default;
        if (weights is [WeightsTerm only] && Recipe.Conventions.Rules.CountsWeights)
        {
            frame = frame.Weighted(only);
            weights = [WeightsTerm.Of(only.Label, frame.Weights, frame.Place)];
            if (new ResponseReader(Recipe.Family, Provisional(frame)).IsProportion(Response))
            {
                _notes.Add($"'{Response}' is the proportion of successes in '{only.Label}' trials");
                trials = frame.Weights;
                frame = frame.Unweighted();
                weights = [];
            }
        }

        Rows = frame.FittedRows;
        var evaluator = new Evaluator(frame, Recipe.Conventions);
        var reader = new ResponseReader(Recipe.Family, evaluator);
        Likelihood likelihood = trials.IsEmpty ? reader.Read(Response) : reader.ReadProportion(Response, trials);
        Predictor[] predictors = Predictors(evaluator, weights);
        TakeRemarks(evaluator);
        return ResponseStructure.Of(likelihood, predictors, this);
    }

    /// <summary>An area with a missing value takes its cells with it.</summary>
    private ResponseStructure ByCell(Table table, Cells cells)
    {
        IEnumerable<string> ofAreas = Response.Names().Concat(PredictorColumns.Where(name => !cells.Table.Has(name)));
        var areas = ModelFrame.OfCompleteRows(table, ofAreas, optional: []);
        int[] areaOfCell = AreasOfCells(table, cells, areas);

        IEnumerable<string> ofCells = cells.Weight is null ? PredictorColumns : PredictorColumns.Append(cells.Weight);
        bool[] inDroppedArea = Array.ConvertAll(areaOfCell, area => area < 0);
        var frame = ModelFrame.OfCompleteCells(_lookup!.Join(cells.Table, PredictorColumns), ofCells, inDroppedArea);
        DroppedRows = areas.CountDropped();

        var evaluator = new Evaluator(frame, Recipe.Conventions);
        var ofArea = new Evaluator(areas, Recipe.AreaConventions);
        Likelihood byArea = new ResponseReader(Recipe.Family, ofArea).Read(Response);
        ReadOnlyMemory<double> weights = cells.Weight is null
            ? default
            : evaluator.Values(new NameSyntax(cells.Weight));
        var coverage = new CellCoverage(cells, areaOfCell, frame, area => _lookup.NameOf(areas.RowOf(area)));
        coverage.RequireEveryArea(areas.Rows);
        _warnings.AddRange(coverage.Warnings());
        var likelihood = new AggregatedLikelihood(
            byArea,
            Enumerable.Range(0, frame.Rows).Select(cell => areaOfCell[frame.RowOf(cell)]).ToArray(),
            new Response(cells.Weight ?? "weight", weights, frame.Place),
            area => _lookup.NameOf(areas.RowOf(area))
        );
        Predictor[] predictors = Predictors(evaluator, WeightsAt(frame));
        TakeRemarks(ofArea);
        TakeRemarks(evaluator);
        return ResponseStructure.Of(likelihood, predictors, this);
    }

    /// <summary>Each cell's place among the areas that are kept, or −1.</summary>
    private int[] AreasOfCells(Table table, Cells cells, ModelFrame areas)
    {
        int[] areaOfRow = new int[table.Rows];
        Array.Fill(areaOfRow, -1);
        for (int area = 0; area < areas.Rows; area++)
            areaOfRow[areas.RowOf(area)] = area;
        return Array.ConvertAll(_lookup!.RowsOf(cells.Table), row => areaOfRow[row]);
    }

    /// <summary>
    /// An evaluator that settles nothing, for what must be known before the rows and their weights are.
    /// </summary>
    private Evaluator Provisional(ModelFrame frame) => new(frame, new Conventions(Recipe.Conventions.Rules));

    private WeightsTerm[] WeightsAt(ModelFrame frame)
    {
        IEnumerable<Syntax> calls = _predictors.SelectMany(predictor => predictor.Terms.Weights);
        return [.. calls.SelectMany(call => SpecialTerms.Of(call, Provisional(frame))).Cast<WeightsTerm>()];
    }

    private void TakeRemarks(Evaluator evaluator)
    {
        _warnings.AddRange([.. evaluator.Frame.Warnings, .. evaluator.Warnings]);
        _notes.AddRange(evaluator.Notes);
    }

    /// <summary>The weights go with the first predictor.</summary>
    private Predictor[] Predictors(Evaluator evaluator, WeightsTerm[] weights)
    {
        List<Term>[] terms = Array.ConvertAll(_predictors, predictor => Terms(predictor.Terms, evaluator));
        terms[0].AddRange(weights);
        return [.. _predictors.Zip(terms, (predictor, own) => new Predictor(predictor.Name, own))];
    }

    private List<Term> Terms(TermList list, Evaluator evaluator)
    {
        List<Term> terms = [.. ModelMatrix.Of(list, evaluator, Recipe.Family.LevelCancels)];
        foreach (Syntax special in list.SpecialsUsed(whenFitting: !evaluator.IsFitted).Except(list.Weights))
        {
            Term[] own = [.. SpecialTerms.Of(special, evaluator)];
            terms.AddRange(own);
            if (!evaluator.IsFitted && own is [VaryingTerm varying])
                CheckAverage(varying, ((CallSyntax)special).Column("by")!, list);
        }

        return terms;
    }

    /// <summary>
    /// A coefficient that sums to zero needs a fixed effect for its average, though in mgcv it does not.
    /// </summary>
    private void CheckAverage(VaryingTerm term, Syntax covariate, TermList list)
    {
        IEnumerable<string> inFixed = list.Terms.SelectMany(own => own).SelectMany(v => list.Variables[v].Names());
        if (covariate.Names().Intersect(inFixed).Any())
            return;

        term.Validate();
        if (term.CreatePrior().Constraints.Count > 0)
        {
            _warnings.Add(
                $"'{term.Label}' sums to zero, so the effect of '{covariate}' is zero on average; "
                    + $"add {covariate} to the formula, unless that is meant"
            );
        }
    }
}
