using Elgm.Models;
using Elgm.Numerics;

namespace Elgm.Inference;

/// <summary>
/// Fits a <see cref="Trend"/> to gradients. The slope in θⱼ involves only that coordinate's curve and products, so each
/// coordinate has a small regression of its own, and the cost stays low with a hundred of them.
/// </summary>
internal sealed class TrendFit(
    IReadOnlyList<Observation> observations,
    HyperSpace space,
    double[] centre,
    Engine engine
)
{
    // Where a warp may level off, measured outwards from the mode.
    private static readonly double[] Knees = [4, 2.8, 2, 1.3, 0.6, 0, -0.7, -1.5];

    // Penalties on a bend of the trend, and on the cubic term by which a warp is judged.
    private const double BendPenalty = 1e-4;
    private const double CubicPenalty = 0.3;

    private readonly Simd _simd = engine.Plan.Backend.Simd;
    private readonly double[] _weights = [.. observations.Select(observation => observation.Weight)];
    private readonly double[][] _thetas =
    [
        .. centre.Select((_, j) => observations.Select(own => own.Theta[j]).ToArray()),
    ];
    private readonly double[][] _slopes =
    [
        .. centre.Select((_, j) => observations.Select(own => own.Gradient[j]).ToArray()),
    ];

    /// <summary>Fits with an earlier trend's warps, chooses each warp afresh by what the others explain, and fits again.</summary>
    public Trend Run(Trend? earlier)
    {
        Warp[] warps = earlier?.Warps ?? [.. centre.Select(_ => Warp.None)];
        Trend first = With([.. warps.Select((warp, j) => Adjusted(warp, j))]);
        double[][] x = Warped(first.Warps);
        return With(ForEachCoordinate(j => ChooseWarp(j, first.Warps[j], FromOthers(first.Products[j], x))));
    }

    private static double[] Times(double[] a, double[] b) => SmallMatrix.Vector(a.Length, i => a[i] * b[i]);

    private T[] ForEachCoordinate<T>(Func<int, T> job)
    {
        var results = new T[centre.Length];
        engine.Share(results.Length, j => results[j] = job(j));
        return results;
    }

    /// <summary>A warp that knows how far the points in the bulk reach, and is standardised on them.</summary>
    private Warp Adjusted(Warp warp, int j)
    {
        // A likelihood that levels off downwards is believed to go on so for a little way.
        const double LowMargin = 0.5;
        double[] inBulk = [.. _thetas[j].Where((_, i) => observations[i].IsInBulk)];
        var explored = new Interval(inBulk.Min() - LowMargin, inBulk.Max());
        return (warp with { Explored = explored }).Standardised(_thetas[j], _weights);
    }

    private double[][] Warped(Warp[] warps) => [.. warps.Select((warp, j) => warp.Map(_thetas[j]))];

    /// <summary>Σₖ hⱼₖxₖ at each point.</summary>
    private double[] FromOthers(double[] products, double[][] x)
    {
        double[] sum = new double[_weights.Length];
        for (int k = 0; k < x.Length; k++)
            _simd.AddScaled(products[k], x[k], sum);
        return sum;
    }

    private Trend With(Warp[] warps)
    {
        double[][] x = Warped(warps);
        double[][] warpSlopes = [.. warps.Select((warp, j) => Array.ConvertAll(_thetas[j], warp.Slope))];
        double[][] CurveColumns(int j) =>
            [
                .. Enumerable
                    .Range(0, Trend.CurveTerms)
                    .Select(term =>
                        SmallMatrix.Vector(_weights.Length, i => warpSlopes[j][i] * Trend.TermSlope(term, x[j][i]))
                    ),
            ];

        // ∂f/∂θⱼ = (dxⱼ/dθⱼ) (the curve's slope + Σₖ hⱼₖxₖ)
        double[] penalties = [0, 0, BendPenalty, BendPenalty, BendPenalty, .. new double[x.Length]];
        Regression Alone(int j)
        {
            double[][] others =
            [
                .. x.Select((values, k) => k == j ? new double[values.Length] : Times(warpSlopes[j], values)),
            ];
            return Regression.Of([.. CurveColumns(j), .. others], _slopes[j], _weights, penalties, _simd);
        }

        double[][] products = Reconciled(ForEachCoordinate(Alone), warpSlopes);
        double[] Curve(int j)
        {
            double[] rest = _slopes[j].Plus(-1, Times(warpSlopes[j], FromOthers(products[j], x)));
            return Regression.Of(CurveColumns(j), rest, _weights, penalties, _simd).Coefficients;
        }

        return new(warps, ForEachCoordinate(Curve), products);
    }

    /// <summary>Two regressions estimate each hⱼₖ, and the one that fits better has more say.</summary>
    private double[][] Reconciled(Regression[] fits, double[][] warpSlopes)
    {
        double[] variances = SmallMatrix.Vector(fits.Length, j =>
            1e-12 + Math.Max(0, fits[j].Loss) / _weights.Dot(Times(warpSlopes[j], warpSlopes[j]))
        );
        double Estimate(int j, int k) => fits[j].Coefficients[Trend.CurveTerms + k];
        double Pooled(int j, int k) =>
            (Estimate(j, k) * variances[k] + Estimate(k, j) * variances[j]) / (variances[j] + variances[k]);
        return [.. fits.Select((_, j) => SmallMatrix.Vector(fits.Length, k => k == j ? 0 : Pooled(j, k)))];
    }

    /// <summary>The warp in which the coordinate's curve is nearest to a parabola: first its floor, and then its ceiling.</summary>
    private Warp ChooseWarp(int j, Warp earlier, double[] fromOthers)
    {
        // Only where the hyperparameter's range has an end, or it grows as exp θ, can the likelihood level off.
        Transform transform = space.TransformOf(j);
        if (transform.Support == Interval.Line)
            return Adjusted(earlier, j);

        double[] powers = transform.IsExponential ? [1, 2] : [1];
        Warp Best(IEnumerable<Warp> candidates) =>
            candidates.Select(warp => Adjusted(warp, j)).MinBy(warp => Misfit(j, warp, fromOthers))!;

        IEnumerable<Warp> floors = Knees.SelectMany(knee =>
            powers.Select(power => new Warp(centre[j] - knee, power, earlier.Ceiling))
        );
        Warp floored = Best(floors.Prepend(Warp.None with { Ceiling = earlier.Ceiling }));
        IEnumerable<double> ceilings = Knees.Select(knee => centre[j] + knee).Prepend(double.PositiveInfinity);
        return Best(ceilings.Select(ceiling => floored with { Ceiling = ceiling }));
    }

    private double Misfit(int j, Warp warp, double[] fromOthers)
    {
        double[] slope = Array.ConvertAll(_thetas[j], warp.Slope);
        double[] x = warp.Map(_thetas[j]);
        double[] cubic = SmallMatrix.Vector(x.Length, i => slope[i] * (x[i] * x[i] - 1));
        double[][] columns = [slope, Times(slope, x), Times(slope, fromOthers), cubic];
        return Regression.Of(columns, _slopes[j], _weights, [0, 0, 0, CubicPenalty], _simd).Loss;
    }
}
