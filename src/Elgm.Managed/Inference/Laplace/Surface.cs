using Elgm.Execution;
using Elgm.Models;
using Elgm.Numerics;

namespace Elgm.Inference;

/// <summary>A function of θ that is added to the Laplace approximation of log p(y | θ), with its gradient.</summary>
internal delegate (double Value, double[] Gradient) SurfaceCorrection(double[] theta);

/// <summary>
/// log π(θ, y) = log p(y | θ) + log π(θ) as a function of the unconstrained θ, by the Laplace approximation. It keeps
/// every value and gradient that it computes, for the surrogate.
/// </summary>
internal sealed class Surface(Engine engine, Strategy strategy, SurfaceCorrection? correction = null)
{
    /// <summary>The failure of a step that is kept from a pole.</summary>
    public const string Poles =
        "the latent field has several modes nearby, as when a small group's rows can be explained in two ways; "
        + "try more informative priors";

    private readonly List<SurfacePoint> _known = [];
    private SurfacePoint?[] _lastNodes = [];

    public Engine Engine => engine;

    public HyperSpace Space => engine.Problem.Space;

    /// <summary>Every point so far that has a gradient and is not near a pole.</summary>
    public IReadOnlyList<SurfacePoint> Known => _known;

    /// <summary>Why the last evaluation that failed did so.</summary>
    public string Failure { get; private set; } = "";

    /// <summary>
    /// One point with its gradient, from which others can be reached; null where it cannot be computed. A step from a
    /// sound point to one near a pole fails too.
    /// </summary>
    public SurfacePoint? At(double[] theta, SurfacePoint? near, Tolerance tolerance, Wanted wanted = Wanted.Gradient)
    {
        Outcome outcome = engine.Run(laplace =>
            Evaluate(laplace, theta, near?.Start, tolerance, wanted | Wanted.ModeSlopes)
        );
        return Keep(AwayFromPoles(outcome, near));
    }

    /// <summary>The same at several places at once, none of which is a better start for others than the first point.</summary>
    public SurfacePoint?[] AtEach(double[][] thetas, SurfacePoint near, Tolerance tolerance, Wanted wanted) =>
        Array.ConvertAll(EvaluateAll(thetas, near.Start, tolerance, wanted), own => Keep(AwayFromPoles(own, near)));

    /// <summary>The nodes that a rule names, with their moments. They are kept even near a pole.</summary>
    public SurfacePoint?[] AtNodes(double[][] thetas, SurfacePoint near, Wanted wanted)
    {
        // The last grid is not visited twice.
        bool isRepeat =
            thetas.Length == _lastNodes.Length
            && thetas.Zip(_lastNodes).All(pair => pair.Second?.Theta.SequenceEqual(pair.First) == true);
        if (!isRepeat)
            _lastNodes = Array.ConvertAll(
                EvaluateAll(thetas, near.Start, Tolerance.ForValues(engine.Problem), wanted),
                Keep
            );
        return _lastNodes;
    }

    /// <summary>
    /// Evaluates some places, and runs a job on the latent field's exact conditional posterior at each. Every rank does all
    /// of them. A result is null where the mode cannot be found.
    /// </summary>
    public T?[] Sample<T>(double[][] thetas, SurfacePoint near, Func<int, ExactConditional, T?> job)
        where T : class
    {
        (Outcome Outcome, T? Result) Visit(int i, Laplace laplace)
        {
            if (laplace.Open(Space.Values(thetas[i]), near.Start?.At(Space, thetas[i])) is not { } exact)
                return (Outcome.Failed(laplace.Failure), null);
            var moments = new LatentMoments(exact.Reported(exact.Centre), exact.Deviations);
            return (PointAt(thetas[i], exact.Laplace, moments, withGradient: true).From(null), job(i, exact));
        }

        (Outcome Outcome, T? Result)[] visits = engine.Map(thetas.Length, Visit);
        foreach ((int i, (Outcome outcome, _)) in visits.Index())
        {
            if (!_known.Exists(point => point.Theta.SequenceEqual(thetas[i])))
                Keep(outcome);
        }

        return Array.ConvertAll(visits, visit => visit.Result);
    }

    /// <summary>The surface with another correction, which knows all of this one's points; and one more of them, on it.</summary>
    public (Surface Surface, SurfacePoint Point) With(SurfaceCorrection next, SurfacePoint point)
    {
        SurfacePoint Moved(SurfacePoint known) => Corrected(Corrected(known, correction, -1), next, 1);

        var other = new Surface(engine, strategy, next);
        other._known.AddRange(_known.Select(Moved));
        return (other, Moved(point));
    }

    /// <summary>A fit's failure at θ.</summary>
    public FitException Failed(double[] theta, string reason) =>
        new(theta.Length == 0 ? $"the fit failed: {reason}" : $"the fit failed at {Space.Describe(theta)}: {reason}");

    private static SurfacePoint Corrected(SurfacePoint point, SurfaceCorrection? correction, int sign)
    {
        if (correction is null)
            return point;
        (double shift, double[] tilt) = correction(point.Theta);
        return point with { Value = point.Value + sign * shift, Gradient = point.Gradient.Plus(sign, tilt) };
    }

    private static Outcome AwayFromPoles(Outcome outcome, SurfacePoint? near)
    {
        bool stepsOntoPole = outcome.Point is { IsNearPole: true } && near is { IsNearPole: false };
        return stepsOntoPole ? Outcome.Failed(Poles) : outcome;
    }

    private SurfacePoint? Keep(Outcome outcome)
    {
        if (outcome.Point is null)
            Failure = outcome.Failure;
        else if (outcome.Point is { IsNearPole: false, Gradient.Length: > 0 })
            _known.Add(outcome.Point with { Start = null });
        return outcome.Point;
    }

    /// <summary>The places are dealt to the ranks in turn, and each rank shares its own among its threads.</summary>
    private Outcome[] EvaluateAll(double[][] thetas, LatentGuess? start, Tolerance tolerance, Wanted wanted)
    {
        Outcome Compute(int i, Laplace laplace) => Evaluate(laplace, thetas[i], start, tolerance, wanted).From(start);

        Ranks ranks = engine.NodeRanks;
        if (ranks.Count == 1)
            return engine.Map(thetas.Length, Compute);

        ranks.RequireSame(
            [.. thetas.SelectMany(theta => theta), .. start?.Mode ?? []],
            "each needs the same data and arguments, and the same kind of processor"
        );
        int[] own = [.. Enumerable.Range(0, thetas.Length).Where(i => i % ranks.Count == ranks.Rank)];
        Outcome[] computed = engine.Map(own.Length, (k, laplace) => Compute(own[k], laplace));
        List<double[]> packed = [];
        for (int turn = 0; packed.Count < thetas.Length; turn++)
            packed.AddRange(ranks.Gather(computed.ElementAtOrDefault(turn)?.Point?.Pack() ?? []));
        engine.CountElsewhere(thetas.Length - own.Length);

        // A failure is rare, and each rank meets it for itself to learn the reason.
        Outcome Receive(int i, Laplace laplace) =>
            packed[i].Length == 0
                ? Compute(i, laplace)
                : new Outcome(SurfacePoint.Unpack(thetas[i], packed[i])).From(start);
        return engine.Map(thetas.Length, Receive);
    }

    private Outcome Evaluate(Laplace laplace, double[] theta, LatentGuess? start, Tolerance tolerance, Wanted wanted)
    {
        if (!double.IsFinite(Space.LogPrior(theta).Value))
            return Outcome.Failed("a hyperparameter has reached the limit of its range");

        Conditional? latent = laplace.Evaluate(Space.Values(theta), start?.At(Space, theta), tolerance, wanted);
        if (latent is null)
            return Outcome.Failed(laplace.Failure);

        LatentMoments? moments = wanted.HasFlag(Wanted.Moments) ? laplace.Moments(latent, strategy) : null;
        return PointAt(theta, latent, moments, wanted.HasFlag(Wanted.Gradient));
    }

    /// <summary>log π(θ, y) = log p(y | θ) + log π(θ), with any correction.</summary>
    private Outcome PointAt(double[] theta, Conditional latent, LatentMoments? moments, bool withGradient)
    {
        (double logPrior, double[] priorGradient) = Space.LogPrior(theta);
        double[] gradient = priorGradient.Plus(1, Space.GradientInTheta(theta, latent.Gradient));
        var point = new SurfacePoint(theta, latent.LogEvidence + logPrior, gradient)
        {
            Rounding = latent.Rounding,
            IsNearPole = latent.IsNearPole,
            CurvatureError = latent.CurvatureError,
            ScoreVariances = latent.ScoreVariances,
            Moments = moments,
            Start = new(theta, latent.Mode, latent.ModeSlopes),
        };
        point = Corrected(point, correction, 1);

        if (!double.IsFinite(point.Value + point.Gradient.Sum()))
            return Outcome.Failed("the Laplace approximation is not finite");
        if (moments is not null && !double.IsFinite(moments.Mean.Sum() + moments.Sd.Sum()))
            return Outcome.Failed("the latent field's variances are not finite");
        return new(withGradient ? point : point with { Gradient = [] });
    }

    /// <summary>A point, or why there is none.</summary>
    private sealed record Outcome(SurfacePoint? Point, string Failure = "")
    {
        public static Outcome Failed(string reason) => new(null, reason);

        /// <summary>With another point's latent mode in place of its own, which takes d + 1 latent vectors to hold.</summary>
        public Outcome From(LatentGuess? start) => Point is null ? this : new(Point with { Start = start });
    }
}
