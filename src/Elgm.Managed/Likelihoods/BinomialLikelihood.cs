using System.Runtime.CompilerServices;
using Elgm.Design;
using Elgm.Runtime;
using MathNet.Numerics;

namespace Elgm.Likelihoods;

/// <summary>Successes and failures with probability g⁻¹(η); a Bernoulli row is one of either. Merged rows add them up.</summary>
internal sealed class BinomialLikelihood : RowLikelihood
{
    private readonly ReadOnlyMemory<double> _successes, _failures;
    private readonly double _logCoefficients;
    private readonly ConditionalWeakTable<RowOrder, Tuple<double[], double[]>> _totals = [];

    public BinomialLikelihood(Family family, Response[] columns)
        : base(family, columns[0].Rows)
    {
        _successes = columns[0].Values;
        if (columns.Length == 1)
        {
            columns[0].Require(y => y * (1 - y) == 0, "a Bernoulli response is 0 or 1; for counts, use the binomial family with cbind(successes, failures)");
            return;
        }

        columns[1].Require(y => y >= 0, "failures cannot be negative: the successes exceed the trials");
        Warnings = [.. columns[0].RequireCounts().Concat(columns[1].RequireCounts()).Take(1)];
        _failures = columns[1].Values;
        for (int i = 0; i < Observations; i++)
        {
            (double s, double f) = (_successes.Span[i], _failures.Span[i]);
            if (s > 0 && f > 0)
                _logCoefficients += SpecialFunctions.GammaLn(s + f + 1) - SpecialFunctions.GammaLn(s + 1) - SpecialFunctions.GammaLn(f + 1);
        }
    }

    internal override PredictorScale Scale(int predictor, ReadOnlySpan<double> offset)
    {
        double successes = Numbers.Total(_successes.Span);
        double trials = _failures.IsEmpty ? Observations : successes + Numbers.Total(_failures.Span);
        return new(Family.Link.ToPredictor((successes + 0.5) / (trials + 1)) - Numbers.Mean(offset), 1);
    }

    internal override (double[] FromBelow, double[] FromAbove)? Resistance(RowOrder order) => Totals(order);

    internal override RowDensities Densities(RowOrder order)
    {
        (double[] successes, double[] failures) = Totals(order);
        RowDensity[] density =
        [
            Family.Link switch
            {
                Link.Probit => RowDensity.Of(default(ProbitFormula), successes, failures, _logCoefficients),
                Link.Cloglog => RowDensity.Of(default(CloglogFormula), successes, failures, _logCoefficients),
                _ => RowDensity.Of(default(LogitFormula), successes, failures, _logCoefficients),
            },
        ];
        return _ => density;
    }

    /// <summary>Kept while the order lives, since the warnings and the density both ask.</summary>
    private (double[] Successes, double[] Failures) Totals(RowOrder order) => _totals.GetValue(order, _ =>
    {
        double[] successes = order.Sum(_successes.Span), failures = _failures.IsEmpty ? LongArray.Unset<double>(successes.Length) : order.Sum(_failures.Span);
        for (int row = 0; _failures.IsEmpty && row < failures.Length; row++)
            failures[row] = order.Counts[row] - successes[row];
        return Tuple.Create(successes, failures);
    }).ToValueTuple();
}
