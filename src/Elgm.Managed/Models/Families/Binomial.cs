using System.Runtime.CompilerServices;
using Elgm.Execution;
using Elgm.Numerics;
using static Elgm.Numerics.Recorded;
using static MathNet.Numerics.SpecialFunctions;

namespace Elgm.Models;

/// <summary>Successes and failures with probability g⁻¹(η); a Bernoulli row is one of either.</summary>
internal sealed class Binomial(string name = "binomial", ResponseForm form = ResponseForm.Trials)
    : Distribution(name, form, BinaryLinks)
{
    // Kept while an order lives, since the warnings and the density both ask.
    private static readonly ConditionalWeakTable<RowOrder, PredictorBounds> KnownTotals = [];

    public static Link[] BinaryLinks => [Link.Logit, Link.Probit, Link.Cloglog];

    public override string[] Check(Response[] y)
    {
        Response successes = y[0];
        if (y.Length == 1)
        {
            successes.Require(
                value => value is 0 or 1,
                "a Bernoulli response is 0 or 1; for counts, use the binomial family with cbind(successes, failures), "
                    + "or with a proportion and weights(trials)"
            );
            return [];
        }

        Response failures = y[1];
        failures.Require(value => value >= 0, "failures cannot be negative: the successes exceed the trials");
        string[] warnings = [.. successes.RequireCounts().Concat(failures.RequireCounts()).Take(1)];
        if (!LookLikeTrials(failures, successes))
            return warnings;
        return
        [
            .. warnings,
            $"'{failures.Name}' is the same in every row, but is taken as the failures; "
                + $"if it is the trials, write cbind({successes.Name}, {failures.Name} - {successes.Name})",
        ];
    }

    public override PredictorScale Scale(ResponseData data, int predictor, ReadOnlySpan<double> offset)
    {
        double successes = data.Total(data.Y.Values.Span);
        double trials = data.Columns.Length == 1 ? data.Count() : successes + data.Total(data.Columns[1].Values.Span);
        return PredictorScale.OfShare(data.Link, successes, trials, data.Mean(offset));
    }

    /// <summary>The successes and the failures of merged rows.</summary>
    public override PredictorBounds BoundingResponses(Response[] y, RowOrder order) =>
        KnownTotals.GetValue(order, _ => Totals(y, order));

    public override Recorded LogDensity(Row<Recorded> row)
    {
        (Recorded logP, Recorded logQ) = row.Link.LogProbabilities(row.Eta[0]);
        Recorded successes = row.Y[0];
        Recorded failures = row.Y.Length == 1 ? 1 - successes : row.Y[1];
        return successes * logP + failures * logQ + LogChoose(successes, failures);
    }

    public override double Draw(Row<double> row, RandomStream random) => random.NextBinomial(row.Y[0], Mean(row));

    public override bool HasClosedForm(Link link) => link.Function().Binomial is not null;

    public override RowDensities ClosedForm(Link link, Response[] y, RowOrder order)
    {
        (double[] successes, double[] failures) = BoundingResponses(y, order);
        double constant = y.Length == 1 ? 0 : TotalLogChoose(y[0].Values.Span, y[1].Values.Span);
        RowDensity[] density = [link.Function().Binomial!(successes, failures, constant)];
        return _ => density;
    }

    /// <summary>
    /// Failures are seldom constant while the successes vary and never exceed them, but trials often are.
    /// </summary>
    private static bool LookLikeTrials(Response failures, Response successes)
    {
        const int FewestRows = 8;
        if (failures.Column.Varies() || !successes.Column.Varies() || failures.Column.Count() < FewestRows)
            return false;
        return successes.Column.Range().High <= failures.Column.Range().High;
    }

    private static Recorded LogChoose(Recorded successes, Recorded failures) =>
        LogGamma(successes + failures + 1) - LogGamma(successes + 1) - LogGamma(failures + 1);

    private static PredictorBounds Totals(Response[] y, RowOrder order)
    {
        double[] successes = order.Sum(y[0].Values.Span);
        if (y.Length == 2)
            return new(successes, order.Sum(y[1].Values.Span));

        double[] trials = order.Counts;
        double[] failures = LongArray.Unset<double>(successes.Length);
        for (int row = 0; row < failures.Length; row++)
            failures[row] = trials[row] - successes[row];
        return new(successes, failures);
    }

    private static double TotalLogChoose(ReadOnlySpan<double> successes, ReadOnlySpan<double> failures)
    {
        double total = 0;
        for (int i = 0; i < successes.Length; i++)
        {
            if (successes[i] > 0 && failures[i] > 0)
                total += GammaLn(successes[i] + failures[i] + 1) - GammaLn(successes[i] + 1) - GammaLn(failures[i] + 1);
        }

        return total;
    }
}
