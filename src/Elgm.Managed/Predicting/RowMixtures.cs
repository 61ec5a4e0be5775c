using Elgm.Calculus;
using Elgm.Inference;
using Elgm.Quadrature;
using Elgm.Results;

namespace Elgm.Predicting;

/// <summary>The posterior of each new row on the scale of the link: a mixture of normals over the nodes.</summary>
internal sealed class RowMixtures
{
    // The lightest nodes, up to this weight in all, change no summary's fifth digit and are often most of the grid.
    private const double Negligible = 1e-6;

    private static readonly GaussHermite Pieces = new(9);

    private readonly double[] _weights;

    // By node, and then by sum: the predictor alone, or for a zero-inflated mean η, zi and η + zi.
    private readonly (double[] Mean, double[] Variance)[][] _moments;

    public RowMixtures(FittedModel fitted, PredictorSum[] sums, int rows, CancellationToken cancellation)
    {
        double skipped = 0;
        Node[] nodes = [.. fitted.Approximation.Nodes.OrderBy(node => node.Weight).SkipWhile(node => (skipped += node.Weight) < Negligible)];
        double bytes = 2.0 * sizeof(double) * rows * nodes.Length * sums.Length, total = nodes.Sum(node => node.Weight);
        if (bytes > 1e9 && bytes > GC.GetGCMemoryInfo().TotalAvailableMemoryBytes * 0.75)
            throw new InputException($"{Wording.Count(rows, "row")} at {Wording.Count(nodes.Length, "node")} would take {Wording.Rounded(bytes / 1e9)} GB; predict fewer rows at a time");
        _weights = [.. nodes.Select(node => node.Weight / total)];

        // New rows may pair latent values that no fitted row did, so H is analysed again with those pairs in it.
        Problem problem = fitted.Model.Compile(fitted.Options, builder => Array.ForEach(sums, sum => sum.Declare(builder)));
        Array.ForEach(sums, sum => sum.Locate(problem.Likelihood.Pattern));
        using var engine = new Engine(problem, fitted.Options, cancellation);
        _moments = engine.Map(nodes.Length, (n, laplace) =>
        {
            fitted.Approximation.Revisit(nodes[n], problem.Space, laplace);
            (double[] hyperparameters, double[] covariance) = (problem.Space.Values(nodes[n].Theta), laplace.Invert());
            return Array.ConvertAll(sums, sum => sum.Moments(hyperparameters, nodes[n].Mean, covariance, problem.Likelihood.Pattern, cancellation));
        });
    }

    public NormalMixture this[int row] => new(_moments[0].Length == 1
        ? [.. _moments.Select((node, n) => (_weights[n], node[0].Mean[row], Math.Sqrt(Math.Max(0, node[0].Variance[row]))))]
        : [.. _moments.SelectMany((node, n) => ZeroInflated(_weights[n], node, row))]);

    /// <summary>
    /// The log mean η − softplus(zi) is not normal. So zi is split into narrower normals, centred on quadrature nodes,
    /// over each of which the softplus is nearly straight.
    /// </summary>
    private static IEnumerable<(double, double, double)> ZeroInflated(double weight, (double[] Mean, double[] Variance)[] node, int row)
    {
        const double Narrow = 0.4;
        double sd = Math.Sqrt(Math.Max(0, node[1].Variance[row])), covariance = (node[2].Variance[row] - node[0].Variance[row] - node[1].Variance[row]) / 2;
        double slope = sd > 0 ? covariance / sd : 0, independent = Math.Max(0, node[0].Variance[row] - slope * slope);
        return Pieces.Nodes.Select((point, q) =>
        {
            double z = Math.Sqrt(1 - Narrow * Narrow) * point;
            Taylor<Scalar> loss = Smooth.Softplus<Scalar>(node[1].Mean[row] + sd * z);
            double mean = node[0].Mean[row] + slope * z - loss.Value.Sum() - loss.Second.Sum() * Math.Pow(Narrow * sd, 2) / 2;
            return (weight * Math.Exp(Pieces.LogWeights[q]), mean, Math.Sqrt(independent + Math.Pow(Narrow * (slope - loss.First.Sum() * sd), 2)));
        });
    }
}
