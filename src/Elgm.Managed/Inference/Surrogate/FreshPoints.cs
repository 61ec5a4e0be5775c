using System.Runtime.CompilerServices;
using Elgm.Numerics;

namespace Elgm.Inference;

/// <summary>
/// Chooses where to check a surrogate: at draws from its own posterior that are far from every point tried so far. Half
/// are typical draws, and half are sought among many, which finds the tails that the summaries rest on. A long
/// upper tail is also filled in evenly, since a small error there moves a limit far.
/// </summary>
internal sealed class FreshPoints
{
    // The draws that the tails are sought among, and the typical draws for each that is wanted.
    private const int Many = 1024;
    private const int TypicalPerPoint = 6;

    // The surrogate's error is taken to grow as this power of the squared distance from the nearest point.
    private const double Growth = 2;

    private readonly WeightedSample _sample;
    private readonly int[] _candidates;
    private readonly double[][] _places;
    private readonly double[] _nearest;

    private FreshPoints(WeightedSample sample, int[] candidates, double[][] places)
    {
        _sample = sample;
        _candidates = candidates;
        _places = places;
        _nearest = [.. candidates.Select(_ => double.PositiveInfinity)];
    }

    public static double[][] Choose(
        int count,
        WeightedSample sample,
        CoordinateDensity[] densities,
        Surrogate surrogate,
        IReadOnlyList<double[]> tried,
        Simd simd
    )
    {
        double[][] Places(IReadOnlyList<double[]> thetas)
        {
            double[][] byCoordinate = Lanewise.ByCoordinate(thetas, densities.Length);
            return surrogate.Metric.Places(surrogate.Trend.Warped(byCoordinate, 0, byCoordinate[0].Length), simd);
        }

        int many = Math.Min(Many, sample.Count);
        int[] candidates = [.. Enumerable.Range(0, many), .. sample.Resample(TypicalPerPoint * count)];
        var choice = new FreshPoints(
            sample,
            candidates,
            Places([.. candidates.Select(draw => Lanewise.Point(sample.Theta, draw))])
        );
        double[][] triedPlaces = Places(tried);
        for (int k = 0; k < tried.Count; k++)
            choice.Avoid(Lanewise.Point(triedPlaces, k));

        List<double[]> chosen = [];
        foreach (int draw in InLongTails(sample, many, densities, tried).Take(count / 2))
            chosen.Add(choice.Take(draw, [1]));

        double[] influence = Influence(sample, many, densities);
        double[] equal = [.. candidates[many..].Select(_ => 1.0)];
        while (chosen.Count < count)
            chosen.Add((count - chosen.Count) % 2 == 0 ? choice.Take(0, influence) : choice.Take(many, equal));
        return [.. chosen];
    }

    /// <summary>For each long upper tail that has a wide gap between the points tried, one of the first draws that lies in it.</summary>
    private static IEnumerable<int> InLongTails(
        WeightedSample sample,
        int count,
        CoordinateDensity[] densities,
        IReadOnlyList<double[]> tried
    )
    {
        // A tail is long if the upper limit is this many times as far from the median as the lower.
        const double Long = 3;
        const double WideShareOfTail = 0.2;
        static double Lopsidedness(CoordinateDensity density) =>
            (density.Quantile(0.975) - density.Quantile(0.5)) / (density.Quantile(0.5) - density.Quantile(0.025));

        foreach (int j in Enumerable.Range(0, densities.Length).Where(j => Lopsidedness(densities[j]) > Long))
        {
            double[] thetas = sample.Theta[j];
            double low = densities[j].Curve.Quantile(0.95);
            double high = densities[j].Curve.Quantile(0.998);
            double Gap(int draw) =>
                thetas[draw] < low || thetas[draw] > high ? 0 : tried.Min(theta => Math.Abs(theta[j] - thetas[draw]));

            int best = Enumerable.Range(0, count).MaxBy(Gap);
            if (Gap(best) > WideShareOfTail * (high - low))
                yield return best;
        }
    }

    /// <summary>How much each of the first draws bears on the summaries: its weight, and more if it is many sds out on a natural scale.</summary>
    private static double[] Influence(WeightedSample sample, int count, CoordinateDensity[] densities)
    {
        double[] squares = new double[count];
        foreach ((int j, CoordinateDensity density) in densities.Index())
        {
            (double mean, double sd) = density.Moments();
            for (int i = 0; i < count; i++)
            {
                double score = (density.Transform.ValueAt(sample.Theta[j][i]) - mean) / sd;
                squares[i] = Math.Max(squares[i], double.IsFinite(score) ? score * score : 0);
            }
        }

        return SmallMatrix.Vector(count, i => sample.Weights[i] * (1 + squares[i] / 4));
    }

    /// <summary>The best of a run of candidates, each of which has some influence.</summary>
    private double[] Take(int first, double[] influence)
    {
        int best =
            first
            + Enumerable.Range(0, influence.Length).MaxBy(k => influence[k] * Math.Pow(_nearest[first + k], Growth));
        Avoid(Lanewise.Point(_places, best));
        return Lanewise.Point(_sample.Theta, _candidates[best]);
    }

    [MethodImpl(Hot)]
    private void Avoid(double[] place)
    {
        for (int k = 0; k < _nearest.Length; k++)
        {
            double square = 0;
            for (int j = 0; j < place.Length; j++)
                square += (_places[j][k] - place[j]) * (_places[j][k] - place[j]);
            if (square < _nearest[k])
                _nearest[k] = square;
        }
    }
}
