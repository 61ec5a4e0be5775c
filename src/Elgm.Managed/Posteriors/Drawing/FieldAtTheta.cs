using Elgm.Inference;
using Elgm.Models;
using Elgm.Numerics;

namespace Elgm.Posteriors;

/// <summary>The latent field's posterior at one θ, ready to draw from. It borrows a <see cref="Laplace"/> workspace.</summary>
/// <param name="Theta">That θ.</param>
/// <param name="Draw">Gives a draw, as it is reported.</param>
/// <param name="Slopes">The derivative of the mode in each coordinate of θ, as it is reported; none at a node.</param>
internal sealed record FieldAtTheta(double[] Theta, Func<RandomStream, double[]> Draw, double[][] Slopes)
{
    public static FieldAtTheta Of(ThetaDraw theta, FittedModel fitted, Laplace laplace)
    {
        if (theta.Node is { } node)
            return AtNode(node, fitted, laplace);

        // Where the approximation fails or has a pole, the nearest node speaks for it.
        return Between(theta.Shared, fitted, laplace)
            ?? AtNode(Nearest(theta.Shared, fitted.Approximation), fitted, laplace);
    }

    /// <summary>A draw, moved to go with a θ nearby: w + (dŵ/dθ) Δθ.</summary>
    public double[] MoveTo(double[] theta, double[] latent)
    {
        for (int j = 0; j < Slopes.Length; j++)
            Simd.OneLane.AddScaled(theta[j] - Theta[j], Slopes[j], latent);
        return latent;
    }

    private static Node Nearest(double[] theta, Approximation approximation)
    {
        double[] deviations = approximation.Peak.Deviations;
        double Distance(Node node) => deviations.Select((sd, j) => Math.Pow((node.Theta[j] - theta[j]) / sd, 2)).Sum();
        return approximation.Nodes.MinBy(Distance)!;
    }

    private static FieldAtTheta AtNode(Node node, FittedModel fitted, Laplace laplace)
    {
        Approximation approximation = fitted.Approximation;
        if (approximation.Anchors is { } anchors)
            return new(
                node.Theta,
                Chains(approximation.Reopen(node.Theta, fitted.Problem.Space, laplace), anchors.StepsAt(node.Theta)),
                []
            );

        approximation.Revisit(node.Theta, fitted.Problem.Space, laplace);
        return new(node.Theta, Gaussian(node.Mean, laplace), []);
    }

    private static FieldAtTheta? Between(double[] theta, FittedModel fitted, Laplace laplace)
    {
        Problem problem = fitted.Problem;
        double[] guess = fitted.Approximation.Guess(problem.Space, theta);
        if (laplace.Open(problem.Space.Values(theta), guess) is not { Laplace.IsNearPole: false } exact)
            return null;

        // dŵ/dθⱼ = Σᵢ (dŵ/dxᵢ)(dxᵢ/dθⱼ), over the free hyperparameters x.
        double[,] jacobian = problem.Space.Jacobian(theta);
        double[] Slope(int j)
        {
            double[] slope = new double[problem.Size];
            for (int i = 0; i < theta.Length; i++)
            {
                if (jacobian[i, j] != 0)
                    Simd.OneLane.AddScaled(jacobian[i, j], exact.Laplace.ModeSlopes[problem.Space.Free[i]], slope);
            }

            return exact.Reported(slope);
        }

        Func<RandomStream, double[]> draw = fitted.Approximation.Anchors is { } anchors
            ? Chains(exact, anchors.StepsAt(theta))
            : Gaussian(exact.Reported(exact.Centre), laplace);
        return new(theta, draw, [.. theta.Select((_, j) => Slope(j))]);
    }

    /// <summary>mean + L⁻ᵀz, with LLᵀ = H.</summary>
    private static Func<RandomStream, double[]> Gaussian(double[] mean, Laplace laplace) =>
        stream =>
        {
            double[] deviation = SmallMatrix.Vector(laplace.Normals, _ => stream.NextNormal());
            laplace.Colour(deviation);
            return mean.Plus(1, deviation);
        };

    /// <summary>Each draw is the end of a short chain of its own, so the draws are independent.</summary>
    private static Func<RandomStream, double[]> Chains(ExactConditional exact, int steps) =>
        stream =>
        {
            var chain = new Chain(exact, stream, steps);
            chain.Settle();
            return exact.Reported(chain.Now.W);
        };
}
