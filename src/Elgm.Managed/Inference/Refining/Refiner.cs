using Elgm.Models;
using Elgm.Numerics;
using MathNet.Numerics.Distributions;

namespace Elgm.Inference;

/// <summary>
/// The refined strategy. Short chains measure the error in the slope of log p(y | θ): first at the mode, which is followed
/// as it moves, and then at anchors spread over the posterior.
/// </summary>
internal sealed class Refiner(Engine engine, Peak start, SearchGoal goal, long seed)
{
    private const int MostRounds = 20;
    private const int FewestMoves = 4;

    // The Monte Carlo error that is aimed for, and the most that goes without a warning, in posterior sds.
    private const double Aim = 0.008;
    private const double Tolerable = 0.1;

    // Anchors are spread this much wider than the posterior, so that they reach its tails.
    private const double Overspread = 1.25;

    // A problem smaller than this has passes so cheap that it takes more of them, up to this many times more.
    private const double CheapWork = 2e5;
    private const double MostGenerosity = 8;

    private readonly List<Survey> _surveys = [];
    private Peak _peak = start;
    private int _chains;

    private HyperSpace Space => engine.Problem.Space;

    private int Dimension => Space.Dimension;

    private string[] NamesToWatch =>
        [.. Enumerable.Range(0, Dimension).Select(Space.NameOf), .. engine.Problem.Fixed.Names];

    private double Generosity => Math.Clamp(CheapWork / engine.Problem.Work, 1, MostGenerosity);

    /// <summary>The passes that the anchors may take.</summary>
    private double Budget => Generosity * (500 + 400 * Dimension * Dimension);

    public Outcome Run()
    {
        engine.Tracker.Expect(FitPhase.Sampling, 20 + 12 * Dimension);
        Survey[] pilot = AtMode(steps: 1);
        Diagnostic roughness = pilot[0].Roughness;
        if (roughness.Warns)
            return new(null, [roughness]);

        pilot = FollowMode(pilot);
        int steps = (int)pilot.Average(survey => survey.Steps);
        int count = Math.Min(32, 8 + 4 * Dimension);
        int moves = MovesEach(pilot, steps, count);
        Survey[] surveys = Visit(Spread(count), moves, Math.Max(1, steps - 1 - steps / 4));

        Correction correction = Correction.Of(_surveys, _peak.Deviations);
        var surface = new Surface(engine, Strategy.Refined, correction.At);
        double moved = MoveToModeOf(surface, goal);
        Estimate error = ErrorAtPeak(pilot.Average(survey => survey.Spread), moves * count / 2, steps);
        var refinement = new Refinement(
            surface,
            _peak,
            error.Mean - correction.At(_peak.Mode.Theta).Value,
            new([.. surveys.Select(survey => new Anchor(survey.Theta, survey.Steps))], moves, _peak.Deviations, seed),
            [.. surveys.Select(survey => survey.Latent.Estimate())]
        );

        // If the mode moved out from among the anchors, their error is at least the excess.
        Diagnostic Noise(string name, int k) =>
            new(DiagnosticKind.MonteCarloError, name, Math.Max(Error(surveys, k), moved - 2), Tolerable);
        return new(
            refinement,
            [roughness, .. NamesToWatch.Select(Noise), new(DiagnosticKind.EvidenceError, "", error.StandardError, 1)]
        );
    }

    /// <summary>As many moves at each anchor as the noise at the mode calls for, within the budget.</summary>
    private int MovesEach(Survey[] pilot, int steps, int anchors)
    {
        double worst = NamesToWatch.Select((_, k) => Error(pilot, k)).DefaultIfEmpty().Max();
        double wanted = Math.Pow(worst / Aim, 2) * pilot.Sum(survey => survey.Count);
        return (int)Math.Max(FewestMoves, Math.Min(wanted, Budget / (steps + 1.0)) / anchors);
    }

    /// <summary>Corrects the surface and surveys its new mode, until the mode stays within an sd. Gives the last surveys.</summary>
    private Survey[] FollowMode(Survey[] surveys)
    {
        for (int round = 0; round < MostRounds; round++)
        {
            Correction correction = Correction.Of(_surveys, _peak.Deviations);
            if (MoveToModeOf(new Surface(engine, Strategy.Gaussian, correction.At), SearchGoal.Rough) < 1)
                return surveys;
            surveys = AtMode(surveys.Min(survey => survey.Steps));
        }

        throw new FitException(
            $"the refined strategy did not settle on a mode, and had reached {Space.Describe(_peak.Mode.Theta)}; try more informative priors"
        );
    }

    private Survey[] AtMode(int steps) =>
        Visit([_peak.Mode.Theta, _peak.Mode.Theta], (int)Math.Max(6, 3 * Generosity), steps);

    /// <summary>Says by how many sds the mode moved.</summary>
    private double MoveToModeOf(Surface surface, SearchGoal closeness)
    {
        double[] last = _peak.Mode.Theta;
        _peak = new ModeSearch(surface, closeness).From(last, _peak.Mode, _peak.Spread);
        return _peak.Deviations.Select((sd, j) => Math.Abs(_peak.Mode.Theta[j] - last[j]) / sd).DefaultIfEmpty().Max();
    }

    /// <summary>A Latin hypercube of normal scores, in mirrored pairs.</summary>
    private double[][] Spread(int count)
    {
        RandomStream stream = Anchors.Stream(seed, _chains++);
        double Score(int k) =>
            (stream.NextUniform() < 0.5 ? Overspread : -Overspread) * Normal.InvCDF(0, 1, (k + 0.5) / count);
        double[] ShuffledScores() => [.. SmallMatrix.Vector(count / 2, Score).OrderBy(_ => stream.NextUniform())];

        double[][] byAxis = [.. _peak.Spread.Axes.Select(_ => ShuffledScores())];
        double[] Place(int k) =>
            _peak.Spread.Place(
                _peak.Mode.Theta,
                Array.ConvertAll(byAxis, scores => k % 2 == 0 ? scores[k / 2] : -scores[k / 2])
            );
        return [.. Enumerable.Range(0, count).Select(Place)];
    }

    /// <summary>A θ at which the mode cannot be found is passed over, while most are not.</summary>
    private Survey[] Visit(double[][] thetas, int moves, int steps)
    {
        Survey? SurveyAt(int k, Laplace laplace) =>
            Sample(laplace, thetas[k], Anchors.Stream(seed, _chains + k), moves, steps);

        Survey[] surveys = [.. engine.Map(thetas.Length, SurveyAt).OfType<Survey>()];
        _chains += thetas.Length;
        _surveys.AddRange(surveys);
        if (2 * surveys.Length >= thetas.Length)
            return surveys;

        string place = Dimension == 0 ? "" : $" near {Space.Describe(_peak.Mode.Theta)}";
        throw new FitException(
            $"the refined strategy could not sample the latent field{place}; try more informative priors"
        );
    }

    private Survey? Sample(Laplace laplace, double[] theta, RandomStream stream, int moves, int steps)
    {
        // A chain that refuses more than four moves in five says nothing.
        const double MostInflation = 10;
        if (Open(laplace, theta) is not { } exact)
            return null;

        var survey = new Survey(theta, laplace.Deviations());
        var error = new SlopeError(exact, theta);
        var chain = new Chain(exact, stream, steps);
        chain.Tune();
        while (survey.Count < moves)
        {
            chain.Move();
            survey.Add(exact, error, chain);
        }

        bool isFinite = double.IsFinite(survey.Spread + survey.Slope(_peak.Deviations).Variance);
        return isFinite && survey.Inflation < MostInflation ? survey : null;
    }

    private ExactConditional? Open(Laplace laplace, double[] theta) =>
        laplace.Open(Space.Values(theta), _peak.Mode.Start!.At(Space, theta));

    /// <summary>The Monte Carlo error that some surveys leave in the mean of one of <see cref="NamesToWatch"/>, in its sds.</summary>
    private double Error(Survey[] surveys, int k)
    {
        Estimate Of(Survey survey) => k < Dimension ? survey.Slope(_peak.Leverage(k)) : survey.Shift(k - Dimension);

        // The median, since an anchor far out in a tail is noisy and matters little.
        double median = surveys.Select(survey => Of(survey).Variance).Order().ElementAt(surveys.Length / 2);
        return Math.Sqrt(median / surveys.Length);
    }

    /// <summary>The error in log p(y | θ) itself at the mode.</summary>
    private Estimate ErrorAtPeak(double spread, int moves, int steps)
    {
        int rungs = Bridge.Rungs(spread);
        int each = Math.Max(2 * FewestMoves, moves / rungs);
        double[] SampleRung(int rung, Laplace laplace)
        {
            ExactConditional exact = Open(laplace, _peak.Mode.Theta) ?? throw new FitException(laplace.Failure);
            return Bridge.Sample(exact, (double)rung / rungs, each, steps, Anchors.Stream(seed, _chains + rung));
        }

        return new(Bridge.LogRatio(engine.Map(rungs + 1, SampleRung)), spread * spread / (each * (rungs + 1)));
    }

    /// <summary>No refinement if the posterior is too rough for sampling to improve on it, as the diagnostics then say.</summary>
    public sealed record Outcome(Refinement? Refinement, Diagnostic[] Diagnostics);
}
