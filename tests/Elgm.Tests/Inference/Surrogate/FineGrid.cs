using Elgm.Inference;
using Elgm.Models;
using Elgm.Numerics;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.Interpolation;

namespace Elgm.Tests;

/// <summary>A posterior by brute force: the Laplace approximation at every point of a wide, even grid of θ.</summary>
internal sealed class FineGrid
{
    private readonly Problem _problem;
    private readonly double[][] _axes;
    private readonly SurfacePoint[] _points;
    private readonly double[] _weights;

    /// <param name="model">A model whose hyperparameters are each a function of one coordinate.</param>
    /// <param name="fit">Its fit, which only says where to look.</param>
    /// <param name="steps">The points along each axis.</param>
    public FineGrid(Model model, Posterior fit, int steps)
    {
        _problem = model.Compile(new());
        _axes = [.. Enumerable.Range(0, _problem.Space.Dimension).Select(j => Axis(fit, j, steps))];
        IEnumerable<double[]> places =
        [
            [],
        ];
        foreach (double[] axis in _axes)
            places = [.. places.SelectMany(place => axis.Select(theta => (double[])[.. place, theta]))];

        using var engine = new Engine(_problem, new(), default);
        var surface = new Surface(engine, Strategy.Corrected);
        SurfacePoint middle = surface.At([.. _axes.Select(axis => axis[steps / 2])], null, Tolerance.Tight)!;
        _points = [.. surface.AtNodes([.. places], middle, Wanted.Moments).OfType<SurfacePoint>()];

        double top = _points.Max(point => point.Value);
        double total = _points.Sum(point => Math.Exp(point.Value - top));
        _weights = [.. _points.Select(point => Math.Exp(point.Value - top) / total)];
        LogEvidence = top + Math.Log(total) + _axes.Sum(axis => Math.Log(axis[1] - axis[0]));
    }

    public double LogEvidence { get; }

    /// <summary>The mean and sd of a latent value.</summary>
    public (double Mean, double Sd) Latent(int index)
    {
        double mean = Expect(point => point.Moments!.Mean[index]);
        double square = Expect(point => Math.Pow(point.Moments!.Mean[index], 2) + Math.Pow(point.Moments.Sd[index], 2));
        return (mean, Math.Sqrt(square - mean * mean));
    }

    /// <summary>How far a value lies above a quantile of a latent value, by one step of Newton's method.</summary>
    public double LatentExcess(int index, double value, double probability)
    {
        double below = Expect(point => Normal.CDF(point.Moments!.Mean[index], point.Moments.Sd[index], value));
        double density = Expect(point => Normal.PDF(point.Moments!.Mean[index], point.Moments.Sd[index], value));
        return (below - probability) / density;
    }

    /// <summary>The mean and sd of a hyperparameter.</summary>
    public (double Mean, double Sd) Hyper(int j)
    {
        double mean = Expect(point => Natural(j, point.Theta[j]));
        return (mean, Math.Sqrt(Expect(point => Math.Pow(Natural(j, point.Theta[j]) - mean, 2))));
    }

    /// <summary>A quantile of a hyperparameter, from a spline through the logarithm of its marginal density.</summary>
    public double Quantile(int j, double probability)
    {
        const int Pieces = 20_000;
        double[] axis = _axes[j];
        double[] masses = Array.ConvertAll(axis, theta => Expect(point => point.Theta[j] == theta ? 1 : 0));
        var logDensity = CubicSpline.InterpolateNaturalSorted(axis, [.. masses.Select(mass => Math.Log(mass + 1e-30))]);
        double[] places = SmallMatrix.Vector(Pieces, k => axis[0] + (axis[^1] - axis[0]) * (k + 0.5) / Pieces);
        double[] heights = Array.ConvertAll(places, theta => Math.Exp(logDensity.Interpolate(theta)));

        double left = probability * heights.Sum();
        int piece = heights.TakeWhile(height => (left -= height) > 0).Count();
        return Natural(j, places[piece]);
    }

    private double[] Axis(Posterior fit, int j, int steps)
    {
        Marginal marginal = fit[_problem.Space.NameOf(j)];
        Transform transform = _problem.Space.TransformOf(j);
        double low = transform.ToTheta(marginal.Quantile(0.001));
        double high = transform.ToTheta(marginal.Quantile(0.999));
        double margin = (high - low) / 4;
        return SmallMatrix.Vector(steps, k => low - margin + (high - low + 2 * margin) * k / (steps - 1));
    }

    private double Natural(int j, double theta) => _problem.Space.TransformOf(j).ValueAt(theta);

    private double Expect(Func<SurfacePoint, double> quantity) =>
        _points.Zip(_weights, (point, weight) => weight * quantity(point)).Sum();
}
