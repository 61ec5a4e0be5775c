using Elgm.Algebra;
using Elgm.Numerics;

namespace Elgm.Models;

/// <summary>Observations that are independent given their own predictors, from a <see cref="Distribution"/>.</summary>
internal sealed class RowLikelihood : Likelihood
{
    // The spread of the predictor of a parameter's logarithm: half that of a mean's.
    private const double ParameterSpread = 0.5;

    private readonly ResponseData _data;

    // The distribution's own parameters that have a predictor, which follow the family's own predictors.
    private string[] _modelled = [];

    private RowLikelihood(Family family, ResponseData data, Thresholds? thresholds)
        : base(family, data.Y.Rows)
    {
        _data = data;
        Thresholds = thresholds;
    }

    public Distribution Distribution => Family.Distribution;

    /// <inheritdoc cref="ResponseData.Columns"/>
    public Response[] Y => _data.Columns;

    /// <summary>What the density reads.</summary>
    public Response[] Columns => _data.Censoring?.Columns ?? Y;

    public bool IsCensored => _data.Censoring is not null;

    /// <summary>Whether nothing keeps the distribution's closed form from serving.</summary>
    public bool IsPlain =>
        Distribution.HasClosedForm(Family.Link) && !IsCensored && _modelled.Length == 0 && Weights.IsEmpty;

    internal override ReadOnlyMemory<double> Outcomes => _data.Y.Values;

    internal override bool MergesRows => true;

    internal override bool TakesWeights => true;

    internal override Thresholds? Thresholds { get; }

    internal override IReadOnlyList<Slot> Keys =>
        IsPlain ? [] : [.. Columns.Select(column => new Slot(0, Values: column.Values))];

    internal override (string Name, Link Link)[] Predictors =>
        [.. FamilyPredictors, .. _modelled.Select(name => (name, Link.Log))];

    internal override IEnumerable<string> OptionalPredictors
    {
        get
        {
            // A normaliser is computed for one value of the parameters, and so cannot vary by row.
            if (Distribution.NormaliserAt is not null)
                return [];
            return Parameters
                .Where(parameter => parameter.Domain == Models.Interval.Positive)
                .Select(parameter => parameter.Name)
                .Except(FamilyPredictors.Select(predictor => predictor.Name));
        }
    }

    private (string Name, Link Link)[] FamilyPredictors => Distribution.Predictors(_data);

    /// <summary>Whether the rows are normal about η, with one sigma.</summary>
    private bool IsNormal =>
        Distribution.IsQuadratic && Family.Link == Link.Identity && !IsCensored && _modelled.Length == 0;

    private Hyperparameter[] Parameters => field ??= Distribution.Parameters(_data, Scale(0, []));

    public static RowLikelihood Of(Family family, Response[] columns) =>
        Checked(family, new ResponseData(columns, family.Link));

    public static RowLikelihood Of(Family family, Censoring censoring) =>
        Checked(family, new ResponseData([censoring.KnownEnds()], family.Link) { Censoring = censoring });

    /// <summary>The density of the rows of an order.</summary>
    public RowDensities Densities(RowOrder order)
    {
        if (IsPlain)
            return Distribution.ClosedForm(Family.Link, Y, order);

        double[] counts = Weights.IsEmpty ? order.Counts : order.Sum(Weights.Span);
        RecordedDensity recorded = Record(order, counts, tabulates: true);
        KeyValuePair<double, double>[] weightOfValue = Distribution.NormaliserAt is null ? [] : Tally(order, counts);
        return hyperparameters =>
        {
            double[] theta = hyperparameters.ToArray();
            double[] constants = SumNormalisers(theta, weightOfValue);
            return [.. constants.Select((constant, j) => new JetDensity(recorded, theta, j - 1, constant))];
        };
    }

    /// <summary>The density without its normaliser, as a tape.</summary>
    /// <param name="order">The rows.</param>
    /// <param name="counts">How many times each is counted, padded.</param>
    /// <param name="tabulates">
    /// Whether to use <see cref="ResponseKinds"/>, which pay only where one θ serves every row.
    /// </param>
    public RecordedDensity Record(RowOrder order, double[] counts, bool tabulates = false)
    {
        int predictors = Predictors.Length + (Thresholds?.Slots.Length ?? 0);
        int hyperparameters = Parameters.Length - _modelled.Length;
        ReadOnlyMemory<double>[] response = [.. Columns.Select(column => order.Arrange(column.Values))];
        return RecordedDensity.Of(LogDensity, predictors, hyperparameters, response, counts, tabulates);
    }

    public double Trials(int row) =>
        Family.Form == ResponseForm.Trials && Y.Length == 2 ? Y[0].Values.Span[row] + Y[1].Values.Span[row] : 1;

    /// <summary>Where an observation lies, as a draw would be numbered, and what it was seen for being above.</summary>
    public (double Lower, double Upper, double Entry) Interval(int row)
    {
        if (_data.Censoring is { } censoring)
            return censoring.At(row);
        double value = Distribution.AsDrawn(_data.Y.Values.Span[row]);
        return (value, value, double.NegativeInfinity);
    }

    /// <summary>
    /// A row for the distribution, from the values of <see cref="Predictors"/> and of the likelihood's hyperparameters.
    /// </summary>
    public Row<T> RowOf<T>(T[] eta, T[] y, T[] theta, Func<T, T> exp)
    {
        int firstModelled = eta.Length - _modelled.Length;
        var own = new T[Parameters.Length];
        int nextTheta = 0;
        for (int k = 0; k < own.Length; k++)
        {
            int modelled = Array.IndexOf(_modelled, Parameters[k].Name);
            own[k] = modelled >= 0 ? exp(eta[firstModelled + modelled]) : theta[nextTheta++];
        }

        return new(Family.Link, eta[..firstModelled], y, own);
    }

    internal override Likelihood WithPredictors(IEnumerable<string> names)
    {
        var copy = (RowLikelihood)MemberwiseClone();
        copy._modelled = [.. OptionalPredictors.Intersect(names)];
        return copy;
    }

    internal override Likelihood WithSummariesWeighted(ReadOnlyMemory<double> weights) =>
        Checked(Family, _data.WithWeights(weights));

    internal override IReadOnlyList<Hyperparameter> Hyperparameters(PredictorScale scale) =>
        [.. Distribution.Parameters(_data, scale).Where(own => !_modelled.Contains(own.Name))];

    internal override PredictorScale Scale(int predictor, ReadOnlySpan<double> offset)
    {
        if (predictor < FamilyPredictors.Length)
            return Distribution.Scale(_data, predictor, offset);

        // A parameter's predictor is its logarithm, about where the parameter would have started.
        Hyperparameter parameter = Parameters.Single(own => own.Name == Predictors[predictor].Name);
        return new(Math.Log(parameter.Start) - _data.Mean(offset), ParameterSpread);
    }

    internal override PredictorBounds? BoundingResponses(RowOrder order)
    {
        PredictorBounds? bounds = _data.Censoring?.Bounds(order) ?? Distribution.BoundingResponses(Y, order);
        return Distribution.FallsWithPredictor ? bounds?.Reversed() : bounds;
    }

    internal override BoundLikelihood Bind(DesignMatrix[] z, ReadOnlyMemory<int> strata, PatternBuilder builder) =>
        new IndependentRows(z, IndependentRows.Declare(z, builder), Densities(z[0].Order))
        {
            IsQuadratic = IsNormal,
            MayFold = !IsPlain && !IsNormal,
            Normal = IsNormal ? new(TotalWeight(z[0].Order), Parameters[0].Start) : null,
        };

    private static RowLikelihood Checked(Family family, ResponseData data)
    {
        string[] warnings = family.Distribution.Check(data.Columns);
        return new(family, data, family.Distribution.ThresholdsOf(data)) { Warnings = warnings };
    }

    private double TotalWeight(RowOrder order) =>
        order.Sums.Complete(Weights.IsEmpty ? Rows : Numbers.Total(Weights.Span));

    /// <summary>Each distinct response, with its total weight.</summary>
    private KeyValuePair<double, double>[] Tally(RowOrder order, double[] counts)
    {
        var totals = new OrderedDictionary<double, double>();
        ReadOnlySpan<double> values = order.Arrange(_data.Y.Values).Span;
        for (int row = 0; row < values.Length; row++)
            totals[values[row]] = totals.GetValueOrDefault(values[row]) + counts[row];
        return [.. totals];
    }

    /// <summary>The rows' total normaliser, and then its derivative in each hyperparameter.</summary>
    private double[] SumNormalisers(double[] theta, KeyValuePair<double, double>[] weightOfValue)
    {
        double[] totals = new double[1 + theta.Length];
        if (Distribution.NormaliserAt?.Invoke(theta) is not { } normaliser)
            return totals;
        foreach ((double y, double weight) in weightOfValue)
        {
            (double value, double[] gradient) = normaliser(y);
            totals = totals.Plus(weight, [value, .. gradient]);
        }

        return totals;
    }

    private Recorded LogDensity(Recorded[] eta, Recorded[] y, Recorded[] theta)
    {
        Recorded[] response = Thresholds is null ? y : [y[0], Thresholds.Names.Length];
        Row<Recorded> row = RowOf(eta, response, theta, Recorded.Exp);
        if (_data.Censoring is not { } censoring)
            return Distribution.LogDensity(row);
        return censoring.LogDensity(
            y,
            logDensity: value => Distribution.LogDensity(row with { Y = [value] }),
            logSurvival: value => Distribution.LogSurvival(row with { Y = [value] })
        );
    }
}
