using Elgm.Algebra;

namespace Elgm.Models;

/// <summary>A response observed on areas, whose mean sums or averages g⁻¹(η) over each area's cells.</summary>
internal sealed class AggregatedLikelihood : Likelihood
{
    private readonly ReadOnlyMemory<int> _areaOf;
    private readonly double[] _weights;

    public AggregatedLikelihood(Likelihood areas, ReadOnlyMemory<int> areaOf, Response weight, Func<int, string> nameOf)
        : base(areas.Family, areas.Observations)
    {
        Areas = areas is RowLikelihood { IsPlain: true } plain
            ? plain
            : throw new InputException(
                $"a {Family.Name} response cannot be aggregated over cells; gaussian, binomial, poisson and negbinomial can, once and without censoring"
            );
        if (!weight.Values.IsEmpty && weight.Rows != areaOf.Length)
            throw new InputException(
                $"there are {Wording.Count(areaOf.Length, "cell")} but {Wording.Count(weight.Rows, "weight")}"
            );
        if (areaOf.Span.IndexOfAnyExceptInRange(0, Observations - 1) is var stray and >= 0)
            throw new InputException(
                $"{weight.Place(stray)} is in area {areaOf.Span[stray]}, but the areas are numbered 0 to {Observations - 1}"
            );
        weight.Require(value => value >= 0 && double.IsFinite(value), "a weight must be finite and not negative");
        (_areaOf, Warnings, _weights) = (
            areaOf,
            areas.Warnings,
            weight.Values.IsEmpty ? [.. Enumerable.Repeat(1.0, areaOf.Length)] : weight.Values.ToArray()
        );

        (double[] total, int[] cells) = (new double[Observations], new int[Observations]);
        for (int cell = 0; cell < Rows; cell++)
        {
            total[areaOf.Span[cell]] += _weights[cell];
            cells[areaOf.Span[cell]]++;
        }

        for (int area = 0; area < Observations; area++)
        {
            if (cells[area] == 0)
                throw new InputException($"{nameOf(area)} has no cell");
            if (total[area] == 0 && (!IsSum || Areas.Y[0].Values.Span[area] > 0))
                throw new InputException(
                    $"{nameOf(area)} has {(IsSum ? "cases" : "a response")}, but '{weight.Name}' is zero in all its cells"
                );
        }

        for (int cell = 0; !IsSum && cell < Rows; cell++)
            _weights[cell] /= total[areaOf.Span[cell]];
    }

    /// <summary>The areas' likelihood, were each one row.</summary>
    public RowLikelihood Areas { get; }

    internal override ReadOnlyMemory<double> Outcomes => Areas.Outcomes;

    private bool IsSum => Areas.Distribution is Counts;

    internal override int Rows => _areaOf.Length;

    internal override IReadOnlyList<Slot> Keys => [new Slot(0, _areaOf)];

    /// <summary>The link of each area's mean, from its cells' predictors. That of an area of no weight is kept finite.</summary>
    public double[] PredictorsOfAreas(Func<int, double> eta)
    {
        double[] means = new double[Observations];
        for (int cell = 0; cell < Rows; cell++)
            means[_areaOf.Span[cell]] += _weights[cell] * Family.Link.ToMean(eta(cell));
        return Array.ConvertAll(means, mean => Family.Link.ToPredictor(IsSum ? Math.Max(mean, 1e-300) : mean));
    }

    internal override IReadOnlyList<Hyperparameter> Hyperparameters(PredictorScale scale) =>
        Areas.Hyperparameters(scale);

    /// <summary>The areas' scale, with the offset that their cells' offsets and weights amount to.</summary>
    internal override PredictorScale Scale(int predictor, ReadOnlySpan<double> offset)
    {
        double[] byArea = new double[Observations];
        double top = offset.IsEmpty ? 0 : offset.ToArray().Max();
        for (int cell = 0; cell < Rows; cell++)
        {
            double own = offset.IsEmpty ? 0 : offset[cell];
            byArea[_areaOf.Span[cell]] += _weights[cell] * (IsSum ? Math.Exp(own - top) : own);
        }

        return Areas.Scale(predictor, IsSum ? Array.ConvertAll(byArea, exposure => top + Math.Log(exposure)) : byArea);
    }

    internal override BoundLikelihood Bind(DesignMatrix[] z, ReadOnlyMemory<int> strata, PatternBuilder builder)
    {
        var areas = RowOrder.Of(Observations, [], merge: false);
        return new AggregatedRows(
            z[0],
            z[0].Order.Arrange(Keys[0]),
            z[0].Order.Sum(_weights),
            Family.Link,
            areas,
            Areas.Densities(areas),
            builder
        );
    }
}
