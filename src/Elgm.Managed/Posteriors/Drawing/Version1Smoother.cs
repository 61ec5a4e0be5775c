using Elgm.Inference;
using Elgm.Numerics;
using MathNet.Numerics;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.Interpolation;

namespace Elgm.Posteriors;

/// <summary>
/// How θ is drawn for a fit that was saved in format 1, which has no <see cref="DrawCells"/> and must keep its draws. A
/// drawn node is shrunk towards the mean, and normal noise restores the covariance (Liu and West, 2001). Each coordinate's
/// rank in that mixture then goes through its own quantile function.
/// </summary>
internal sealed class Version1Smoother
{
    private const int TablePoints = 400;

    private readonly CoordinateDensity[] _densities;
    private readonly double[] _mean;
    private readonly double[,] _noise;
    private readonly double _shrinkage;

    // For each coordinate, the normal score of a value's rank in the mixture, which is nearly linear in the value.
    private readonly LinearSpline[] _scores;

    public Version1Smoother(Approximation approximation)
    {
        // Gauss-Hermite nodes lie about π/√k sds apart, and noise of a third of that fills the gaps.
        double width = Math.Min(1, Math.PI / 3 / Math.Sqrt(approximation.Record.Points));
        Node[] nodes = approximation.Nodes;
        _densities = approximation.Coordinates;
        _mean = SmallMatrix.Vector(_densities.Length, j => nodes.Sum(node => node.Weight * node.Theta[j]));
        _shrinkage = Math.Sqrt(1 - width * width);
        _noise = NoiseRoot(approximation, width);
        _scores = [.. _mean.Select((_, j) => Scores(nodes, j))];
    }

    public double[] Draw(double[] node, RandomStream stream)
    {
        double[] noise = _noise.Times(SmallMatrix.Vector(_mean.Length, _ => stream.NextNormal()));
        double Rank(int j) => Normal.CDF(0, 1, _scores[j].Interpolate(Shrunk(node, j) + noise[j]));
        return SmallMatrix.Vector(_mean.Length, j => _densities[j].Curve.Quantile(Rank(j)));
    }

    /// <summary>A direction in which the rule has one point gets all its spread from the noise.</summary>
    private double[,] NoiseRoot(Approximation approximation, double width)
    {
        int size = _mean.Length;
        double Spread(int i, int j) =>
            approximation.Nodes.Sum(node => node.Weight * (node.Theta[i] - _mean[i]) * (node.Theta[j] - _mean[j]));

        var rule = new RuleChoice(approximation.Record.Rule, approximation.Record.Points);
        (Ellipsoid axes, int leading) = rule.Orient(approximation.Peak.Spread);
        double[,] unresolved = SmallMatrix.SumOfSquares(size, axes.Axes[leading..]);
        double[,] whole = axes.Covariance();
        return SmallMatrix.Of(size, (i, j) => width * width * Spread(i, j) + unresolved[i, j]).Root()
            ?? SmallMatrix.Of(size, (i, j) => width * width * whole[i, j]).Root()!;
    }

    private double Shrunk(double[] node, int j) => double.Lerp(_mean[j], node[j], _shrinkage);

    private LinearSpline Scores(Node[] nodes, int j)
    {
        const double Rare = 1e-12;
        double sd = Math.Sqrt(_noise.Row(j).Dot(_noise.Row(j)));
        Node[] parts = [.. nodes.Where(node => node.Weight > Rare)];
        double[] centres = Array.ConvertAll(parts, node => Shrunk(node.Theta, j));
        double Score(double value)
        {
            double below = parts.Select((node, n) => node.Weight * Normal.CDF(centres[n], sd, value)).Sum();
            return Normal.InvCDF(0, 1, Math.Clamp(below, Rare, 1 - Rare));
        }

        double[] values = Generate.LinearSpaced(TablePoints, centres.Min() - 6 * sd, centres.Max() + 6 * sd);
        return LinearSpline.InterpolateSorted(values, Array.ConvertAll(values, Score));
    }
}
