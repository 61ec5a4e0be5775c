using Elgm.Models;
using Elgm.Numerics;
using MathNet.Numerics.Distributions;

namespace Elgm.Inference;

/// <summary>
/// The refined strategy. Short chains measure the error in the slope of log p(y | θ): first at the mode, which is followed
/// as it moves, and then at anchors spread over the posterior. The anchors are points of the corrected surface too.
/// </summary>
internal sealed class Refiner(Surface laplace, Peak start, SearchGoal goal, long seed)
{
    private const int MostRounds = 8;
    private const int FewestMoves = 4;

    // In posterior sds: the Monte Carlo error that is aimed for, the most that goes without a warning, and the most with
    // which the result is used at all.
    private const double Aim = 0.01;
    private const double Tolerable = 0.1;
    private const double Useless = 0.17;

    // Near a fold of the latent field the Laplace approximation has ripples, which a smooth correction leaves in. Against
    // exact posteriors of small groups, the error was about this share of the anchors' disagreement.
    private const double ShareOfDisagreement = 0.5;

    // Within this many sds, one of Newton's steps finds the corrected mode well enough to spread the anchors about it.
    private const double Near = 1.5;

    // Anchors are spread this much wider than the posterior, so that they reach its tails.
    private const double Overspread = 1.25;

    // A problem smaller than this has passes so cheap that it takes more of them, up to this many times more.
    private const double CheapWork = 1e5;
    private const double MostGenerosity = 8;

    private readonly Engine _engine = laplace.Engine;
    private readonly HyperSpace _space = laplace.Space;
    private readonly GroupQuadrature? _groups = GroupQuadrature.For(laplace.Engine.Problem, start);
    private readonly List<Survey> _surveys = [];
    private readonly double[] _firstMode = start.Mode.Theta;
    private Surface _surface = laplace;
    private Peak _peak = start;
    private int _chains;

    private int Dimension => _space.Dimension;

    private string[] NamesToWatch =>
        [.. Enumerable.Range(0, Dimension).Select(_space.NameOf), .. _engine.Problem.Fixed.Names];

    private double Generosity => Math.Clamp(CheapWork / _engine.Problem.Work, 1, MostGenerosity);

    /// <summary>The passes that the anchors may take.</summary>
    private double Budget => Generosity * (500 + 400 * Dimension * Math.Min(Dimension, 3));

    /// <summary>The step from the peak to the mode of the surface as it is now corrected.</summary>
    private double[] NewtonStep => _peak.Spread.Covariance().Times(_peak.Mode.Gradient);

    /// <summary>The refinement, unless it fails its own checks.</summary>
    public Outcome Run()
    {
        _engine.Tracker.Expect(FitPhase.Sampling, 8 + 4 * Dimension);
        try
        {
            return Refine();
        }
        catch (FitException)
        {
            return new(null, [new(DiagnosticKind.Unrefined, "", double.PositiveInfinity, Useless)]);
        }
    }

    private Outcome Refine()
    {
        if (_peak.IsRough)
            throw new FitException(Surface.Poles);

        Survey[] pilot = AtMode(steps: 1);
        Diagnostic roughness = pilot[0].Roughness;
        if (roughness.Warns)
            return new(null, [roughness]);

        pilot = FollowMode(pilot);
        double[] centre = _peak.Mode.Theta.Plus(1, NewtonStep);
        int steps = (int)pilot.Average(survey => survey.Steps);
        int count = Math.Min(32, 4 + 4 * Math.Max(1, Dimension));
        int moves = MovesEach(pilot, steps, count);
        Survey[] surveys = Visit(Spread(centre, count), moves, Math.Max(1, steps - 1 - steps / 4));

        // The chains must agree with each other, and the mode must stay among the anchors.
        Correction correction = Correct();
        if (goal == SearchGoal.Exact || InDeviations(NewtonStep) > Near)
            Search(goal);
        double[] mode = _peak.Mode.Theta.Plus(1, NewtonStep);
        double strayed = InDeviations(mode.Plus(-1, centre)) - 2;
        double unsteadiness = Math.Max(strayed, ShareOfDisagreement * correction.Disagreement);
        double[] errors = [.. NamesToWatch.Select((_, k) => Math.Max(unsteadiness, Error(surveys, k)))];

        // A noisy answer is still the better one where it mends a larger error.
        double doubt = errors.DefaultIfEmpty().Max();
        double mended = InDeviations(mode.Plus(-1, _firstMode));
        double useless =
            unsteadiness > Useless && _engine.Problem.Likelihood.MayFold ? Useless : Math.Max(Useless, mended / 3);
        var verdict = new Diagnostic(DiagnosticKind.Unrefined, "", doubt, useless);
        if (verdict.Warns)
            return new(null, [verdict]);

        Estimate level = Level(correction, surveys, pilot.Average(survey => survey.Spread), moves * count / 2, steps);
        var refinement = new Refinement(
            _surface,
            _peak,
            level.Mean,
            new([.. surveys.Select(survey => new Anchor(survey.Theta, survey.Steps))], moves, _peak.Deviations, seed),
            [.. surveys.Select(survey => survey.Latent.Estimate())]
        );
        Diagnostic Noise(string name, int k) => new(DiagnosticKind.MonteCarloError, name, errors[k], Tolerable);
        return new(
            refinement,
            [
                roughness,
                verdict,
                .. NamesToWatch.Select(Noise),
                new(DiagnosticKind.EvidenceError, "", level.StandardError, 1),
            ]
        );
    }

    /// <summary>As many moves at each anchor as the noise at the mode calls for, within the budget.</summary>
    private int MovesEach(Survey[] pilot, int steps, int anchors)
    {
        double worst = NamesToWatch.Select((_, k) => Error(pilot, k)).DefaultIfEmpty().Max();
        double wanted = Math.Pow(worst / Aim, 2) * pilot.Sum(survey => survey.Count);
        return (int)Math.Max(FewestMoves, Math.Min(wanted, Budget / (steps + 1.0)) / anchors);
    }

    /// <summary>Corrects the surface and surveys its new mode, until the mode stays near. Gives the last surveys.</summary>
    private Survey[] FollowMode(Survey[] surveys)
    {
        for (int round = 0; round < MostRounds; round++)
        {
            Correct();
            if (InDeviations(NewtonStep) <= Near)
                return surveys;
            Search(SearchGoal.Rough);
            surveys = AtMode(surveys.Min(survey => survey.Steps));
        }

        throw new FitException("the corrected mode keeps moving");
    }

    private Survey[] AtMode(int steps) =>
        Visit([_peak.Mode.Theta, _peak.Mode.Theta], (int)Math.Max(6, 3 * Generosity), steps);

    /// <summary>Corrects the surface by all the surveys so far.</summary>
    private Correction Correct()
    {
        var correction = Correction.Of(_surveys, _peak.Deviations);
        (_surface, SurfacePoint mode) = _surface.With(correction.At, _peak.Mode);
        _peak = _peak with { Mode = mode };
        return correction;
    }

    private void Search(SearchGoal closeness) =>
        _peak = new ModeSearch(_surface, closeness).From(_peak.Mode, _peak.Spread);

    /// <summary>The largest entry of a change in θ, in that coordinate's sds.</summary>
    private double InDeviations(double[] change) =>
        _peak.Deviations.Select((sd, j) => Math.Abs(change[j]) / sd).DefaultIfEmpty().Max();

    /// <summary>A Latin hypercube of normal scores, in mirrored pairs.</summary>
    private double[][] Spread(double[] centre, int count)
    {
        RandomStream stream = Anchors.Stream(seed, _chains++);
        double Score(int k) =>
            (stream.NextUniform() < 0.5 ? Overspread : -Overspread) * Normal.InvCDF(0, 1, (k + 0.5) / count);
        double[] ShuffledScores() => [.. SmallMatrix.Vector(count / 2, Score).OrderBy(_ => stream.NextUniform())];

        double[][] byAxis = [.. _peak.Spread.Axes.Select(_ => ShuffledScores())];
        double[] Place(int k) =>
            _peak.Spread.Place(centre, Array.ConvertAll(byAxis, scores => k % 2 == 0 ? scores[k / 2] : -scores[k / 2]));
        return [.. Enumerable.Range(0, count).Select(Place)];
    }

    /// <summary>A θ at which the latent field cannot be sampled is passed over, while most are not.</summary>
    private Survey[] Visit(double[][] thetas, int moves, int steps)
    {
        Survey? SurveyAt(int k, ExactConditional exact) =>
            Survey.Of(exact, thetas[k], new Chain(exact, Anchors.Stream(seed, _chains + k), steps), moves, _groups);

        Survey[] surveys = [.. _surface.Sample(thetas, _peak.Mode, SurveyAt).OfType<Survey>()];
        _chains += thetas.Length;
        _surveys.AddRange(surveys);
        return 2 * surveys.Length >= thetas.Length ? surveys : throw new FitException("the chains do not move");
    }

    /// <summary>The Monte Carlo error that some surveys leave in the mean of one of <see cref="NamesToWatch"/>, in its sds.</summary>
    private double Error(Survey[] surveys, int k)
    {
        Estimate Of(Survey survey) => k < Dimension ? survey.Slope(_peak.Leverage(k)) : survey.Shift(k - Dimension);

        // The median, since an anchor far out in a tail is noisy and matters little.
        double median = surveys.Select(survey => Of(survey).Variance).Order().ElementAt(surveys.Length / 2);
        return Math.Sqrt(median / surveys.Length);
    }

    /// <summary>The constant that a correction lacks: by quadrature at the anchors, or else by a bridge at the peak.</summary>
    private Estimate Level(Correction correction, Survey[] anchors, double spread, int moves, int steps)
    {
        if (Array.TrueForAll(anchors, anchor => anchor.ByQuadrature is not null))
            return new(anchors.Average(anchor => anchor.ByQuadrature!.Value - correction.At(anchor.Theta).Value), 0);

        Estimate atPeak = ErrorAtPeak(spread, moves, steps);
        return atPeak with { Mean = atPeak.Mean - correction.At(_peak.Mode.Theta).Value };
    }

    /// <summary>The error in log p(y | θ) itself at the peak. Two threads take the rungs in turn.</summary>
    private Estimate ErrorAtPeak(double spread, int moves, int steps)
    {
        int rungs = Bridge.Rungs(spread);
        int each = Math.Max(2 * FewestMoves, moves / rungs);
        double[][] samples = new double[rungs + 1][];
        double[][] SampleRungs(int first, ExactConditional exact)
        {
            for (int rung = first; rung <= rungs; rung += 2)
            {
                RandomStream stream = Anchors.Stream(seed, _chains + rung);
                samples[rung] = Bridge.Sample(exact, (double)rung / rungs, each, steps, stream);
            }

            return samples;
        }

        if (_surface.Sample([_peak.Mode.Theta, _peak.Mode.Theta], _peak.Mode, SampleRungs).Contains(null))
            throw new FitException(_surface.Failure);
        return new(Bridge.LogRatio(samples), spread * spread / (each * (rungs + 1)));
    }

    /// <summary>No refinement if sampling cannot improve on the Laplace approximation, as the diagnostics then say.</summary>
    public sealed record Outcome(Refinement? Refinement, Diagnostic[] Diagnostics);
}
