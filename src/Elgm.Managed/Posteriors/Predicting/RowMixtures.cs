using Elgm.Execution;
using Elgm.Inference;
using Elgm.Models;

namespace Elgm.Posteriors;

/// <summary>The posterior of each new row on the scale of the link: a mixture over the nodes.</summary>
/// <param name="nodes">Each node, with the rows' marginals in place of the latent values'.</param>
internal sealed class RowMixtures(Node[] nodes)
{
    public LineMixture this[int row] => LineMixture.Of(nodes, row);

    public static RowMixtures Of(FittedModel fitted, NewDesign design, int rows, CancellationToken cancellation)
    {
        Node[] heavy = Mixture.Heavy(fitted.Approximation.Nodes);
        MemoryBudget.Require(
            3.0 * sizeof(double) * rows * heavy.Length,
            $"{Wording.Count(rows, "row")} at {Wording.Count(heavy.Length, "node")}",
            "predict fewer rows at a time"
        );

        // New rows may pair latent values that no fitted row did, so H is analysed again with those pairs in it.
        Problem problem = fitted.Model.Compile(fitted.Options, design.Declare);
        using var engine = new Engine(problem, fitted.Options, cancellation);
        var projector = new Projector(fitted.Approximation, design, engine, cancellation);
        return new(
            fitted.Approximation.Anchors is { } anchors ? projector.Refined(heavy, anchors) : projector.Gaussian(heavy)
        );
    }

    /// <summary>Turns nodes of the latent field into nodes of the rows.</summary>
    private sealed class Projector(
        Approximation approximation,
        NewDesign design,
        Engine engine,
        CancellationToken cancellation
    )
    {
        private HyperSpace Space => engine.Problem.Space;

        public Node[] Gaussian(Node[] nodes)
        {
            Node Project(int n, Laplace laplace)
            {
                approximation.Revisit(nodes[n].Theta, Space, laplace);
                return AtRows(nodes[n].Theta, nodes[n].Weight, nodes[n].Mean, laplace.Invert());
            }

            return engine.Map(nodes.Length, Project);
        }

        /// <summary>The anchors' chains are run again, to learn the rows' shapes.</summary>
        public Node[] Refined(Node[] nodes, Anchors anchors)
        {
            Shape ShapeAt(int a, Laplace laplace)
            {
                ExactConditional exact = approximation.Reopen(anchors.All[a].Theta, Space, laplace);
                double[] sd = AtRows(anchors.All[a].Theta, 0, exact.Reported(exact.Centre), exact.Covariance).Sd;
                return anchors.ShapeAt(a, exact, design.Change(exact.Hyperparameters), sd);
            }

            Shape[] shapes = engine.Map(anchors.All.Length, ShapeAt);
            Node Project(int n, Laplace laplace)
            {
                ExactConditional exact = approximation.Reopen(nodes[n].Theta, Space, laplace);
                Node gaussian = AtRows(nodes[n].Theta, nodes[n].Weight, exact.Reported(exact.Centre), exact.Covariance);
                return anchors.Reshape(gaussian, shapes, engine.Plan.Backend.Simd);
            }

            return engine.Map(nodes.Length, Project);
        }

        private Node AtRows(double[] theta, double weight, double[] latent, double[] covariance)
        {
            (double[] mean, double[] variance) = design.Moments(
                Space.Values(theta),
                latent,
                covariance,
                engine.Problem.Likelihood.Pattern,
                cancellation
            );
            return new(theta, weight, mean, Array.ConvertAll(variance, value => Math.Sqrt(Math.Max(0, value))));
        }
    }
}
