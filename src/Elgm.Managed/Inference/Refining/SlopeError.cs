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

    private readonly Target _target;
    private readonly double[,] _jacobian;
    private readonly Direction[] _directions;

    public SlopeError(Target target, double[] theta)
    {
        (_target, _jacobian) = (target, target.Problem.Space.Jacobian(theta));
        (double[] curvature, double[] unused) = (new double[target.Pattern.Count], new double[target.Centre.Length]);
        if (theta.Length > 0)
            target.Likelihood.Expand(target.Laplace.Mode, unused, curvature);
        _directions =
        [
            .. target.Problem.Space.Free.Select(
                (h, j) => Along(h, Step * Math.Sqrt(_jacobian.Row(j).Dot(_jacobian.Row(j))), curvature, unused)
            ),
        ];
    }

    public double[] At(Chain.State state)
    {
        (double[] u, double[] pull) = (state.W.Plus(-1, _target.Problem.Field.Mean), state.Residual.Plus(-1, state.X));
        double likelihood = state.Value - _target.Prior.Expand(state.W, new double[u.Length], []);
        double[] natural = Array.ConvertAll(_directions, direction =>
            direction.Constant
            + _target.Simd.Dot(state.Gradient, direction.ModeSlope)
            - _target.Pattern.Form(direction.Curvature, pull, state.X) / 2
            + (
                direction.Moved is null
                    ? -_target.Pattern.Form(direction.Precision, u, u) / 2
                    : (direction.Moved.Expand(state.W, new double[u.Length], []) - likelihood) / direction.Step
            )
        );
        return SmallMatrix.Vector(natural.Length, j => _jacobian.Column(j).Dot(natural));
    }

    /// <summary>Stein's identity holds whatever stands for ∂H, so a forward difference serves.</summary>
    private Direction Along(int hyperparameter, double step, double[] unmoved, double[] unused)
    {
        (int own, double[] slope, LikelihoodPass? moved) = (
            _target.Problem.Field.Hyperparameters,
            _target.Laplace.ModeSlopes[hyperparameter],
            null
        );
        (double[] precision, double[] curvature, double constant) = (
            [],
            new double[unmoved.Length],
            -_target.Laplace.Gradient[hyperparameter]
        );
        if (hyperparameter >= own)
        {
            double[] values = _target.Hyperparameters[own..];
            values[hyperparameter - own] += step;
            step = values[hyperparameter - own] - _target.Hyperparameters[hyperparameter];
            (moved = _target.Problem.Likelihood.NewPass(_target.Backend)).Threads = _target.Likelihood.Threads;
            moved.Set(values);
        }
        else
        {
            constant += _target.Prior.WriteDerivative(hyperparameter, precision = new double[unmoved.Length]) / 2;
        }

        (moved ?? _target.Likelihood).Expand(_target.Laplace.Mode.Plus(step, slope), unused, curvature);
        _target.Simd.AddScaled(-1, unmoved, curvature);
        _target.Simd.Scale(1 / step, curvature);
        _target.Simd.AddScaled(1, precision, curvature);
        return new(
            constant - _target.Simd.Dot(_target.Covariance, curvature) / 2,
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
