using Elgm.Algebra;

namespace Elgm.Models;

/// <summary>A response observed on areas, whose mean sums or averages g⁻¹(η) over each area's cells.</summary>
internal sealed class AggregatedLikelihood : Likelihood
{
    // The mean of an area of no weight is raised to this, so that its logarithm is finite.
    private const double LeastSum = 1e-300;

    private readonly ReadOnlyMemory<int> _areaOf;

    // For an average, they sum to one in each area.
    private readonly double[] _weights;

    /// <param name="areas">The areas' likelihood.</param>
    /// <param name="areaOf">Each cell's area.</param>
    /// <param name="weight">Each cell's weight; 1 if empty.</param>
    /// <param name="nameOf">Words for an area.</param>
    public AggregatedLikelihood(Likelihood areas, ReadOnlyMemory<int> areaOf, Response weight, Func<int, string> nameOf)
        : base(areas.Family, areas.Observations)
    {
        Areas = RequirePlain(areas);
        Warnings = areas.Warnings;
        _areaOf = areaOf;
        _weights = CheckedWeights(weight, nameOf);
    }

    /// <summary>The areas' likelihood, were each one row.</summary>
    public RowLikelihood Areas { get; }

    internal override ReadOnlyMemory<double> Outcomes => Areas.Outcomes;

    internal override int Rows => _areaOf.Length;

    internal override IReadOnlyList<Slot> Keys => [new Slot(0, _areaOf)];

    private bool IsSum => Areas.Distribution.SumsOverCells;

    /// <summary>The link of each area's mean, from its cells' predictors.</summary>
    public double[] PredictorsOfAreas(Func<int, double> eta)
    {
        double[] means = SumByArea(cell => _weights[cell] * Family.Link.ToMean(eta(cell)));
        return Array.ConvertAll(means, mean => Family.Link.ToPredictor(IsSum ? Math.Max(mean, LeastSum) : mean));
    }

    internal override IReadOnlyList<Hyperparameter> Hyperparameters(PredictorScale scale) =>
        Areas.Hyperparameters(scale);

    /// <summary>The areas' scale, with the offset that their cells' offsets and weights amount to.</summary>
    internal override PredictorScale Scale(int predictor, ReadOnlySpan<double> offset)
    {
        double[] byCell = offset.IsEmpty ? new double[Rows] : offset.ToArray();
        if (!IsSum)
            return Areas.Scale(predictor, SumByArea(cell => _weights[cell] * byCell[cell]));

        double largest = byCell.Max();
        double[] exposures = SumByArea(cell => _weights[cell] * Math.Exp(byCell[cell] - largest));
        return Areas.Scale(predictor, Array.ConvertAll(exposures, exposure => largest + Math.Log(exposure)));
    }

    internal override BoundLikelihood Bind(DesignMatrix[] z, ReadOnlyMemory<int> strata, PatternBuilder builder)
    {
        RowOrder cells = z[0].Order;
        var areas = RowOrder.Of(Observations, [], merge: false);
        return new AggregatedRows(
            z[0],
            cells.Arrange(Keys[0]),
            cells.Sum(_weights),
            Family.Link.Function(),
            areas,
            Areas.Densities(areas),
            builder
        );
    }

    private static RowLikelihood RequirePlain(Likelihood areas) =>
        areas is RowLikelihood { IsPlain: true } plain
            ? plain
            : throw new InputException(
                $"a {areas.Family.Name} response cannot be aggregated over cells; "
                    + "gaussian, binomial, poisson and negbinomial can, once and without censoring"
            );

    private double[] CheckedWeights(Response weight, Func<int, string> nameOf)
    {
        RequireSoundCells(weight);
        double[] weights = weight.Values.IsEmpty ? [.. Enumerable.Repeat(1.0, Rows)] : weight.Values.ToArray();
        double[] cells = SumByArea(_ => 1);
        double[] totals = SumByArea(cell => weights[cell]);
        for (int area = 0; area < Observations; area++)
        {
            if (cells[area] == 0)
                throw new InputException($"{nameOf(area)} has no cell");

            bool needsWeight = !IsSum || Outcomes.Span[area] > 0;
            if (needsWeight && totals[area] == 0)
            {
                string what = IsSum ? "cases" : "a response";
                throw new InputException($"{nameOf(area)} has {what}, but '{weight.Name}' is zero in all its cells");
            }
        }

        if (!IsSum)
        {
            for (int cell = 0; cell < Rows; cell++)
                weights[cell] /= totals[_areaOf.Span[cell]];
        }

        return weights;
    }

    private void RequireSoundCells(Response weight)
    {
        if (!weight.Values.IsEmpty && weight.Rows != Rows)
        {
            throw new InputException(
                $"there are {Wording.Count(Rows, "cell")} but {Wording.Count(weight.Rows, "weight")}"
            );
        }

        int last = Observations - 1;
        int stray = _areaOf.Span.IndexOfAnyExceptInRange(0, last);
        if (stray >= 0)
        {
            throw new InputException(
                $"{weight.Place(stray)} is in area {_areaOf.Span[stray]}, but the areas are numbered 0 to {last}"
            );
        }

        weight.Require(value => value >= 0 && double.IsFinite(value), "a weight must be finite and not negative");
    }

    private double[] SumByArea(Func<int, double> ofCell)
    {
        double[] sums = new double[Observations];
        ReadOnlySpan<int> areaOf = _areaOf.Span;
        for (int cell = 0; cell < areaOf.Length; cell++)
            sums[areaOf[cell]] += ofCell(cell);
        return sums;
    }
}
