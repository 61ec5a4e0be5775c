using Elgm.Inference;
using Elgm.Models;
using Elgm.Numerics;
using Elgm.Posteriors;
using OxyPlot;

namespace Elgm.Reports;

/// <summary>One response beside replicates from the posterior, on a sample of its observations.</summary>
internal sealed class PredictiveCheck
{
    private const int MostObservations = 2000,
        Curves = 30;

    private readonly ObservedRows _rows;
    private readonly int[] _shown;

    private PredictiveCheck(ObservedRows rows)
    {
        (var stream, int count) = (new RandomStream(0, 0), rows.Likelihood.Observations);
        (_rows, _shown) = (
            rows,
            count <= MostObservations
                ? [.. Enumerable.Range(0, count)]
                :
                [
                    .. Enumerable
                        .Range(0, MostObservations)
                        .Select(k => (int)((k + stream.NextUniform()) * count / MostObservations)),
                ]
        );
    }

    /// <summary>Null if the response cannot be drawn, or is censored and so unlike its replicates.</summary>
    public static PredictiveCheck? Of(FittedModel fitted, ResponseStructure response) =>
        response.Likelihood is AggregatedLikelihood or RowLikelihood { IsCensored: false, Family.IsCustom: false }
            ? new(new(fitted.Model.Structure, fitted.Problem, response, fitted.Options.ResolvedBackend.Simd))
            : null;

    public double[] Replicate(FieldDraw draw, RandomStream stream) => _rows.Simulate(draw, stream, _shown);

    public void AddTo(Page page, string prefix, double[][] replicates)
    {
        double[] observed = [.. _shown.Select(row => _rows.Likelihood.Interval(row).Lower)];
        string sample =
            _shown.Length < _rows.Likelihood.Observations
                ? $", in a sample of {Wording.Count(_shown.Length, "observation")}"
                : "";
        page.Figure(
            $"{prefix}the response's distribution (black), and that of {Curves} replicates{sample}",
            Charts.Draw(
                [
                    .. replicates[..Curves].Select(replicate => Charts.Line(Steps(replicate), Charts.Faint, 1)),
                    Charts.Line(Steps(observed), OxyColors.Black),
                ],
                490,
                300
            )
        );

        // Half the replicates sort the observations into bins, and the other half give each bin's band.
        (double[][] sorting, double[][] others, int count) = (
            replicates[..(replicates.Length / 2)],
            replicates[(replicates.Length / 2)..],
            Math.Clamp(_shown.Length / 5, 1, 20)
        );
        int[][] bins =
        [
            .. Enumerable
                .Range(0, _shown.Length)
                .OrderBy(k => sorting.Average(replicate => replicate[k]))
                .Index()
                .GroupBy(
                    entry => entry.Index * count / _shown.Length,
                    (_, bin) => bin.Select(entry => entry.Item).ToArray()
                ),
        ];
        Estimate[] bands =
        [
            .. bins.Select(
                (bin, b) =>
                    Summary.OfSample([.. others.Select(replicate => bin.Average(k => replicate[k]))]) is var own
                        ? new Estimate(b + 1, own.Mean, own.Q025, own.Q975)
                        : default
            ),
        ];
        page.Figure(
            $"{prefix}the mean response (black) in bins from the lowest prediction to the highest, and the replicates' 95% band",
            Charts.Draw(
                [
                    Charts.Area(bands),
                    Charts.Dots(bins.Select((bin, b) => (b + 1.0, bin.Average(k => observed[k]))), OxyColors.Black),
                ],
                490,
                300
            )
        );
    }

    /// <summary>The distribution function, at no more than some two hundred values.</summary>
    private static IEnumerable<(double, double)> Steps(double[] values)
    {
        double[] sorted = [.. values.Order()];
        (double Value, double Share)[] tops =
        [
            .. sorted
                .Index()
                .Where(entry => entry.Index + 1 == sorted.Length || sorted[entry.Index + 1] > entry.Item)
                .Select(entry => (entry.Item, (entry.Index + 1.0) / sorted.Length)),
        ];
        tops = [.. tops.Where((_, k) => (tops.Length - 1 - k) % (1 + tops.Length / 200) == 0)];
        return tops.SelectMany(
            (top, k) => new[] { (top.Value, k == 0 ? 0 : tops[k - 1].Share), (top.Value, top.Share) }
        );
    }
}
