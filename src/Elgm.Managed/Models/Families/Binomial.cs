using System.Runtime.CompilerServices;
using Elgm.Execution;
using Elgm.Numerics;
using MathNet.Numerics;
using static Elgm.Numerics.Recorded;

namespace Elgm.Models;

/// <summary>Successes and failures with probability g⁻¹(η); a Bernoulli row is one of either.</summary>
internal sealed class Binomial(string name, ResponseForm form) : Distribution(name, form, BinaryLinks)
{
    // Kept while an order lives, since the warnings and the density both ask.
    private static readonly ConditionalWeakTable<RowOrder, Tuple<double[], double[]>> KnownTotals = [];

    public static Link[] BinaryLinks => [Link.Logit, Link.Probit, Link.Cloglog];

    public override bool HasClosedForm => true;

    public static Recorded LogChoose(Recorded successes, Recorded failures) =>
        LogGamma(successes + failures + 1) - LogGamma(successes + 1) - LogGamma(failures + 1);

    public override string[] Check(Response[] y)
    {
        if (y.Length == 1)
        {
            y[0]
                .Require(
                    value => value * (1 - value) == 0,
                    "a Bernoulli response is 0 or 1; for counts, use the binomial family with cbind(successes, failures)"
                );
            return [];
        }

        y[1].Require(value => value >= 0, "failures cannot be negative: the successes exceed the trials");
        return [.. y[0].RequireCounts().Concat(y[1].RequireCounts()).Take(1)];
    }

    public override PredictorScale Scale(Link link, int predictor, Response[] y, ReadOnlySpan<double> offset)
    {
        double successes = Numbers.Total(y[0].Values.Span),
            trials = y.Length == 1 ? y[0].Rows : successes + Numbers.Total(y[1].Values.Span);
        return new(
            link.ToPredictor((y[0].Shards.Total(successes) + 0.5) / (y[0].Shards.Total(trials) + 1))
                - y[0].Shards.Mean(offset),
            1
        );
    }

    public override Recorded LogDensity(Row<Recorded> row)
    {
        ((Recorded logP, Recorded logQ), Recorded failures) = (
            row.Link.LogProbabilities(row.Eta[0]),
            row.Y.Length == 1 ? 1 - row.Y[0] : row.Y[1]
        );
        return row.Y[0] * logP + failures * logQ + LogChoose(row.Y[0], failures);
    }

    public override double Draw(Row<double> row, RandomStream random) => random.NextBinomial(row.Y[0], Mean(row));

    /// <summary>The successes and the failures of merged rows.</summary>
    public override (double[] FromBelow, double[] FromAbove)? BoundingResponses(Response[] y, RowOrder order) =>
        KnownTotals
            .GetValue(order, _ =>
            {
                double[] successes = order.Sum(y[0].Values.Span),
                    failures = y.Length == 1 ? LongArray.Unset<double>(successes.Length) : order.Sum(y[1].Values.Span);
                for (int row = 0; y.Length == 1 && row < failures.Length; row++)
                    failures[row] = order.Counts[row] - successes[row];
                return Tuple.Create(successes, failures);
            })
            .ToValueTuple();

    public override RowDensities ClosedForm(Link link, Response[] y, RowOrder order)
    {
        ((double[] successes, double[] failures), double constant) = (BoundingResponses(y, order)!.Value, 0);
        for (int i = 0; y.Length == 2 && i < y[0].Rows; i++)
        {
            (double s, double f) = (y[0].Values.Span[i], y[1].Values.Span[i]);
            constant +=
                s > 0 && f > 0
                    ? SpecialFunctions.GammaLn(s + f + 1)
                        - SpecialFunctions.GammaLn(s + 1)
                        - SpecialFunctions.GammaLn(f + 1)
                    : 0;
        }

        RowDensity[] density =
        [
            link switch
            {
                Link.Probit => RowDensity.Of(default(ProbitFormula), successes, failures, constant),
                Link.Cloglog => RowDensity.Of(default(CloglogFormula), successes, failures, constant),
                _ => RowDensity.Of(default(LogitFormula), successes, failures, constant),
            },
        ];
        return _ => density;
    }
}
