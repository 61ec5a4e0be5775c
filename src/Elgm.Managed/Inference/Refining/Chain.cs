using System.Runtime.CompilerServices;
using Elgm.Numerics;

namespace Elgm.Inference;

/// <summary>
/// Hamiltonian Monte Carlo on the latent field at one θ. Write w = centre + x, and the log density as −½xᵀHx + r(x). With H as
/// the mass, the first part turns (x, velocity) on a circle, which is done exactly, and r only nudges it (Shahbaba and others,
/// 2014). A move is a quarter turn, so where the Gaussian is exact each is an independent draw.
/// </summary>
internal sealed class Chain
{
    public const int MostSteps = 64;

    // An error in the energy that calls for shorter steps. Below it, about three moves in four are accepted.
    private const double Rough = 1.2;

    private readonly ExactConditional _exact;
    private readonly RandomStream _stream;
    private readonly double _heat;
    private readonly double[] _precisions;
    private State _next;
    private int _accepted;

    /// <param name="exact">The density.</param>
    /// <param name="stream">The random numbers.</param>
    /// <param name="steps">The nudges in a move.</param>
    /// <param name="heat">What r is multiplied by.</param>
    public Chain(ExactConditional exact, RandomStream stream, int steps, double heat = 1)
    {
        (_exact, _stream, Steps, _heat) = (exact, stream, steps, heat);
        (Now, _next) = (new State(exact.Centre.Length), new State(exact.Centre.Length));
        _precisions = SmallMatrix.Vector(exact.Centre.Length, i =>
            1 / Math.Sqrt(exact.Covariance[exact.Pattern.Starts[i]])
        );
        if (!TryEvaluate(Now))
        {
            exact.Laplace.Mode.Plus(-1, exact.Centre).CopyTo(Now.X, 0);
            TryEvaluate(Now);
        }
    }

    public State Now { get; private set; }

    public int Steps { get; private set; }

    public int Moves { get; private set; }

    /// <summary>The share of the moves that were refused.</summary>
    public double Rejected => 1 - (double)_accepted / Moves;

    /// <summary>r at the current point, measured from f at the mode.</summary>
    public double Remainder => Now.Value - _exact.Top + _exact.Energy(Now.X);

    /// <summary>How many times the variance of an average exceeds that of independent draws, on account of rejected moves.</summary>
    public double Inflation => (1 + Rejected) / (1 - Rejected);

    /// <summary>Leaves the centre, and shortens the steps until four moves running are smooth.</summary>
    public void Tune()
    {
        Drift();
        for (int moves = 0, smooth = 0; smooth < 4 && moves < 40; moves++)
            (smooth, Steps) =
                Math.Abs(Drift()) < Rough ? (smooth + 1, Steps) : (0, Math.Min(MostSteps, Steps + 1 + Steps / 4));
        (Moves, _accepted) = (0, 0);
    }

    /// <summary>Makes the point a draw from the density, for steps that are already tuned. Each move forgets most of the last.</summary>
    public void Settle()
    {
        Drift();
        Drift();
        for (int move = 0; move < 3; move++)
            Move();
    }

    /// <summary>A move that leaves the density exactly as it is.</summary>
    public void Move()
    {
        Moves++;
        if (Propose() < -Math.Log(_stream.NextUniform()))
            (Now, _next, _accepted) = (_next, Now, _accepted + 1);
    }

    /// <summary>A move that is refused only if it blows up. Its bias is a small share of r's effect, in any dimension. Gives the energy's error.</summary>
    public double Drift()
    {
        double error = Propose();
        Moves++;
        if (error < 3 + 0.02 * Now.X.Length)
            (Now, _next, _accepted) = (_next, Now, _accepted + 1);
        return error;
    }

    private double Propose()
    {
        (double[] velocity, double angle) = (_exact.Deviation(_stream), Math.PI / 2 / Steps);
        double before = Total(Now, velocity);
        Now.X.CopyTo(_next.X, 0);
        Nudge(Now, angle / 2, velocity);
        for (int step = 1; step <= Steps; step++)
        {
            Turn(_next.X, velocity, angle);
            if (!TryEvaluate(_next))
                return double.PositiveInfinity;
            Nudge(_next, step < Steps ? angle : angle / 2, velocity);
        }

        double error = Total(_next, velocity) - before;
        return double.IsNaN(error) ? double.PositiveInfinity : error;
    }

    private double Total(State state, double[] velocity) =>
        _exact.Energy(velocity) - _heat * state.Value + (_heat == 1 ? 0 : (1 - _heat) * _exact.Energy(state.X));

    [MethodImpl(Hot)]
    private static void Turn(double[] x, double[] velocity, double angle)
    {
        (double sin, double cos) = Math.SinCos(angle);
        for (int i = 0; i < x.Length; i++)
            (x[i], velocity[i]) = (cos * x[i] + sin * velocity[i], cos * velocity[i] - sin * x[i]);
    }

    /// <summary>A nudge is held to a few sds, so that a steep wall turns the chain back and does not throw it away. That keeps it exact.</summary>
    [MethodImpl(Hot)]
    private void Nudge(State state, double time, double[] velocity)
    {
        const double Hardest = 4;
        double largest = 0;
        for (int i = 0; i < velocity.Length; i++)
            largest = Math.Max(largest, Math.Abs(state.Residual[i]) * _precisions[i]);
        _exact.Simd.AddScaled(Math.Min(time * _heat, Hardest / largest), state.Residual, velocity);
    }

    private bool TryEvaluate(State state)
    {
        _exact.Centre.CopyTo(state.W, 0);
        _exact.Simd.AddScaled(1, state.X, state.W);
        state.Value = _exact.LogDensity(state.W, state.Gradient);
        if (!double.IsFinite(state.Value))
            return false;
        state.Gradient.CopyTo(state.Residual, 0);
        _exact.Factor.Solve(state.Residual);
        _exact.Simd.AddScaled(1, state.X, state.Residual);
        return true;
    }

    /// <summary>A point of the chain.</summary>
    internal sealed class State(int size)
    {
        public double[] X { get; } = new double[size];

        public double[] W { get; } = new double[size];

        /// <summary>f(w).</summary>
        public double Value { get; set; }

        /// <summary>∇f.</summary>
        public double[] Gradient { get; } = new double[size];

        /// <summary>e = Σ∇r = x + Σ∇f, which is zero where the Gaussian is exact.</summary>
        public double[] Residual { get; } = new double[size];
    }
}
