using Elgm.Algebra;
using Elgm.Execution;
using Elgm.Models;
using Elgm.Numerics;

namespace Elgm.Inference;

/// <summary>The Laplace approximation at one value of the hyperparameters. Derivatives are on their natural scale.</summary>
/// <param name="LogEvidence">log p(y | θ).</param>
/// <param name="Gradient">Its derivative in each hyperparameter.</param>
/// <param name="Mode">ŵ(θ).</param>
/// <param name="ModeSlopes">The derivative of ŵ in each hyperparameter.</param>
/// <param name="Rounding">About how far rounding the diagonal of H can move the log evidence.</param>
internal sealed record Conditional(
    double LogEvidence,
    double[] Gradient,
    double[] Mode,
    double[][] ModeSlopes,
    double Rounding
)
{
    /// <summary>
    /// Whether H is close to singular because convex rows cancel the others. That happens where two latent modes meet, and the
    /// approximation has a pole there which the true density lacks. It holds little mass, but its slopes draw a search into it.
    /// </summary>
    public bool IsNearPole { get; init; }
}

/// <summary>One thread's Laplace approximations. No result depends on what was evaluated before.</summary>
internal sealed class Laplace : IDisposable
{
    // The shift to the mean is the first term of a series, trusted while it moves no value by more sds than this.
    private const double LargeShift = 0.5;

    // A shift of this many sds puts a saddle within half an sd of the mode, if the likelihood is convex that way.
    private const double PoleShift = 2;

    private const int MostApproaches = 500;

    private readonly Problem _problem;
    private readonly SymmetricPattern _pattern;
    private readonly LatentField.Precision _prior;
    private readonly IFactor _factor;
    private readonly Backend _backend;
    private readonly Simd _simd;
    private readonly CancellationToken _cancellation;

    // Σ = H⁻¹ on the pattern of H, folded, and v = H⁻¹Zᵀt, at the last evaluation.
    private readonly double[] _covariance,
        _v;

    public Laplace(Problem problem, CholeskyPlan plan, CancellationToken cancellation)
    {
        (_problem, _pattern, _backend, _simd) = (problem, problem.Likelihood.Pattern, plan.Backend, plan.Backend.Simd);
        (Likelihood, _prior, _factor) = (
            problem.Likelihood.NewPass(plan.Backend),
            problem.Field.NewPrecision(plan.Backend),
            ConstrainedFactor.Of(plan, _pattern, problem.Field.Constraints)
        );
        (_covariance, _v, _cancellation) = (new double[_pattern.Count], new double[problem.Size], cancellation);
        Newton = new InnerNewton(_pattern, Likelihood, _prior, _factor, _simd, cancellation);
    }

    public LikelihoodPass Likelihood { get; }

    public InnerNewton Newton { get; }

    public Tracker? Tracker { get; init; }

    /// <summary>Whether a second thread is free to differentiate Q while this one finds the mode.</summary>
    public bool HasHelper { get; set; }

    public long Evaluations { get; private set; }

    /// <inheritdoc cref="IFactor.Normals"/>
    public int Normals => _factor.Normals;

    /// <summary>Why the mode was last not found.</summary>
    public string Failure =>
        double.IsFinite(_prior.LogDeterminant)
            ? Newton.Failure
            : "a latent term's precision matrix is not positive definite";

    /// <summary>Finds the mode and factorises H there, from a guess if there is one and it serves.</summary>
    public bool TryFindMode(double[] hyperparameters, double[]? guess, Tolerance tolerance)
    {
        _prior.Set(hyperparameters);
        if (!double.IsFinite(_prior.LogDeterminant))
            return false;
        double[] own = hyperparameters[_problem.Field.Hyperparameters..];
        Likelihood.Set(own);
        return (guess is not null && Newton.TryMaximise(guess, tolerance))
            || Newton.TryMaximise(_problem.Start(), tolerance)
            || (!Newton.HasStarted && own.Length > 0 && TryApproach(own, tolerance));
    }

    /// <summary>Σ on the pattern of H, folded, after <see cref="TryFindMode"/>. It is valid until the next call.</summary>
    public double[] Invert()
    {
        Newton.Factorising.Start();
        _factor.SelectedInverse(_covariance);
        Newton.Factorising.Stop();
        _pattern.Fold(_covariance);
        return _covariance;
    }

    /// <summary>The approximation, with its exact gradient unless that is not wanted; null if the mode is not found.</summary>
    public Conditional? Evaluate(
        double[] hyperparameters,
        double[]? guess,
        Tolerance tolerance,
        bool withGradient = true
    )
    {
        if (!TryFindAndInvert(hyperparameters, guess, tolerance, withGradient))
            return null;
        Evaluations++;
        Tracker?.Advance();
        int own = _problem.Field.Hyperparameters;
        double[] step = Newton.Step,
            mode = [.. Newton.Point],
            gradient = new double[hyperparameters.Length];
        double[][] r = [.. hyperparameters.Select(_ => new double[mode.Length])];

        Likelihood.Differentiate(Newton.Point, _covariance, _v, gradient.AsSpan(own), r.AsSpan(own));

        // The step not taken would raise f by half the decrement and log |H| by tᵀZ·step. Where the likelihood is
        // nearly flat, a step that is small in sds can still change H a lot, and the search must go on.
        _simd.AddScaled(1, step, mode);
        double drift = _simd.Dot(_v, step);
        if (tolerance != Tolerance.Tight && Math.Abs(drift) > 1e-2 + tolerance.Leeway)
            return Evaluate(
                hyperparameters,
                tolerance.Leeway > 0 ? mode : Newton.Point,
                tolerance.Leeway > 0 ? Tolerance.Loose : Tolerance.Tight,
                withGradient
            );
        _factor.Solve(_v);
        for (int j = 0; withGradient && j < r.Length; j++)
        {
            // ∂ⱼ = ∂ⱼℓ − ½uᵀ(∂ⱼQ)u + ½∂ⱼlog|Q| − ½tr(Σ∂ⱼQ) − ½tr(S∂ⱼC) − ½vᵀrⱼ, with rⱼ = Zᵀ∂ⱼ∇ℓ − (∂ⱼQ)u
            gradient[j] =
                j < own ? _prior.Differentiate(j, mode, _covariance, r[j]) : gradient[j] + _simd.Dot(r[j], step);
            gradient[j] -= _simd.Dot(r[j], _v) / 2;
            _factor.Solve(r[j]);
        }

        double logEvidence =
            Newton.Value + (Newton.Decrement + _prior.LogDeterminant - _factor.LogDeterminant - drift) / 2;
        double sensitivity = 0;
        foreach (int diagonal in _pattern.Starts[..^1])
            sensitivity += Newton.Curvature.Span[diagonal] * _covariance[diagonal];
        return new Conditional(logEvidence, gradient, mode, r, Math.ScaleB(sensitivity, -54))
        {
            IsNearPole = IsNearPole(),
        };
    }

    /// <summary>The mean and sd of each latent value at the last evaluation, with fixed effects as coefficients.</summary>
    public (double[] Mean, double[] Sd) Moments(Conditional last, Strategy strategy)
    {
        double[] mean = strategy == Strategy.Gaussian ? [.. last.Mode] : CorrectedMean(last.Mode);
        _problem.Fixed.FromBasis(mean);
        return (mean, Deviations());
    }

    /// <summary>The sds alone.</summary>
    public double[] Deviations()
    {
        double[] sd = DeviationsInBasis();
        _problem.Fixed.Deviations((a, b) => _covariance[_pattern.PositionOf(a, b)] / (a == b ? 1 : 2), sd);
        return sd;
    }

    /// <summary>The exact conditional posterior with its corrected Gaussian; null if the mode is not found.</summary>
    public Target? Open(double[] hyperparameters, double[]? guess)
    {
        if (Evaluate(hyperparameters, guess, Tolerance.Loose) is not { } first)
            return null;

        // The search for a distant mean leaves another H behind.
        (long passes, double[] shift) = (Newton.Passes, CorrectedMean(first.Mode).Plus(-1, first.Mode));
        if ((Newton.Passes > passes ? Evaluate(hyperparameters, first.Mode, Tolerance.Loose) : first) is not { } last)
            return null;

        // ΣH puts a shift that was cut short back within the constraints.
        if (_problem.Field.Constraints.Length > 0)
            _factor.Solve(shift = _pattern.Times(Newton.Curvature.Span, shift));
        return new(_problem, _backend, hyperparameters, Likelihood, _prior, _factor)
        {
            Cancellation = _cancellation,
            Laplace = last,
            Top = Newton.Value + Newton.Decrement / 2,
            Centre = last.Mode.Plus(1, shift),
            Curvature = Newton.Curvature,
            Covariance = _covariance,
        };
    }

    /// <summary>Turns standard normals into a deviation from the mean, after <see cref="TryFindMode"/>.</summary>
    public void Colour(Span<double> normals)
    {
        _factor.Colour(normals);
        _problem.Fixed.FromBasis(normals);
    }

    public void Dispose()
    {
        _factor.Dispose();
        _prior.Dispose();
    }

    private bool TryFindAndInvert(double[] hyperparameters, double[]? guess, Tolerance tolerance, bool withGradient)
    {
        _prior.Set(hyperparameters);
        bool isFound = false;
        Workers.For(HasHelper && withGradient && double.IsFinite(_prior.LogDeterminant) ? 2 : 1, 2, (job, _) =>
        {
            using IDisposable? confined = _backend.Confine();
            if (job == 1)
                _prior.Derive();
            else if (isFound = TryFindMode(hyperparameters, guess, tolerance))
                Invert();
        });
        return isFound;
    }

    private double[] DeviationsInBasis() =>
        SmallMatrix.Vector(_problem.Size, i => Math.Sqrt(_covariance[_pattern.Starts[i]]));

    /// <summary>The furthest that ŵ − ½v lies from the mode in any value, in its sds.</summary>
    private double LargestShift()
    {
        double largest = 0;
        for (int i = 0; i < _v.Length; i++)
            largest = Math.Max(largest, Math.Abs(_v[i] / 2) / Math.Sqrt(_covariance[_pattern.Starts[i]]));
        return largest;
    }

    private bool IsNearPole() =>
        _problem.Likelihood.MayFold
        && LargestShift() > PoleShift
        && _prior.Form(_v) > _pattern.Form(Newton.Curvature.Span, _v, _v);

    /// <summary>
    /// A likelihood's support may move with its hyperparameters, and leave the usual start outside. The mode is then
    /// followed from their declared starting values to these, in steps short enough to stay inside.
    /// </summary>
    private bool TryApproach(double[] target, Tolerance tolerance)
    {
        double[] from =
            [.. _problem.Space.All.Skip(_problem.Field.Hyperparameters).Select(hyperparameter => hyperparameter.Start)],
            w = _problem.Start();
        double reached = 0,
            step = 0;
        for (int tries = 0; tries < MostApproaches && reached < 1; tries++)
        {
            double next = Math.Min(1, reached + step);
            Likelihood.Set(next == 1 ? target : from.Plus(next, target.Plus(-1, from)));
            if (Newton.TryMaximise(w, next == 1 ? tolerance : Tolerance.Loose))
                (w, reached, step) = ([.. Newton.Point], next, step == 0 ? 0.5 : 1.5 * step);
            else if ((step /= 2) < 1e-6)
                return false;
        }

        return reached == 1;
    }

    /// <summary>
    /// ŵ − ½v is the mean to second order. Where that is a long way, the mean is instead the point about which the
    /// gradient of the log posterior averages to zero under the Gaussian, if the likelihood can be averaged.
    /// </summary>
    private double[] CorrectedMean(double[] mode)
    {
        (double[] sd, double largest) = (DeviationsInBasis(), LargestShift());
        double[] mean = mode.Plus(-0.5 / Math.Max(1, largest), _v);
        if (largest <= LargeShift)
            return mean;
        if (Newton.TryMaximise(largest > 2 ? mode : mean, new(1e-2), _covariance))
            return Newton.Point.Plus(1, Newton.Step);

        // The series runs away only for a value that the data bound on one side, whose mean then lies within its prior.
        double[] precision = new double[_pattern.Count];
        _prior.Expand(mode, new double[mode.Length], precision);
        return SmallMatrix.Vector(mode.Length, i =>
            mode[i]
            - Math.CopySign(
                Math.Min(Math.Abs(_v[i] / 2), Math.Max(sd[i], 0.6 / Math.Sqrt(precision[_pattern.Starts[i]]))),
                _v[i]
            )
        );
    }
}
