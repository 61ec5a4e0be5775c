using Elgm.Algebra;
using Elgm.Execution;
using Elgm.Models;
using Elgm.Numerics;

namespace Elgm.Inference;

/// <summary>One thread's Laplace approximations. No result depends on what was evaluated before.</summary>
internal sealed class Laplace : IDisposable
{
    private const int MostApproaches = 500;

    // The change in log |H| that a step left over may bring, beside the tolerance's leeway.
    private const double MostDrift = 1e-2;

    private readonly Problem _problem;
    private readonly SymmetricPattern _pattern;
    private readonly LatentField.Precision _prior;
    private readonly IFactor _factor;
    private readonly Backend _backend;
    private readonly Simd _simd;
    private readonly CancellationToken _cancellation;
    private readonly MeanShift _shift;

    // Σ = H⁻¹ on the pattern of H, folded, at the last evaluation.
    private readonly double[] _covariance;

    // v = H⁻¹Zᵀt there, where t = ∇ tr(CS) and S = ZΣZᵀ.
    private readonly double[] _v;

    // Whether differentiating Q is work enough for a thread of its own, while the others find the mode.
    private readonly bool _wantsHelper;
    private int _threads = 1;

    public Laplace(Problem problem, CholeskyPlan plan, CancellationToken cancellation)
    {
        _problem = problem;
        _pattern = problem.Likelihood.Pattern;
        _backend = plan.Backend;
        _simd = plan.Backend.Simd;
        _cancellation = cancellation;
        _prior = problem.Field.NewPrecision(plan.Backend);
        _factor = ConstrainedFactor.Of(plan, _pattern, problem.Field.Constraints);
        _wantsHelper =
            problem.Shards.Count == 1
            && problem.Field.DerivativeCycles > Math.Max(plan.Cycles, TreeSchedule.WorthAThread);
        _covariance = new double[_pattern.Count];
        _v = new double[problem.Size];
        Likelihood = problem.Likelihood.NewPass(plan.Backend);
        Newton = new InnerNewton(
            _pattern,
            problem.Likelihood.IsQuadratic,
            Likelihood,
            _prior,
            _factor,
            _simd,
            cancellation
        );
        _shift = new MeanShift(_pattern, problem.NamedValues, _prior, Newton, _covariance, _v);
    }

    public LikelihoodPass Likelihood { get; }

    public InnerNewton Newton { get; }

    public Tracker? Tracker { get; init; }

    /// <summary>How many were begun, whether or not they found the mode.</summary>
    public long Evaluations { get; private set; }

    /// <inheritdoc cref="IFactor.Normals"/>
    public int Normals => _factor.Normals;

    /// <summary>Why the mode was last not found.</summary>
    public string Failure =>
        double.IsFinite(_prior.LogDeterminant)
            ? Newton.Failure
            : "a latent term's precision matrix is not positive definite";

    /// <summary>Sets the threads that share each pass and factorisation. No result depends on them.</summary>
    public void UseThreads(int threads)
    {
        _threads = threads;
        Likelihood.Threads = threads;
        _factor.UseThreads(threads);
    }

    /// <summary>Finds the mode and factorises H there, from a guess if there is one and it serves.</summary>
    public bool TryFindMode(double[] hyperparameters, double[]? guess, Tolerance tolerance)
    {
        _prior.Set(hyperparameters);
        if (!double.IsFinite(_prior.LogDeterminant))
            return false;

        double[] ofLikelihood = hyperparameters[_problem.Field.Hyperparameters..];
        Likelihood.Set(ofLikelihood);
        if (guess is not null && Newton.TryMaximise(guess, tolerance))
            return true;
        if (Newton.TryMaximise(_problem.Start(), tolerance))
            return true;
        return !Newton.HasStarted && ofLikelihood.Length > 0 && TryApproach(ofLikelihood, tolerance);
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

    /// <summary>The approximation, with its exact derivatives unless those are not wanted; null if the mode is not found.</summary>
    public Conditional? Evaluate(
        double[] hyperparameters,
        double[]? guess,
        Tolerance tolerance,
        Wanted wanted = Wanted.Gradient | Wanted.ModeSlopes
    )
    {
        Evaluations++;
        Tracker?.Advance();
        return Approximate(hyperparameters, guess, tolerance, wanted);
    }

    /// <summary>The mean and sd of each latent value at the last evaluation.</summary>
    public LatentMoments Moments(Conditional last, Strategy strategy)
    {
        double[] mean = strategy == Strategy.Gaussian ? [.. last.Mode] : _shift.Mean(last.Mode);
        _problem.Fixed.FromBasis(mean);
        return new(mean, Deviations());
    }

    /// <summary>The exact conditional posterior with its corrected Gaussian; null if the mode is not found.</summary>
    public ExactConditional? Open(double[] hyperparameters, double[]? guess)
    {
        Conditional? conditional = Evaluate(hyperparameters, guess, Tolerance.Loose);
        if (conditional is null)
            return null;

        // The search for a distant mean leaves another H behind.
        long passes = Newton.Passes;
        double[] shift = _shift.Mean(conditional.Mode).Plus(-1, conditional.Mode);
        if (Newton.Passes > passes)
            conditional = Approximate(
                hyperparameters,
                conditional.Mode,
                Tolerance.Loose,
                Wanted.Gradient | Wanted.ModeSlopes
            );
        if (conditional is null)
            return null;

        // ΣH puts a shift that was cut short back within the constraints.
        if (_problem.Field.Constraints.Length > 0)
        {
            shift = _pattern.Times(Newton.Curvature.Span, shift);
            _factor.Solve(shift);
        }

        return new(_problem, _backend, hyperparameters, Likelihood, _prior, _factor)
        {
            Cancellation = _cancellation,
            Laplace = conditional,
            Top = Newton.Value + Newton.Decrement / 2,
            Centre = conditional.Mode.Plus(1, shift),
            Deviations = Deviations(),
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

    /// <summary>An entry of Σ. Folding doubled those off the diagonal.</summary>
    private double Covariance(int a, int b) => _covariance[_pattern.PositionOf(a, b)] / (a == b ? 1 : 2);

    private double[] Deviations()
    {
        double[] sd = _shift.Deviations();
        _problem.Fixed.Deviations(Covariance, sd);
        return sd;
    }

    private Conditional? Approximate(double[] hyperparameters, double[]? guess, Tolerance tolerance, Wanted wanted)
    {
        bool withGradient = wanted.HasFlag(Wanted.Gradient);
        if (!TryFindAndInvert(hyperparameters, guess, tolerance, withGradient))
            return null;

        // The likelihood's parts of the gradient and of each rⱼ, and Zᵀt.
        int ofField = _problem.Field.Hyperparameters;
        double[] gradient = new double[hyperparameters.Length];
        double[][] r = [.. hyperparameters.Select(_ => new double[_problem.Size])];
        Likelihood.Differentiate(Newton.Point, _covariance, _v, gradient.AsSpan(ofField), r.AsSpan(ofField));

        // The step not taken would raise f by half the decrement and log |H| by tᵀZ·step. Where the likelihood is
        // nearly flat, a step that is small in sds can still change H a lot, and the search must go on.
        double[] mode = [.. Newton.Point];
        _simd.AddScaled(1, Newton.Step, mode);
        double drift = _simd.Dot(_v, Newton.Step);
        if (tolerance != Tolerance.Tight && Math.Abs(drift) > MostDrift + tolerance.Leeway)
        {
            Tolerance closer = tolerance.Leeway > 0 ? Tolerance.Loose : Tolerance.Tight;
            return Approximate(hyperparameters, mode, closer, wanted);
        }

        if (!_problem.Likelihood.IsQuadratic)
            _factor.Solve(_v);
        if (withGradient)
            CompleteGradient(mode, gradient, r);

        // ∂ⱼŵ = H⁻¹rⱼ
        double[][] slopes = wanted.HasFlag(Wanted.ModeSlopes) ? r : [];
        foreach (double[] slope in slopes)
            _factor.Solve(slope);

        // log p(y | θ) ≈ f(ŵ) + ½ log|Q| − ½ log|H|
        double logEvidence =
            Newton.Value + (Newton.Decrement + _prior.LogDeterminant - _factor.LogDeterminant - drift) / 2;
        return new Conditional(logEvidence, gradient, mode, slopes, Rounding())
        {
            IsNearPole = _problem.Likelihood.MayFold && _shift.IsNearPole(),
            CurvatureError = Likelihood.CurvatureError,
            ScoreVariances = wanted.HasFlag(Wanted.ModeSlopes) ? _problem.Fixed.ScoreVariances(Covariance) : [],
        };
    }

    /// <summary>Adds the prior's part of the gradient, and of each rⱼ, to the likelihood's.</summary>
    private void CompleteGradient(double[] mode, double[] gradient, double[][] r)
    {
        // ∂ⱼ = ∂ⱼℓ − ½uᵀ(∂ⱼQ)u + ½∂ⱼlog|Q| − ½tr(Σ∂ⱼQ) − ½tr(S∂ⱼC) − ½vᵀrⱼ, with rⱼ = Zᵀ∂ⱼ∇ℓ − (∂ⱼQ)u
        for (int j = 0; j < r.Length; j++)
        {
            if (j < _problem.Field.Hyperparameters)
                gradient[j] = _prior.Differentiate(j, mode, _covariance, r[j]);
            else
                gradient[j] += _simd.Dot(r[j], Newton.Step);
            gradient[j] -= _simd.Dot(r[j], _v) / 2;
        }
    }

    /// <summary>Rounding Hᵢᵢ by a share ε = 2⁻⁵³ moves ½ log|H| by ½ ε Hᵢᵢ Σᵢᵢ.</summary>
    private double Rounding()
    {
        double sensitivity = 0;
        foreach (int diagonal in _pattern.Starts[..^1])
            sensitivity += Newton.Curvature.Span[diagonal] * _covariance[diagonal];
        return Math.ScaleB(sensitivity, -54);
    }

    private bool TryFindAndInvert(double[] hyperparameters, double[]? guess, Tolerance tolerance, bool withGradient)
    {
        bool isFound = false;
        void Work(int job, int worker)
        {
            using IDisposable? confined = _backend.Confine();
            if (job == 1)
            {
                _prior.Derive();
                return;
            }

            isFound = TryFindMode(hyperparameters, guess, tolerance);
            if (isFound)
                Invert();
        }

        _prior.Set(hyperparameters);
        int threads = _threads;
        bool usesHelper = _wantsHelper && threads > 1 && withGradient && double.IsFinite(_prior.LogDeterminant);
        UseThreads(usesHelper ? threads - 1 : threads);
        Workers.For(usesHelper ? 2 : 1, 2, Work);
        UseThreads(threads);
        return isFound;
    }

    /// <summary>
    /// A likelihood's support may move with its hyperparameters, and leave the usual start outside. The mode is then
    /// followed from their declared starting values to these, in steps short enough to stay inside.
    /// </summary>
    private bool TryApproach(double[] target, Tolerance tolerance)
    {
        const double ShortestStep = 1e-6;
        double[] from = [.. _problem.Space.All.Skip(_problem.Field.Hyperparameters).Select(own => own.Start)];
        double[] w = _problem.Start();
        double reached = 0;
        double step = 0;
        for (int tries = 0; tries < MostApproaches && reached < 1; tries++)
        {
            double next = Math.Min(1, reached + step);
            Likelihood.Set(next == 1 ? target : from.Plus(next, target.Plus(-1, from)));
            if (Newton.TryMaximise(w, next == 1 ? tolerance : Tolerance.Loose))
            {
                w = [.. Newton.Point];
                reached = next;
                step = step == 0 ? 0.5 : 1.5 * step;
                continue;
            }

            step /= 2;
            if (step < ShortestStep)
                return false;
        }

        return reached == 1;
    }
}
