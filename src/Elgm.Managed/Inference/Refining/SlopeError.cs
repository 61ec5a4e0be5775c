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
        _exact = exact;
        _jacobian = exact.Problem.Space.Jacobian(theta);
        double[] atMode = theta.Length > 0 ? CurvatureAt(exact.Likelihood, exact.Laplace.Mode) : [];
        _directions = [.. exact.Problem.Space.Free.Select((free, j) => Along(free, NaturalStep(j), atMode))];
    }

    /// <summary>∂H along the mode, in the jth free hyperparameter on its natural scale.</summary>
    public double[] CurvatureSlope(int j) => _directions[j].CurvatureSlope;

    /// <summary>The function's value at a point of a chain, for each coordinate of θ.</summary>
    public double[] At(Chain.State state)
    {
        double[] fromPriorMean = state.W.Plus(-1, _exact.Problem.Field.Mean);
        double[] sigmaGradient = state.Residual.Plus(-1, state.X);
        double[] unusedGradient = new double[state.W.Length];
        double[] priorGradient = new double[state.W.Length];
        double logLikelihood = state.Value - _exact.Prior.Expand(state.W, priorGradient, []);

        // ∂f + ∇f·∂ŵ. In one of the prior's hyperparameters ∂f = −½(w − μ)ᵀ ∂Q (w − μ).
        double OfPrior(Direction direction) =>
            _exact.Simd.Dot(state.Gradient, direction.ModeSlope)
            - _exact.Pattern.Form(direction.PrecisionSlope, fromPriorMean, fromPriorMean) / 2;

        // In one of the likelihood's, the two parts may be huge and cancel, so ℓ is differenced along both at once.
        double OfLikelihood(Direction direction, LikelihoodPass moved)
        {
            double ahead = moved.Expand(state.W.Plus(direction.Step, direction.ModeSlope), unusedGradient, []);
            return (ahead - logLikelihood) / direction.Step + _exact.Simd.Dot(priorGradient, direction.ModeSlope);
        }

        // constant − ½(Σ∇f)ᵀ ∂H x + ∂f + ∇f·∂ŵ
        double ErrorAlong(Direction direction) =>
            direction.Constant
            - _exact.Pattern.Form(direction.CurvatureSlope, sigmaGradient, state.X) / 2
            + (direction.Moved is { } moved ? OfLikelihood(direction, moved) : OfPrior(direction));

        // The chain rule takes these from the natural scale to θ.
        double[] natural = Array.ConvertAll(_directions, ErrorAlong);
        return SmallMatrix.Vector(natural.Length, j => _jacobian.Column(j).Dot(natural));
    }

    /// <summary>How far a step in θ moves the jth free hyperparameter on its natural scale.</summary>
    private double NaturalStep(int j)
    {
        double[] slopes = _jacobian.Row(j);
        return Step * Math.Sqrt(slopes.Dot(slopes));
    }

    /// <summary>The prior's hyperparameters come first, and then the likelihood's.</summary>
    private Direction Along(int hyperparameter, double step, double[] curvatureAtMode)
    {
        double[] modeSlope = _exact.Laplace.ModeSlopes[hyperparameter];
        double constant = -_exact.Laplace.Gradient[hyperparameter];
        double[] precisionSlope = [];
        LikelihoodPass? moved = null;
        if (hyperparameter < _exact.Problem.Field.Hyperparameters)
        {
            // ½ ∂log|Q|
            precisionSlope = new double[_exact.Pattern.Count];
            constant += _exact.Prior.WriteDerivative(hyperparameter, precisionSlope) / 2;
        }
        else
        {
            // The step becomes the one that rounding leaves.
            double value = _exact.Hyperparameters[hyperparameter];
            double movedValue = value + step;
            step = movedValue - value;
            moved = LikelihoodWith(hyperparameter, movedValue);
        }

        // ∂H = ∂Q + ∂(ZᵀCZ). Stein's identity holds whatever stands for it, so a forward difference serves.
        double[] curvatureSlope = CurvatureAt(moved ?? _exact.Likelihood, _exact.Laplace.Mode.Plus(step, modeSlope));
        _exact.Simd.AddScaled(-1, curvatureAtMode, curvatureSlope);
        _exact.Simd.Scale(1 / step, curvatureSlope);
        _exact.Simd.AddScaled(1, precisionSlope, curvatureSlope);

        // div u = −½ tr(Σ ∂H)
        constant -= _exact.Simd.Dot(_exact.Covariance, curvatureSlope) / 2;
        return new(constant, modeSlope, curvatureSlope, precisionSlope, moved, step);
    }

    /// <summary>A new pass, with one of the likelihood's hyperparameters changed.</summary>
    private LikelihoodPass LikelihoodWith(int hyperparameter, double value)
    {
        double[] values = [.. _exact.Hyperparameters];
        values[hyperparameter] = value;
        LikelihoodPass pass = _exact.Problem.Likelihood.NewPass(_exact.Backend);
        pass.Threads = _exact.Likelihood.Threads;
        pass.Set(values.AsSpan(_exact.Problem.Field.Hyperparameters));
        return pass;
    }

    /// <summary>ZᵀCZ.</summary>
    private double[] CurvatureAt(LikelihoodPass likelihood, double[] w)
    {
        double[] curvature = new double[_exact.Pattern.Count];
        likelihood.Expand(w, gradient: new double[w.Length], curvature);
        return curvature;
    }

    /// <summary>What one hyperparameter needs, on its natural scale.</summary>
    /// <param name="Constant">½∂log|Q| + div u, less the Laplace approximation's slope.</param>
    /// <param name="ModeSlope">∂ŵ.</param>
    /// <param name="CurvatureSlope">∂H.</param>
    /// <param name="PrecisionSlope">∂Q; empty for one of the likelihood's.</param>
    /// <param name="Moved">The likelihood a step on; null for one of the prior's.</param>
    /// <param name="Step">That step.</param>
    private sealed record Direction(
        double Constant,
        double[] ModeSlope,
        double[] CurvatureSlope,
        double[] PrecisionSlope,
        LikelihoodPass? Moved,
        double Step
    );
}
