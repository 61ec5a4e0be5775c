using Elgm.Inference;
using Elgm.Models;
using Elgm.Numerics;
using Elgm.Posteriors;
using OxyPlot;
using OxyPlot.Series;

namespace Elgm.Reports;

/// <summary>One response beside replicates from the posterior, on a sample of its observations.</summary>
/// <param name="prefix">What its captions start with.</param>
/// <param name="rows">Its observations.</param>
/// <param name="shown">Those in the sample.</param>
internal sealed class PredictiveCheck(string prefix, ObservedRows rows, int[] shown)
{
    private const int MostObservations = 2000;
    private const int Curves = 30;
    private const int MostSteps = 200;
    private const int MostBins = 20;
    private const int FewestInBin = 5;
    private const double Height = 300;

    /// <summary>There is none for a response that cannot be drawn, or is censored and so unlike its replicates.</summary>
    public static IEnumerable<PredictiveCheck> AllOf(FittedModel fitted)
    {
        ModelStructure model = fitted.Model.Structure;
        foreach (ResponseStructure response in model.Responses.Where(HasReplicates))
        {
            var rows = new ObservedRows(model, fitted.Problem, response, fitted.Options.ResolvedBackend.Simd);
            string prefix = response.Name == "" ? "" : $"{response.Name}: ";
            yield return new PredictiveCheck(prefix, rows, StratifiedSample(rows.Likelihood.Observations));
        }
    }

    public double[] Replicate(FieldDraw draw, RandomStream stream) => rows.Simulate(draw, stream, shown);

    public void AddTo(Page page, double[][] replicates)
    {
        double[] observed = [.. shown.Select(row => rows.Likelihood.Interval(row).Lower)];
        bool isSample = shown.Length < rows.Likelihood.Observations;
        string sample = isSample ? $", in a sample of {Wording.Count(shown.Length, "observation")}" : "";
        page.Figure(
            $"{prefix}the response's distribution (black), and that of {Curves} replicates{sample}",
            Distributions(observed, replicates[..Curves])
        );
        page.Figure(
            $"{prefix}the mean response (black) in bins from the lowest prediction to the highest, "
                + "and the replicates' 95% band",
            BinnedMeans(observed, replicates)
        );
    }

    private static bool HasReplicates(ResponseStructure response) =>
        response.Likelihood is AggregatedLikelihood or RowLikelihood { IsCensored: false, Family.IsCustom: false };

    private static int[] StratifiedSample(int count)
    {
        if (count <= MostObservations)
            return [.. Enumerable.Range(0, count)];
        var stream = new RandomStream(0, 0);
        int[] sample = new int[MostObservations];
        for (int k = 0; k < sample.Length; k++)
            sample[k] = (int)((k + stream.NextUniform()) * count / MostObservations);
        return sample;
    }

    private static string Distributions(double[] observed, double[][] replicates)
    {
        IEnumerable<Series> faint = replicates.Select(own => Charts.Line(Steps(own), Charts.Faint, thickness: 1));
        return new Chart([.. faint, Charts.Line(Steps(observed), OxyColors.Black)]).ToSvg(Page.HalfWidth, Height);
    }

    /// <summary>Half the replicates sort the observations into bins, and the other half give each bin's band.</summary>
    private static string BinnedMeans(double[] observed, double[][] replicates)
    {
        int half = replicates.Length / 2;
        List<Estimate> bands = [];
        List<(double, double)> means = [];
        foreach ((int b, int[] bin) in Bins(observed.Length, replicates[..half]).Index())
        {
            var band = Summary.OfSample([.. replicates[half..].Select(replicate => bin.Average(k => replicate[k]))]);
            bands.Add(new Estimate(b + 1, band.Mean, band.Q025, band.Q975));
            means.Add((b + 1, bin.Average(k => observed[k])));
        }

        return new Chart(Charts.Area([.. bands]), Charts.Dots(means, OxyColors.Black)).ToSvg(Page.HalfWidth, Height);
    }

    /// <summary>The observations in groups of equal size, from the lowest mean replicate to the highest.</summary>
    private static IEnumerable<int[]> Bins(int observations, double[][] replicates)
    {
        int bins = Math.Clamp(observations / FewestInBin, 1, MostBins);
        int[] sorted = [.. Enumerable.Range(0, observations).OrderBy(k => replicates.Average(own => own[k]))];
        int Start(int bin) => (bin * observations + bins - 1) / bins;
        return Enumerable.Range(0, bins).Select(bin => sorted[Start(bin)..Start(bin + 1)]);
    }

    /// <summary>The corners of the empirical distribution function, thinned from its top down.</summary>
    private static IEnumerable<(double X, double Y)> Steps(double[] values)
    {
        double[] sorted = [.. values.Order()];
        List<(double Value, double Share)> tops = [];
        for (int k = 0; k < sorted.Length; k++)
        {
            if (k + 1 == sorted.Length || sorted[k + 1] > sorted[k])
                tops.Add((sorted[k], (k + 1.0) / sorted.Length));
        }

        int stride = 1 + tops.Count / MostSteps;
        double below = 0;
        for (int k = (tops.Count - 1) % stride; k < tops.Count; k += stride)
        {
            yield return (tops[k].Value, below);
            yield return tops[k];
            below = tops[k].Share;
        }
    }
}
