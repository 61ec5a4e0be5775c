using Elgm.Execution;
using Elgm.Inference;
using Elgm.Models;

namespace Elgm.Posteriors;

/// <summary>The posterior of each new row on the scale of the link: a mixture over the nodes.</summary>
internal sealed class RowMixtures
{
    // Each node, with the rows' marginals in place of the latent values'.
    private readonly Node[] _nodes;

    public RowMixtures(FittedModel fitted, NewDesign design, int rows, CancellationToken cancellation)
    {
        (Approximation approximation, Node[] nodes) = (fitted.Approximation, Mixture.Heavy(fitted.Approximation.Nodes));
        MemoryBudget.Require(
            3.0 * sizeof(double) * rows * nodes.Length,
            $"{Wording.Count(rows, "row")} at {Wording.Count(nodes.Length, "node")}",
            "predict fewer rows at a time"
        );

        // New rows may pair latent values that no fitted row did, so H is analysed again with those pairs in it.
        Problem problem = fitted.Model.Compile(fitted.Options, design.Declare);
        using var engine = new Engine(problem, fitted.Options, cancellation);
        Node AtRows(Node node, double[] latent, double[] covariance)
        {
            (double[] mean, double[] variance) = design.Moments(
                problem.Space.Values(node.Theta),
                latent,
                covariance,
                problem.Likelihood.Pattern,
                cancellation
            );
            return new(
                node.Theta,
                node.Weight,
                mean,
                Array.ConvertAll(variance, value => Math.Sqrt(Math.Max(0, value)))
            );
        }

        if (approximation.Anchors is not { } anchors)
        {
            _nodes = engine.Map(nodes.Length, (n, laplace) =>
            {
                approximation.Revisit(nodes[n].Theta, problem.Space, laplace);
                return AtRows(nodes[n], nodes[n].Mean, laplace.Invert());
            });
            return;
        }

        Node Gaussian(Node node, Target target) => AtRows(node, target.Reported(target.Centre), target.Covariance);
        Shape[] shapes = engine.Map(anchors.All.Length, (a, laplace) =>
        {
            Target target = approximation.Reopen(anchors.All[a].Theta, problem.Space, laplace);
            return anchors.ShapeAt(
                a,
                target,
                design.Change(target.Hyperparameters),
                Gaussian(new(anchors.All[a].Theta, 0, [], []), target).Sd
            );
        });
        _nodes = engine.Map(nodes.Length, (n, laplace) =>
            anchors.Reshape(
                Gaussian(nodes[n], approximation.Reopen(nodes[n].Theta, problem.Space, laplace)),
                shapes,
                engine.Plan.Backend.Simd
            )
        );
    }

    public LineMixture this[int row] => LineMixture.Of(_nodes, row);
}
