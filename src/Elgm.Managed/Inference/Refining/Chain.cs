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
    private const double RoughError = 1.2;

    // Tuning ends after so many smooth moves in a row, or else gives up.
    private const int SmoothMovesWanted = 4;
    private const int MostTuningMoves = 40;

    // The most that one nudge changes any coordinate's velocity, in its sds.
    private const double HardestNudge = 4;

    private readonly ExactConditional _exact;
    private readonly RandomStream _stream;
    private readonly double _heat;

    // 1 / √Σᵢᵢ
    private readonly double[] _inverseSds;
    private State _proposal;
    private int _accepted;

    /// <param name="exact">The density.</param>
    /// <param name="stream">The random numbers.</param>
    /// <param name="steps">The nudges in a move.</param>
    /// <param name="heat">What r is multiplied by.</param>
    public Chain(ExactConditional exact, RandomStream stream, int steps, double heat = 1)
    {
        int size = exact.Centre.Length;
        _exact = exact;
        _stream = stream;
        _heat = heat;
        _inverseSds = SmallMatrix.Vector(size, i => 1 / Math.Sqrt(exact.Covariance[exact.Pattern.Starts[i]]));
        _proposal = new State(size);
        Now = new State(size);
        Steps = steps;

        // It starts at the centre or, if that is outside the likelihood's support, at the mode.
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

    /// <summary>Leaves the centre, and shortens the steps until several moves in a row are smooth.</summary>
    public void Tune()
    {
        Drift();
        int smoothMoves = 0;
        for (int move = 0; move < MostTuningMoves && smoothMoves < SmoothMovesWanted; move++)
        {
            if (Math.Abs(Drift()) < RoughError)
            {
                smoothMoves++;
            }
            else
            {
                smoothMoves = 0;
                Steps = Math.Min(MostSteps, Steps + 1 + Steps / 4);
            }
        }

        Moves = 0;
        _accepted = 0;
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
        // Metropolis's rule: accept with the probability exp(−error).
        double error = Propose();
        if (error < -Math.Log(_stream.NextUniform()))
            Accept();
    }

    /// <summary>A move that is refused only if it blows up. Its bias is a small share of r's effect, in any dimension. Gives the energy's error.</summary>
    public double Drift()
    {
        // A sound move's error grows with the number of latent values.
        double blowUp = 3 + 0.02 * Now.X.Length;
        double error = Propose();
        if (error < blowUp)
            Accept();
        return error;
    }

    /// <summary>(x, velocity) turns by an angle, which is the exact motion under the Gaussian alone.</summary>
    [MethodImpl(Hot)]
    private static void Turn(double[] x, double[] velocity, double angle)
    {
        (double sin, double cos) = Math.SinCos(angle);
        for (int i = 0; i < x.Length; i++)
        {
            double turned = cos * x[i] + sin * velocity[i];
            velocity[i] = cos * velocity[i] - sin * x[i];
            x[i] = turned;
        }
    }

    /// <summary>Makes a quarter turn from a fresh velocity, and gives the error in the energy; infinite if it fails.</summary>
    private double Propose()
    {
        Moves++;
        double[] velocity = _exact.Deviation(_stream);
        double angle = Math.PI / 2 / Steps;
        double before = TotalEnergy(Now, velocity);

        // Leapfrog: half a nudge, then a turn and a nudge for each step, the last of them halved.
        Now.X.CopyTo(_proposal.X, 0);
        Nudge(Now, angle / 2, velocity);
        for (int step = 1; step <= Steps; step++)
        {
            Turn(_proposal.X, velocity, angle);
            if (!TryEvaluate(_proposal))
                return double.PositiveInfinity;
            Nudge(_proposal, step < Steps ? angle : angle / 2, velocity);
        }

        double error = TotalEnergy(_proposal, velocity) - before;
        return double.IsNaN(error) ? double.PositiveInfinity : error;
    }

    private void Accept()
    {
        (Now, _proposal) = (_proposal, Now);
        _accepted++;
    }

    /// <summary>½vᵀHv + ½xᵀHx − heat · r, which but for a constant is ½vᵀHv − heat · f + (1 − heat) ½xᵀHx.</summary>
    private double TotalEnergy(State state, double[] velocity)
    {
        double gaussian = _heat == 1 ? 0 : (1 - _heat) * _exact.Energy(state.X);
        return _exact.Energy(velocity) - _heat * state.Value + gaussian;
    }

    /// <summary>
    /// velocity += time · heat · e. It is held to a few sds, so that a steep wall turns the chain back and does not
    /// throw it away. The limit depends on x alone, which keeps the chain exact.
    /// </summary>
    [MethodImpl(Hot)]
    private void Nudge(State state, double time, double[] velocity)
    {
        double largest = 0;
        for (int i = 0; i < velocity.Length; i++)
            largest = Math.Max(largest, Math.Abs(state.Residual[i]) * _inverseSds[i]);
        _exact.Simd.AddScaled(Math.Min(time * _heat, HardestNudge / largest), state.Residual, velocity);
    }

    /// <summary>Fills in a state from its x; false if that is outside the likelihood's support.</summary>
    private bool TryEvaluate(State state)
    {
        _exact.Centre.CopyTo(state.W, 0);
        _exact.Simd.AddScaled(1, state.X, state.W);
        state.Value = _exact.LogDensity(state.W, state.Gradient);
        if (!double.IsFinite(state.Value))
            return false;

        // e = Σ∇f + x
        state.Gradient.CopyTo(state.Residual, 0);
        _exact.Factor.Solve(state.Residual);
        _exact.Simd.AddScaled(1, state.X, state.Residual);
        return true;
    }

    /// <summary>A point of the chain.</summary>
    internal sealed class State(int size)
    {
        /// <summary>x = w − centre.</summary>
        public double[] X { get; } = new double[size];

        /// <summary>The latent field.</summary>
        public double[] W { get; } = new double[size];

        /// <summary>f(w).</summary>
        public double Value { get; set; }

        /// <summary>∇f.</summary>
        public double[] Gradient { get; } = new double[size];

        /// <summary>e = Σ∇r = x + Σ∇f, which is zero where the Gaussian is exact.</summary>
        public double[] Residual { get; } = new double[size];
    }
}
