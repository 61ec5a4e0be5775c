using Elgm.Models;
using Elgm.Numerics;

namespace Elgm.Inference;

/// <summary>
/// Integrates over the hyperparameters. It fits a <see cref="Surrogate"/> to every value and gradient of the surface so far,
/// and weights many cheap draws by it. It then evaluates the surface at a few fresh points and fits again, until that no
/// longer moves any summary.
/// </summary>
internal sealed class Integrator(Surface surface, Peak peak, IntegrationGoal goal)
{
    // A point of the search that lies this far below the bulk of the posterior says nothing about it.
    private const double Irrelevant = 8;

    // Below this share of effective draws, the proposal is fitted again.
    private const double Efficient = 0.5;
    private const int MostAdaptations = 5;

    // An error that seems to fall by more than this in one round has only been missed by the fresh points, unless they
    // are many.
    private const double FastestFall = 3;
    private const double FallEachPoint = 0.6;

    // What a surrogate is taken to err by before its first check, in sds, unless a grid has given it many points.
    private const double UncheckedError = 0.1;

    private const int MostDraws = 100_000;

    private readonly Engine _engine = surface.Engine;
    private readonly HyperSpace _space = surface.Space;
    private readonly EvenNormals _normals = new(surface.Space.Dimension);
    private readonly List<SurfacePoint> _points = [];
    private readonly List<double[]> _failures = [];

    // The search's own points crowd about the mode, so a round's size follows from the fresh ones so far.
    private int _fresh;
    private Proposal _proposal = Proposal.About(peak, surface.Space);

    private int Dimension => _space.Dimension;

    /// <summary>The points after which the error is reported as it stands.</summary>
    private int MostPoints => 150 + 30 * Dimension;

    /// <summary>The draws that guide the choice of points.</summary>
    private int GuidingDraws => 1024 * (int)Math.Ceiling((1 + Dimension) / 2.0);

    /// <summary>Moments are kept for enough points to have the posterior's covariance, and for more while they are small.</summary>
    private Wanted FromFreshPoints
    {
        get
        {
            const double MostValues = 2e7;
            double most = Math.Max(12 + 8 * Dimension, MostValues / _engine.Problem.Size);
            bool keepsMore = goal.KeepsMoments && _points.Count(point => point.Moments is not null) < most;
            return keepsMore ? Wanted.Gradient | Wanted.Moments : Wanted.Gradient;
        }
    }

    public static HyperPosterior Run(Surface surface, Peak peak, IntegrationGoal goal, EarlierSurface? earlier)
    {
        surface.Engine.Tracker.Begin(FitPhase.Trace);
        return surface.Space.Dimension == 0
            ? HyperPosterior.Empty(peak)
            : new Integrator(surface, peak, goal).Run(earlier);
    }

    private HyperPosterior Run(EarlierSurface? earlier)
    {
        double lowest = peak.Mode.Value - Observation.BulkDepth(Dimension) - Irrelevant;
        _points.AddRange(
            surface
                .Known.Where(point => point.Value > lowest || point.Theta == peak.Mode.Theta)
                .DefaultIfEmpty(peak.Mode)
        );

        // An earlier fit's points were checked then. They guide the first round, and stay only if that agrees with them.
        SurfacePoint[] inherited = earlier?.TiltedTo(_points, _engine) ?? [];
        Surrogate surrogate = Surrogate.Fit([.. _points, .. inherited], peak, null, _engine);
        WeightedSample sample = Adapt(Draw(surrogate, GuidingDraws), surrogate);
        bool isWellKnown = inherited.Length > 0 || _points.Count > 1.5 * IntegrationGoal.UsualPoints(Dimension);
        double earlierEstimate = isWellKnown ? 0 : UncheckedError;
        double error;
        while (true)
        {
            CoordinateDensity[] before = Densities(sample);
            int added = Evaluate(sample, before, surrogate);
            surrogate = Surrogate.Fit([.. _points, .. inherited], peak, surrogate, _engine);
            WeightedSample updated = sample.Under(surrogate, _engine);

            // The fresh points remove their own share of the error, and about half of √(all / fresh) times that is left.
            double ofSummaries = Densities(updated).Zip(before, (now, was) => now.Gap(was)).Max();
            double ofEvidence = Math.Abs(updated.LogEvidence - sample.LogEvidence);
            double estimate =
                Math.Max(ofSummaries, ofEvidence) * Math.Sqrt((double)_points.Count / Math.Max(1, added)) / 2;
            error = Math.Max(estimate, earlierEstimate / Math.Max(FastestFall, FallEachPoint * added));
            earlierEstimate = estimate;

            // The proposal is fitted again each round, so that its draws follow a tail as far as the points have shown it.
            sample = Adapt(Redraw(updated, surrogate, GuidingDraws), surrogate);
            if (
                error <= goal.Aim(Dimension, _points.Count, _engine.Problem.Work)
                || _points.Count + _failures.Count >= MostPoints
            )
                break;
            inherited = [];
        }

        EarlierSurface forRefit = EarlierSurface.Of(surrogate, _points.Concat(inherited).Take(MostPoints / 2), _space);
        return Conclude(surrogate, sample, error) with { ForRefit = forRefit };
    }

    private CoordinateDensity[] Densities(WeightedSample sample) =>
        [
            .. sample
                .Marginals(_engine)
                .Select(
                    (curve, j) =>
                        new CoordinateDensity(curve, _space.TransformOf(j)) { HasHeavyPrior = _space.HasHeavyPrior(j) }
                ),
        ];

    private WeightedSample Draw(Surrogate surrogate, int count)
    {
        (double[][] theta, double[] logRatios) = _proposal.Draw(count, _normals, _engine);
        return WeightedSample.Of(theta, logRatios, surrogate, _engine);
    }

    private WeightedSample Redraw(WeightedSample sample, Surrogate surrogate, int count)
    {
        // A proposal cannot be learnt from a few heavy draws, and then goes only part of the way.
        WeightedSample tempered = sample.Tempered(sample.Count / 30.0);
        _proposal = Proposal.Fitted(tempered, tempered.Marginals(_engine), _space, _engine);
        return Draw(surrogate, count);
    }

    /// <summary>Fits the proposal to the sample and draws again, for as long as that is needed and helps.</summary>
    private WeightedSample Adapt(WeightedSample sample, Surrogate surrogate)
    {
        for (int round = 0; round < MostAdaptations && sample.EffectiveSize < Efficient * sample.Count; round++)
        {
            double before = sample.EffectiveSize;
            sample = Redraw(sample, surrogate, sample.Count);
            if (sample.EffectiveSize < 1.2 * before && sample.EffectiveSize > sample.Count / 10.0)
                break;
        }

        return sample;
    }

    /// <summary>Evaluates the surface at fresh points, and says at how many it could.</summary>
    private int Evaluate(WeightedSample sample, CoordinateDensity[] densities, Surrogate surrogate)
    {
        int count = goal.FreshPoints(Dimension, _fresh + 2 * Dimension + 1);
        double[][] tried = [.. _points.Select(point => point.Theta), .. _failures];
        double[][] places = FreshPoints.Choose(count, sample, densities, surrogate, tried, _engine.Plan.Backend.Simd);
        _engine.Tracker.Expect(
            FitPhase.Trace,
            Math.Max(2 * count, IntegrationGoal.UsualPoints(Dimension) - _points.Count)
        );
        SurfacePoint?[] fresh = surface.AtEach(
            places,
            peak.Mode,
            Tolerance.ForValues(_engine.Problem),
            FromFreshPoints
        );
        _fresh += count;
        _points.AddRange(fresh.OfType<SurfacePoint>());
        _failures.AddRange(places.Where((_, k) => fresh[k] is null));
        return fresh.Count(point => point is not null);
    }

    /// <summary>Draws enough for the summaries themselves.</summary>
    private HyperPosterior Conclude(Surrogate surrogate, WeightedSample sample, double error)
    {
        sample = Redraw(sample, surrogate, FinalDraws(sample));
        Peak top = goal.FindsMode && !peak.IsRough ? new SurrogateMode(surrogate, _engine).From(peak) : peak;
        return new(top, surrogate.Trend, sample, Densities(sample), _points, _failures, error);
    }

    /// <summary>Enough for an ordinary posterior, and more where a limit lies on a shelf of low density.</summary>
    private int FinalDraws(WeightedSample sample)
    {
        // In sds, if the draws were independent. Evenly spread ones do some three times better.
        const double NoiseInLimit = 0.03;

        double effective = Math.Clamp(1500.0 * Dimension * Dimension, 6000, 12_000);
        double noise = Densities(sample).Select((own, j) => own.NoiseInLimits(sample.Theta[j], sample.Weights)).Max();
        double growth = Math.Max(effective / sample.EffectiveSize, Math.Pow(noise / NoiseInLimit, 2));
        return 1024 * (int)Math.Ceiling(double.MinNumber(growth * sample.Count, MostDraws) / 1024);
    }
}
