using Elgm.Inference;
using Elgm.Results;

namespace Elgm.Predicting;

/// <summary>The posterior of each new row on the scale of the link: a mixture of normals over the nodes.</summary>
internal sealed class RowMixtures
{
    // The lightest nodes, up to this weight in all, change no summary's fifth digit and are often most of the grid.
    private const double Negligible = 1e-6;

    private readonly double[] _weights;
    private readonly (double[] Mean, double[] Variance)[] _moments;

    public RowMixtures(FittedModel fitted, NewDesign design, int rows, CancellationToken cancellation)
    {
        double skipped = 0;
        Node[] nodes = [.. fitted.Approximation.Nodes.OrderBy(node => node.Weight).SkipWhile(node => (skipped += node.Weight) < Negligible)];
        double bytes = 2.0 * sizeof(double) * rows * nodes.Length, total = nodes.Sum(node => node.Weight);
        if (bytes > 1e9 && bytes > GC.GetGCMemoryInfo().TotalAvailableMemoryBytes * 0.75)
            throw new InputException($"{Wording.Count(rows, "row")} at {Wording.Count(nodes.Length, "node")} would take {Wording.Rounded(bytes / 1e9)} GB; predict fewer rows at a time");
        _weights = [.. nodes.Select(node => node.Weight / total)];

        // New rows may pair latent values that no fitted row did, so H is analysed again with those pairs in it.
        Problem problem = fitted.Model.Compile(fitted.Options, design.Declare);
        using var engine = new Engine(problem, fitted.Options, cancellation);
        _moments = engine.Map(nodes.Length, (n, laplace) =>
        {
            fitted.Approximation.Revisit(nodes[n], problem.Space, laplace);
            return design.Moments(problem.Space.Values(nodes[n].Theta), nodes[n].Mean, laplace.Invert(), problem.Likelihood.Pattern, cancellation);
        });
    }

    public NormalMixture this[int row] => new([.. _moments.Select((node, n) => (_weights[n], node.Mean[row], Math.Sqrt(Math.Max(0, node.Variance[row]))))]);
}
