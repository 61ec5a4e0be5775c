using Elgm.Inference;
using Elgm.Numerics;
using MathNet.Numerics;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.Interpolation;

namespace Elgm.Posteriors;

/// <summary>
/// Turns a drawn node into a draw of θ that has the traced densities and not a few spikes. The node is shrunk towards
/// the mean and normal noise restores the covariance (Liu and West, 2001), which keeps θ's dependence on the latent
/// field and on itself. Each coordinate's rank in that mixture then goes through its own quantile function.
/// </summary>
internal sealed class ThetaSmoother
{
    private const int TablePoints = 400;

    private readonly CoordinateDensity[] _densities;
    private readonly double[] _mean;
    private readonly double[,] _noise;
    private readonly double _shrinkage;

    // For each coordinate, the normal score of a value's rank in the mixture, which is nearly linear in the value.
    private readonly LinearSpline[] _scores;

    public ThetaSmoother(Approximation approximation)
    {
        (Node[] nodes, _densities) = (approximation.Nodes, approximation.Coordinates);
        int size = _densities.Length;
        _mean = SmallMatrix.Vector(size, j => nodes.Sum(node => node.Weight * node.Theta[j]));

        // Gauss-Hermite nodes lie about π/√k sds apart, and noise of a third of that fills the gaps.
        double width = Math.Min(1, Math.PI / 3 / Math.Sqrt(approximation.Record.Points));
        double[,] spread = SmallMatrix.Of(size, (i, j) =>
            nodes.Sum(node => node.Weight * (node.Theta[i] - _mean[i]) * (node.Theta[j] - _mean[j]))
        );

        // A direction in which the rule has one point gets all its spread from the noise.
        (Frame frame, int leading) = new RuleChoice(approximation.Record.Rule, approximation.Record.Points).Orient(
            approximation.Peak.Frame
        );
        double[,] unresolved = SmallMatrix.SumOfSquares(size, frame.Axes[leading..]),
            whole = frame.Covariance(size);
        _shrinkage = Math.Sqrt(1 - width * width);
        _noise = SmallMatrix.Of(size, (i, j) => width * width * spread[i, j] + unresolved[i, j]).Root()
            ?? SmallMatrix.Of(size, (i, j) => width * width * whole[i, j]).Root()!;
        _scores = [.. _mean.Select((_, j) => Scores(nodes, j))];
    }

    public double[] Draw(Node node, RandomStream stream)
    {
        double[] noise = _noise.Times(SmallMatrix.Vector(_mean.Length, _ => stream.NextNormal()));
        return SmallMatrix.Vector(_mean.Length, j =>
            _densities[j].Curve.Quantile(Normal.CDF(0, 1, _scores[j].Interpolate(Shrunk(node, j) + noise[j])))
        );
    }

    private double Shrunk(Node node, int j) => double.Lerp(_mean[j], node.Theta[j], _shrinkage);

    private LinearSpline Scores(Node[] nodes, int j)
    {
        const double Rare = 1e-12;
        double sd = Math.Sqrt(_noise.Row(j).Dot(_noise.Row(j)));
        (double Centre, double Weight)[] parts =
        [
            .. nodes.Where(node => node.Weight > Rare).Select(node => (Shrunk(node, j), node.Weight)),
        ];
        double[] values = Generate.LinearSpaced(
            TablePoints,
            parts.Min(part => part.Centre) - 6 * sd,
            parts.Max(part => part.Centre) + 6 * sd
        );
        return LinearSpline.InterpolateSorted(
            values,
            Array.ConvertAll(values, value =>
                Normal.InvCDF(
                    0,
                    1,
                    Math.Clamp(parts.Sum(part => part.Weight * Normal.CDF(part.Centre, sd, value)), Rare, 1 - Rare)
                )
            )
        );
    }
}
