using Elgm.Algebra;
using Elgm.Numerics;

namespace Elgm.Models;

/// <summary>Observations that are independent given their own predictors, from a <see cref="Distribution"/>.</summary>
internal sealed class RowLikelihood : Likelihood
{
    private readonly Censoring? _censoring;

    // The distribution's own parameters that have a predictor, which follow the family's own predictors.
    private string[] _modelled = [];

    public RowLikelihood(Family family, Distribution distribution, Response[] y)
        : base(family, y[0].Rows)
    {
        (Distribution, Y, Warnings) = (distribution, y, distribution.Check(y));
        Thresholds = distribution is Ordinal ? Ordinal.ThresholdsOf(y[0], family.Link) : null;
    }

    public RowLikelihood(Family family, Distribution distribution, Censoring censoring)
        : this(family, distribution, [censoring.Typical]) => _censoring = censoring;

    public Distribution Distribution { get; }

    public Response[] Y { get; }

    /// <summary>Whether nothing keeps the distribution's closed form from serving.</summary>
    public bool IsPlain => Distribution.HasClosedForm && _censoring is null && _modelled.Length == 0 && Weights.IsEmpty;

    public bool IsCensored => _censoring is not null;

    /// <summary>What the density reads.</summary>
    public Response[] Columns => _censoring?.Columns ?? Y;

    internal override ReadOnlyMemory<double> Outcomes => Y[0].Values;

    internal override bool MergesRows => true;

    internal override bool TakesWeights => true;

    internal override IReadOnlyList<Slot> Keys =>
        IsPlain ? [] : [.. Columns.Select(column => new Slot(0, Values: column.Values))];

    internal override (string Name, Link Link)[] Predictors =>
        [.. FamilyPredictors, .. _modelled.Select(name => (name, Link.Log))];

    internal override IEnumerable<string> OptionalPredictors =>
        Distribution.NormaliserAt is not null
            ? []
            : Parameters
                .Where(parameter => parameter.Domain == Models.Interval.Positive)
                .Select(parameter => parameter.Name)
                .Except(FamilyPredictors.Select(own => own.Name));

    private (string Name, Link Link)[] FamilyPredictors =>
        Distribution is Multinomial
            ? [.. Y[0].Levels.Skip(1).Select(level => (level, Link.Identity))]
            : [("", Family.Link), .. Distribution.Further];

    private Hyperparameter[] Parameters => field ??= Distribution.Parameters(Y, Scale(0, []));

    /// <summary>The density of the rows of an order.</summary>
    public RowDensities Densities(RowOrder order)
    {
        if (IsPlain)
            return Distribution.ClosedForm(Family.Link, Y, order);
        RecordedDensity recorded = Record(
            order,
            Weights.IsEmpty ? order.Counts : order.Sum(Weights.Span),
            tabulates: true
        );
        (double Value, double Weight)[] tally = Distribution.NormaliserAt is null
            ? []
            :
            [
                .. order
                    .Arrange(Y[0].Values)
                    .ToArray()
                    .Zip(recorded.Counts)
                    .AggregateBy(row => row.First, 0.0, (weight, row) => weight + row.Second)
                    .Select(entry => (entry.Key, entry.Value)),
            ];
        return hyperparameters =>
        {
            double[] theta = hyperparameters.ToArray(),
                constants = new double[theta.Length + 1];
            Normaliser? normaliser = Distribution.NormaliserAt?.Invoke(theta);
            foreach ((double y, double weight) in tally)
            {
                (double value, double[] gradient) = normaliser!(y);
                constants = constants.Plus(weight, [value, .. gradient]);
            }

            return [.. constants.Select((constant, j) => new JetDensity(recorded, theta, j - 1, constant))];
        };
    }

    /// <summary>The density without its normaliser as a tape, with each row of an order counted so many times. Tables pay only where one θ serves every row.</summary>
    public RecordedDensity Record(RowOrder order, double[] counts, bool tabulates = false) =>
        new(
            LogDensity,
            Predictors.Length + (Thresholds?.Slots.Length ?? 0),
            Parameters.Length - _modelled.Length,
            Columns,
            order,
            counts,
            tabulates
        );

    public double Trials(int row) =>
        Family.Form == ResponseForm.Trials && Y.Length == 2 ? Y[0].Values.Span[row] + Y[1].Values.Span[row] : 1;

    /// <summary>Where an observation lies, as a draw would be numbered, and what it was seen for being above.</summary>
    public (double Lower, double Upper, double Entry) Interval(int row) =>
        _censoring?.Columns is [var lower, var upper, var entry]
            ? (lower.Values.Span[row], upper.Values.Span[row], entry.Values.Span[row])
        : (Y[0].Values.Span[row] + (Distribution is Categorical ? 1 : 0)) is var value
            ? (value, value, double.NegativeInfinity)
        : default;

    /// <summary>A row for the distribution, from the values of <see cref="Predictors"/> and of the likelihood's hyperparameters.</summary>
    public Row<T> RowOf<T>(T[] eta, T[] y, T[] theta, Func<T, T> exp)
    {
        int free = 0,
            first = eta.Length - _modelled.Length;
        return new(
            Family.Link,
            eta[..first],
            y,
            Array.ConvertAll(Parameters, own =>
                Array.IndexOf(_modelled, own.Name) is var k and >= 0 ? exp(eta[first + k]) : theta[free++]
            )
        );
    }

    internal override Likelihood WithPredictors(IEnumerable<string> names)
    {
        var copy = (RowLikelihood)MemberwiseClone();
        copy._modelled = [.. OptionalPredictors.Intersect(names)];
        return copy;
    }

    internal override IReadOnlyList<Hyperparameter> Hyperparameters(PredictorScale scale) =>
        [.. Distribution.Parameters(Y, scale).Where(own => !_modelled.Contains(own.Name))];

    /// <summary>A parameter's predictor is its logarithm, about where the parameter would have started.</summary>
    internal override PredictorScale Scale(int predictor, ReadOnlySpan<double> offset) =>
        predictor < FamilyPredictors.Length
            ? Distribution.Scale(Family.Link, predictor, Y, offset)
            : new(
                Math.Log(Array.Find(Parameters, own => own.Name == Predictors[predictor].Name)!.Start)
                    - Y[0].Shards.Mean(offset),
                0.5
            );

    /// <summary>A larger η shortens a Weibull time, and lengthens the others.</summary>
    internal override (double[] FromBelow, double[] FromAbove)? BoundingResponses(RowOrder order) =>
        _censoring?.Bounds is not var (above, below) ? Distribution.BoundingResponses(Y, order)
        : Distribution is Weibull ? (order.Sum(above), order.Sum(below))
        : (order.Sum(below), order.Sum(above));

    internal override BoundLikelihood Bind(DesignMatrix[] z, ReadOnlyMemory<int> strata, PatternBuilder builder) =>
        new IndependentRows(z, builder, Densities(z[0].Order))
        {
            IsQuadratic = Distribution is Gaussian && IsPlain,
            MayFold = !IsPlain,
        };

    private Recorded LogDensity(Recorded[] eta, Recorded[] y, Recorded[] theta)
    {
        Row<Recorded> row = RowOf(eta, Thresholds is null ? y : [y[0], Thresholds.Names.Length], theta, Recorded.Exp);
        return _censoring?.LogDensity(Distribution, row) ?? Distribution.LogDensity(row);
    }
}
