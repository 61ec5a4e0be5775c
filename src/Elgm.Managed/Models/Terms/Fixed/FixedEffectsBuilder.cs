using Elgm.Algebra;
using Elgm.Numerics;

namespace Elgm.Models;

/// <summary>
/// Settles the priors and the basis of a predictor's fixed effects, and works out the prior of w from them.
/// </summary>
/// <param name="columns">The predictor's columns.</param>
/// <param name="scale">Its scale.</param>
/// <param name="thresholds">
/// Effects of the likelihood's that follow these and stand for an intercept; null for none.
/// </param>
/// <param name="simd">The vector width.</param>
internal sealed class FixedEffectsBuilder(FixedColumns columns, PredictorScale scale, Thresholds? thresholds, Simd simd)
{
    private readonly int _count = columns.Count;
    private readonly int _intercept = columns.Intercept;
    private readonly string[] _thresholdNames = [.. (thresholds?.Names ?? []).Select(name => columns.Prefix + name)];
    private readonly double[] _thresholdStarts = [.. (thresholds?.Start ?? []).Select(start => start - scale.Centre)];

    /// <summary>Settles from the data whatever is not given.</summary>
    /// <param name="given">The prior of a name, or null for its default.</param>
    public FixedEffects FromData(Func<string, ParameterPrior?> given)
    {
        var basis = FixedBasis.Of(columns.Order, columns.Arrange(), simd, columns.Counts);
        RequireModerateValues(basis);

        double rows = columns.Observations;
        var defaults = new DefaultCoefficientPriors(columns, basis, rows, scale);
        ParameterPrior[] priors =
        [
            .. columns.Names.Select((name, j) => given(name) ?? defaults.OfColumn(j)),
            .. _thresholdNames.Select((name, k) => given(name) ?? defaults.OfThreshold(name, _thresholdStarts[k])),
        ];
        double[] means = _intercept < 0 ? [] : SmallMatrix.Vector(columns.Width, k => basis.Gram[_intercept, k] / rows);

        basis.Balance(PriorRows(priors, means), 1 / (scale.Spread * scale.Spread));
        string[] aliased = [.. basis.Aliased.Select(j => columns.Names[j])];
        return Assemble(priors, new CoefficientBasis(means, StepsOf(basis)), basis.Slots, aliased);
    }

    /// <summary>Takes the priors and the basis of an earlier fit of the same rows.</summary>
    public FixedEffects FromSettled(Func<string, ParameterPrior> priorOf, CoefficientBasis basis)
    {
        List<Slot> slots = [.. columns.Arrange().Select(term => term.Slot)];
        basis.Recombine(columns.Order, slots, new BlockScratch(Backend.Managed(simd)));
        return Assemble([.. columns.Names.Concat(_thresholdNames).Select(priorOf)], basis, slots, aliased: []);
    }

    private static double MeanOf(ParameterPrior normal) => normal.Prior.Arguments[0];

    private static double SdOf(ParameterPrior normal) => normal.Prior.Arguments[1];

    private static (int Column, double Weight)[] NonZeros(double[] row) =>
        [.. row.Index().Where(entry => entry.Item != 0)];

    /// <summary>A column's last step leaves it a slot of its own, unless it vanished.</summary>
    private static BasisStep[] StepsOf(FixedBasis basis)
    {
        var steps = new BasisStep[basis.Steps.Count];
        HashSet<int> survivors = [.. basis.Slots.Where(slot => slot.Index.IsEmpty).Select(slot => slot.First)];
        for (int s = steps.Length - 1; s >= 0; s--)
        {
            (int column, double[] weights) = basis.Steps[s];
            steps[s] = new BasisStep(column, weights, Vanishes: survivors.Add(column));
        }

        return steps;
    }

    private void RequireModerateValues(FixedBasis basis)
    {
        for (int j = 0; j < _count; j++)
        {
            if (basis.Gram[j, j] is not (0 or (> 1e-200 and < 1e200)))
            {
                throw new InputException(
                    $"the values of '{columns.Names[j]}' are too extreme to square; change its units"
                );
            }
        }
    }

    /// <summary>
    /// Each column's prior says that rᵀβ has unit variance, with r = eⱼ / sd, or x̄ / sd if it is centred.
    /// </summary>
    private double[][] PriorRows(ParameterPrior[] priors, double[] means)
    {
        double[][] rows = new double[_count][];
        for (int j = 0; j < _count; j++)
        {
            double sd = SdOf(priors[j]);
            rows[j] = Array.ConvertAll(priors[j].IsCentred ? means : columns.Unit(j), weight => weight / sd);
        }

        return rows;
    }

    /// <summary>The prior mean of β. A centred intercept's own mean is that of x̄ᵀβ.</summary>
    private double[] PriorMean(ParameterPrior[] priors, double[] means)
    {
        double[] mean = SmallMatrix.Vector(columns.Width, j => j < _count ? MeanOf(priors[j]) : 0);
        if (priors.Take(_count).Any(prior => prior.IsCentred))
            mean[_intercept] -= Enumerable.Range(0, _count).Sum(k => k == _intercept ? 0 : means[k] * mean[k]);
        return mean;
    }

    private FixedEffects Assemble(
        ParameterPrior[] priors,
        CoefficientBasis basis,
        IEnumerable<Slot> slots,
        string[] aliased
    )
    {
        double[] InBasis(double[] row) => basis.Transform(row)[.._count];

        List<double[]> priorRows = [.. PriorRows(priors, basis.Means).Select(InBasis)];
        double[] mean = basis.FromCoefficients(PriorMean(priors, basis.Means))[.._count];
        List<(int, double)[]> rowsOfT = [];
        for (int j = 0; j < _count; j++)
            rowsOfT.Add(NonZeros(basis.Transform(columns.Unit(j))));

        for (int k = 0; k < _thresholdNames.Length; k++)
        {
            // τ = w − (the intercept that the columns' centring implies). A centred prior is on τ − x̄ᵀβ.
            double[] ThresholdLess(double[] level) =>
                [.. InBasis(level).Select(weight => -weight), .. new double[k], 1];

            ParameterPrior prior = priors[_count + k];
            double[] row = ThresholdLess(prior.IsCentred ? basis.Means : columns.Unit(_intercept));
            rowsOfT.Add(NonZeros(ThresholdLess(columns.Unit(_intercept))));
            priorRows.Add([.. row.Select(weight => weight / SdOf(prior))]);
            mean = [.. mean, MeanOf(prior) - mean.Dot(row)];
        }

        double[] average = SmallMatrix.Vector(columns.Width, j => j == _intercept ? scale.Centre : 0);
        double logDeterminant = -2 * priors.Sum(prior => Math.Log(SdOf(prior)));
        return new FixedEffects
        {
            Names = [.. columns.Names, .. _thresholdNames],
            Priors = priors,
            Aliased = aliased,
            Basis = basis,
            Columns = _count,
            Slots = [.. slots.Where(slot => slot.First < _count)],
            Prior = new ConstantPrior(SmallMatrix.SumOfSquares(mean.Length, priorRows), logDeterminant, mean),
            Scores = [.. priorRows.Select(row => new PriorScore(NonZeros(row), row.Dot(mean[..row.Length])))],
            Start = [.. basis.FromCoefficients(average)[.._count], .. _thresholdStarts],
            RowsOfT = [.. rowsOfT],
        };
    }
}
