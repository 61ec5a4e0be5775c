using Elgm.Models;
using Elgm.Numerics;

namespace Elgm.Inference;

/// <summary>
/// A function of w whose posterior mean is the error in the Laplace approximation's gradient in θ. By Fisher's identity,
/// ∂ log p(y | θ) = E[∂f] + ½∂log|Q|. By Stein's, E[∇f·u + div u] = 0 may be added for any field u. With u = ∂ŵ − ½Σ(∂H)x,
/// which is how the Gaussian itself moves with θ, the sum has no variance where the Gaussian is exact.
/// </summary>
internal sealed class SlopeError
{
    // The step of a difference, in units of θ.
    private const double Step = 1e-6;

    private readonly ExactConditional _exact;
    private readonly double[,] _jacobian;
    private readonly Direction[] _directions;

    public SlopeError(ExactConditional exact, double[] theta)
    {
        (_exact, _jacobian) = (exact, exact.Problem.Space.Jacobian(theta));
        (double[] curvature, double[] unused) = (new double[exact.Pattern.Count], new double[exact.Centre.Length]);
        if (theta.Length > 0)
            exact.Likelihood.Expand(exact.Laplace.Mode, unused, curvature);
        _directions =
        [
            .. exact.Problem.Space.Free.Select(
                (h, j) => Along(h, Step * Math.Sqrt(_jacobian.Row(j).Dot(_jacobian.Row(j))), curvature, unused)
            ),
        ];
    }

    public double[] At(Chain.State state)
    {
        (double[] u, double[] pull) = (state.W.Plus(-1, _exact.Problem.Field.Mean), state.Residual.Plus(-1, state.X));
        double likelihood = state.Value - _exact.Prior.Expand(state.W, new double[u.Length], []);
        double[] natural = Array.ConvertAll(_directions, direction =>
            direction.Constant
            + _exact.Simd.Dot(state.Gradient, direction.ModeSlope)
            - _exact.Pattern.Form(direction.Curvature, pull, state.X) / 2
            + (
                direction.Moved is null
                    ? -_exact.Pattern.Form(direction.Precision, u, u) / 2
                    : (direction.Moved.Expand(state.W, new double[u.Length], []) - likelihood) / direction.Step
            )
        );
        return SmallMatrix.Vector(natural.Length, j => _jacobian.Column(j).Dot(natural));
    }

    /// <summary>Stein's identity holds whatever stands for ∂H, so a forward difference serves.</summary>
    private Direction Along(int hyperparameter, double step, double[] unmoved, double[] unused)
    {
        (int own, double[] slope, LikelihoodPass? moved) = (
            _exact.Problem.Field.Hyperparameters,
            _exact.Laplace.ModeSlopes[hyperparameter],
            null
        );
        (double[] precision, double[] curvature, double constant) = (
            [],
            new double[unmoved.Length],
            -_exact.Laplace.Gradient[hyperparameter]
        );
        if (hyperparameter >= own)
        {
            double[] values = _exact.Hyperparameters[own..];
            values[hyperparameter - own] += step;
            step = values[hyperparameter - own] - _exact.Hyperparameters[hyperparameter];
            (moved = _exact.Problem.Likelihood.NewPass(_exact.Backend)).Threads = _exact.Likelihood.Threads;
            moved.Set(values);
        }
        else
        {
            constant += _exact.Prior.WriteDerivative(hyperparameter, precision = new double[unmoved.Length]) / 2;
        }

        (moved ?? _exact.Likelihood).Expand(_exact.Laplace.Mode.Plus(step, slope), unused, curvature);
        _exact.Simd.AddScaled(-1, unmoved, curvature);
        _exact.Simd.Scale(1 / step, curvature);
        _exact.Simd.AddScaled(1, precision, curvature);
        return new(
            constant - _exact.Simd.Dot(_exact.Covariance, curvature) / 2,
            slope,
            curvature,
            precision,
            moved,
            step
        );
    }

    /// <summary>What one hyperparameter needs: ∂ŵ, ∂H, and either ∂Q or the likelihood a step on.</summary>
    private sealed record Direction(
        double Constant,
        double[] ModeSlope,
        double[] Curvature,
        double[] Precision,
        LikelihoodPass? Moved,
        double Step
    );
}
