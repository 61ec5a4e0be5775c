using Elgm.Algebra;
using Elgm.Models;
using Elgm.Numerics;

namespace Elgm.Inference;

/// <summary>
/// Maximises f(w) = ℓ(w) − ½uᵀQu, u = w − μ, by Newton's method with backtracking, replacing or damping H where it is not
/// positive definite. Progress is measured by the decrement gᵀH⁻¹g, the squared distance to the mode in posterior sds.
/// </summary>
internal sealed class InnerNewton(
    SymmetricPattern pattern,
    bool isQuadratic,
    LikelihoodPass likelihood,
    LatentField.Precision prior,
    IFactor factor,
    Simd simd,
    CancellationToken cancellation
)
{
    // Under a log link, a start that is too high by x takes about x steps, and exp overflows at 700.
    private const int MostIterations = 1000;

    // Below this decrement Newton's method converges quadratically, so a decrement that does not halve is rounding error.
    private const double Stalling = 1e-7;

    // Below this decrement the rise in f can drown in f's own rounding error, and the slope is the better judge.
    private const double Flat = 1e-2;

    // Steps that gain next to nothing mean that rounding error rules, as when Q is all but singular. After this many
    // the search ends, and counts as found only within a hundredth of an sd.
    private const int MostFutileSteps = 8;
    private const double Passable = 1e-4;

    // A dash ends below this decrement, from where one plain step reaches the mode. One that fails costs its steps, so there are few.
    private const double DashEnd = 1e-4;
    private const int MostDashes = 4;
    private const int MostDashSteps = 30;
    private const int DashSpacing = 4;

    private readonly double[] _gradient = new double[pattern.Size];
    private readonly double[] _origin = new double[pattern.Size];
    private readonly double[] _hessian = new double[pattern.Count];
    private double[]? _averageOver;

    // Whether H is the same everywhere, and the factor already holds it.
    private bool _keepsFactor;

    /// <summary>The last point, at which the factor holds H.</summary>
    public double[] Point { get; } = new double[pattern.Size];

    /// <summary>The step from there that was too small to take.</summary>
    public double[] Step { get; } = new double[pattern.Size];

    /// <summary>f at the point.</summary>
    public double Value { get; private set; }

    public double Decrement { get; private set; }

    /// <summary>Whether the last search began inside the likelihood's support.</summary>
    public bool HasStarted { get; private set; }

    /// <summary>Why the last search failed.</summary>
    public string Failure { get; private set; } = "";

    public long Passes { get; private set; }

    public long Factorisations { get; private set; }

    /// <summary>The time that they took, with the selected inversions.</summary>
    public System.Diagnostics.Stopwatch Factorising { get; } = new();

    /// <summary>H at the point.</summary>
    public ReadOnlyMemory<double> Curvature => _hessian;

    /// <summary>Searches from <paramref name="start"/> until the step is within the tolerance.</summary>
    /// <param name="start">The first point.</param>
    /// <param name="tolerance">When to stop.</param>
    /// <param name="averageOver">A folded Σ, to maximise the average of f over N(w, Σ) instead.</param>
    public bool TryMaximise(ReadOnlySpan<double> start, Tolerance tolerance, double[]? averageOver = null)
    {
        _averageOver = averageOver;
        _keepsFactor = false;
        start.CopyTo(Point);
        HasStarted = TryExpand();
        if (!HasStarted)
            return Fail("the likelihood is not finite where the search for the latent mode starts");

        double previous = double.PositiveInfinity;
        for (int iteration = 0, futile = 0, dashes = 0; iteration < MostIterations; iteration++, previous = Decrement)
        {
            bool exact = _keepsFactor || TryFactor();
            _keepsFactor = exact && isQuadratic;
            if (!exact && !TryScoringFactor() && !TryDampedFactor())
                return Fail("the latent field's curvature is not finite");
            SolveStep();
            if (!exact && Decrement < Flat && TryStretch())
                continue;
            if (
                Decrement <= tolerance.Decrement
                || (Decrement < Stalling && Decrement > previous / 2)
                || (exact && IsWithin(tolerance.Leeway))
            )
                return exact || Fail("the latent field's curvature is not positive definite at its mode");
            if (futile == MostFutileSteps)
                return (exact && Decrement < Passable) || Fail("rounding error hides the latent mode");
            if (
                likelihood.HasCurvedRidges
                && exact
                && Decrement > DashEnd
                && dashes < MostDashes
                && iteration >= dashes * DashSpacing
            )
            {
                dashes++;
                Dash();
                continue;
            }

            double before = Value;
            if (!TryStep())
                return Fail("no Newton step raises the latent field's density");
            futile += Value - before < 0.01 * Math.Min(Decrement, 1) ? 1 : 0;
        }

        return Fail($"the latent mode was not found in {MostIterations} Newton steps");
    }

    /// <summary>Beyond ten times the leeway, the likelihood's share could be small only by cancelling.</summary>
    private bool IsWithin(double leeway) => Decrement < 10 * leeway && Math.Abs(Decrement - prior.Form(Step)) < leeway;

    private void SolveStep()
    {
        _gradient.CopyTo(Step, 0);
        factor.Solve(Step);
        Decrement = simd.Dot(_gradient, Step);
    }

    /// <summary>
    /// Takes whole steps on the curvature that the likelihood anticipates. They cut the corners of a curved ridge, so f may
    /// fall on the way, and only the end is judged: unless that is higher, the search goes back.
    /// </summary>
    private void Dash()
    {
        double before = Value;
        Point.CopyTo(_origin, 0);
        for (int steps = 0; steps < MostDashSteps && Decrement > DashEnd; steps++)
        {
            likelihood.Anticipate(Step);
            simd.AddScaled(1, Step, Point);
            if (!TryExpand() || !(TryFactor() || TryScoringFactor()))
                break;
            SolveStep();
        }

        simd.AddScaled(1, Step, Point);
        if (TryExpand() && Value > before)
            return;
        _origin.CopyTo(Point, 0);
        TryExpand();
    }

    /// <summary>Doubles the step for as long as f does not fall, to leave a saddle or a shelf on which it would only creep.</summary>
    private bool TryStretch()
    {
        (double before, double best, double reached) = (Value, Value, 0);
        Point.CopyTo(_origin, 0);
        for (double length = 1; length < 1e12 && TryExpandAt(length) && Value > best - Stalling; length *= 2)
            (best, reached) = (Value, length);
        bool rose = best > before + Stalling;
        TryExpandAt(rose ? reached : 0);
        return rose;
    }

    /// <summary>Halves the step until it gains a share of the rise that it promises.</summary>
    private bool TryStep()
    {
        double before = Value;
        Point.CopyTo(_origin, 0);
        for (double length = 1; length * Math.Max(Decrement, 1) > 1e-6 && length > 1e-30; length /= 2)
        {
            if (!TryExpandAt(length))
                continue;
            bool rose = Value - before >= 1e-4 * length * Decrement;
            if (rose || (Decrement < Flat && Value > before - Flat && simd.Dot(_gradient, Step) > -Decrement / 2))
                return true;
        }

        return false;
    }

    private bool TryExpandAt(double length)
    {
        _origin.CopyTo(Point, 0);
        simd.AddScaled(length, Step, Point);
        return TryExpand();
    }

    private bool TryExpand()
    {
        cancellation.ThrowIfCancellationRequested();
        Passes++;
        Span<double> hessian = _keepsFactor ? [] : _hessian;
        Value = _averageOver is null
            ? likelihood.Expand(Point, _gradient, hessian)
            : likelihood.ExpandAverage(Point, _averageOver, _gradient, hessian);
        Value += prior.Expand(Point, _gradient, hessian);
        return double.IsFinite(Value);
    }

    private bool TryFactor()
    {
        Factorisations++;
        Factorising.Start();
        bool isPositive = factor.TryFactor(_hessian);
        Factorising.Stop();
        return isPositive;
    }

    private bool TryScoringFactor()
    {
        if (!likelihood.TryScoring(_hessian))
            return false;

        // The step is free until the factor is known, and takes the prior's gradient, which is already counted.
        prior.Expand(Point, Step, _hessian);
        return TryFactor();
    }

    /// <summary>Raises H's diagonal in proportion to its size (Marquardt), more each time, until it factorises.</summary>
    private bool TryDampedFactor()
    {
        for (double share = 1e-4; share < 1e4; share *= 4)
        {
            foreach (int diagonal in pattern.Starts[..^1])
                _hessian[diagonal] += share * Math.Max(Math.Abs(_hessian[diagonal]), double.Epsilon);
            if (TryFactor())
                return true;
        }

        return false;
    }

    private bool Fail(string reason)
    {
        Failure = reason;
        return false;
    }
}
