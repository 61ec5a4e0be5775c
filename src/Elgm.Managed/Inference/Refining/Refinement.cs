using Elgm.Models;
using Elgm.Numerics;
using MathNet.Numerics.Distributions;

namespace Elgm.Inference;

/// <summary>
/// The refined strategy. Short chains measure the error in the slope of log p(y | θ): first at the mode, which is followed
/// as it moves, and then at anchors spread over the posterior. The quadrature then runs on the corrected surface.
/// </summary>
internal sealed class Refinement
{
    private const int MostRounds = 20,
        PilotMoves = 24,
        FewestMoves = 4;

    // The Monte Carlo error that is aimed for, and the most that goes without a warning, in posterior sds.
    private const double Aim = 0.008,
        Tolerable = 0.1;

    // Anchors are spread this much wider than the posterior, so that they reach its tails.
    private const double Overspread = 1.25;

    private readonly Problem _problem;
    private readonly Engine _engine;
    private readonly long _seed;
    private readonly List<Survey> _surveys = [];
    private Shape[] _shapes = [];
    private int _chains;

    private Refinement(Problem problem, Engine engine, Peak peak, long seed) =>
        (_problem, _engine, _seed, Space, Peak) = (problem, engine, seed, problem.Space, peak);

    /// <summary>The hyperparameters, with the correction as a part of their prior.</summary>
    public HyperSpace Space { get; private set; }

    public Peak Peak { get; private set; }

    public Anchors Anchors { get; private set; } = new([], 0, [], 0);

    public Diagnostic[] Diagnostics { get; private set; } = [];

    private int Dimension => _problem.Space.Dimension;

    private string[] NamesToWatch => [.. Enumerable.Range(0, Dimension).Select(Space.NameOf), .. _problem.Fixed.Names];

    /// <summary>The passes that the anchors may take: about ten times the work of a default fit, whose traces grow as d².</summary>
    private double Budget =>
        _engine.Effort == Effort.Full ? 4000 + 3000 * Dimension * Dimension : 400 + 400 * Dimension * Dimension;

    /// <summary>Null if the posterior is too rough for sampling to improve on the Laplace approximation, with the diagnostic that says so.</summary>
    public static (Refinement? Refinement, Diagnostic Roughness) Run(
        Problem problem,
        Engine engine,
        Peak peak,
        long seed
    )
    {
        engine.Tracker.Begin(FitPhase.Sampling);
        var refinement = new Refinement(problem, engine, peak, seed);
        Survey[] first = refinement.AtMode(steps: 1);
        if (!first[0].Roughness.Warns)
            refinement.Complete(refinement.FollowMode(first));
        return (first[0].Roughness.Warns ? null : refinement, first[0].Roughness);
    }

    public Node[] Reshape(Node[] nodes) =>
        _engine.Map(nodes.Length, (n, _) => Anchors.Reshape(nodes[n], _shapes, _engine.Plan.Backend.Simd));

    /// <summary>Samples at the anchors, for as long as the noise at the mode calls for.</summary>
    private void Complete(Survey[] pilot)
    {
        int steps = (int)pilot.Average(survey => survey.Steps),
            anchors = Math.Min(32, 8 + 4 * Dimension);
        double wanted =
            Math.Pow(NamesToWatch.Select((_, k) => Error(pilot, k)).DefaultIfEmpty().Max() / Aim, 2)
            * pilot.Sum(survey => survey.Count);
        int moves = (int)Math.Max(FewestMoves, Math.Min(wanted, Budget / (steps + 1.0)) / anchors);

        Survey[] surveys = Visit(Spread(anchors), moves, Math.Max(1, steps - 1 - steps / 4));
        (double moved, Correction correction) = Correct();
        Anchors = new(
            [.. surveys.Select(survey => new Anchor(survey.Theta, survey.Steps))],
            moves,
            Peak.Deviations,
            _seed
        );
        _shapes = [.. surveys.Select(survey => survey.Latent.Estimate())];
        (double constant, double error) = ErrorAtPeak(
            pilot.Average(survey => survey.Spread),
            moves * anchors / 2,
            steps
        );
        constant -= correction.At(Peak.Mode.Theta).Value;
        Space = _problem.Space.Tilted(theta =>
            correction.At(theta) is var (value, gradient) ? (value + constant, gradient) : default
        );
        Peak = Peak with { Mode = Peak.Mode with { Value = Peak.Mode.Value + constant } };

        // If the mode moved out from among the anchors, their error is at least the excess.
        Diagnostics =
        [
            .. NamesToWatch.Select(
                (name, k) =>
                    new Diagnostic(
                        DiagnosticKind.MonteCarloError,
                        name,
                        Math.Max(Error(surveys, k), moved - 2),
                        Tolerable
                    )
            ),
            new(DiagnosticKind.EvidenceError, "", error, 1),
        ];
    }

    /// <summary>Corrects the surface and surveys its new mode, until the mode stays within an sd. Gives the last surveys.</summary>
    private Survey[] FollowMode(Survey[] surveys)
    {
        for (int round = 0; round < MostRounds; round++, surveys = AtMode(surveys.Min(survey => survey.Steps)))
        {
            if (Correct().Moved < 1)
                return surveys;
        }

        throw new FitException(
            $"the refined strategy did not settle on a mode, and had reached {Space.Describe(Peak.Mode.Theta)}; try more informative priors"
        );
    }

    private Survey[] AtMode(int steps) =>
        Visit([Peak.Mode.Theta, Peak.Mode.Theta], PilotMoves / (_engine.Effort == Effort.Full ? 1 : 4), steps);

    /// <summary>Corrects the surface by every survey so far, and says by how many sds that moved its mode.</summary>
    private (double Moved, Correction Correction) Correct()
    {
        (Peak last, var correction) = (Peak, new Correction(_surveys, Peak.Deviations));
        Space = _problem.Space.Tilted(correction.At);
        Peak = OuterSearch.Find(
            new SharedSurface(Space, _engine, _engine.Effort.Search),
            last.Mode.Theta,
            _engine.Effort,
            last.Frame,
            last.Mode
        );
        return (
            Peak.Deviations.Select((sd, j) => Math.Abs(Peak.Mode.Theta[j] - last.Mode.Theta[j]) / sd)
                .DefaultIfEmpty()
                .Max(),
            correction
        );
    }

    /// <summary>A Latin hypercube of normal scores, in mirrored pairs.</summary>
    private double[][] Spread(int count)
    {
        RandomStream stream = Anchors.Stream(_seed, _chains++);
        double[][] byAxis =
        [
            .. Peak.Frame.Axes.Select(_ =>
                Enumerable
                    .Range(0, count / 2)
                    .Select(k =>
                        (stream.NextUniform() < 0.5 ? Overspread : -Overspread) * Normal.InvCDF(0, 1, (k + 0.5) / count)
                    )
                    .OrderBy(_ => stream.NextUniform())
                    .ToArray()
            ),
        ];
        return
        [
            .. Enumerable
                .Range(0, count)
                .Select(k =>
                    Peak.Frame.Place(
                        Peak.Mode.Theta,
                        Array.ConvertAll(byAxis, scores => (1 - 2 * (k % 2)) * scores[k / 2])
                    )
                ),
        ];
    }

    /// <summary>A θ at which the mode cannot be found is passed over, while most are not.</summary>
    private Survey[] Visit(double[][] thetas, int moves, int steps)
    {
        Survey[] surveys =
        [
            .. _engine
                .Map(thetas.Length, (k, laplace) =>
                {
                    if (
                        laplace.Open(Space.Values(thetas[k]), LaplaceSurface.Guess(Space, Peak.Mode, thetas[k]))
                        is not { } target
                    )
                        return null;
                    (var survey, var error, var chain) = (
                        new Survey(thetas[k], laplace.Deviations()),
                        new SlopeError(target, thetas[k]),
                        new Chain(target, Anchors.Stream(_seed, _chains + k), steps)
                    );
                    for (chain.Tune(); survey.Count < moves; survey.Add(target, error, chain))
                        chain.Move();
                    return
                        double.IsFinite(survey.Spread + survey.Slope(Peak.Deviations).Variance) && survey.Inflation < 10
                        ? survey
                        : null;
                })
                .OfType<Survey>(),
        ];
        _chains += thetas.Length;
        _surveys.AddRange(surveys);
        return 2 * surveys.Length >= thetas.Length
            ? surveys
            : throw new FitException(
                $"the refined strategy could not sample the latent field{(Dimension == 0 ? "" : $" near {Space.Describe(Peak.Mode.Theta)}")}; try more informative priors"
            );
    }

    /// <summary>The Monte Carlo error that some surveys leave in the mean of one of <see cref="NamesToWatch"/>, in its sds.</summary>
    private double Error(Survey[] surveys, int k)
    {
        double Variance(Survey survey) =>
            k < Dimension
                ? survey.Slope(Peak.Leverage(k)).Variance
                : Math.Pow(survey.Latent.Noise(k - Dimension), 2) * survey.Inflation / survey.Count;

        // The median, since an anchor far out in a tail is noisy and matters little.
        return Math.Sqrt(surveys.Select(Variance).Order().ElementAt(surveys.Length / 2) / surveys.Length);
    }

    private (double Value, double Error) ErrorAtPeak(double spread, int moves, int steps)
    {
        int rungs = Bridge.Rungs(spread),
            each = Math.Max(2 * FewestMoves, moves / rungs);
        double[][] samples = _engine.Map(rungs + 1, (rung, laplace) =>
            Bridge.Sample(
                laplace.Open(Space.Values(Peak.Mode.Theta), Peak.Mode.Latent.Mode)
                    ?? throw new FitException(laplace.Failure),
                (double)rung / rungs,
                each,
                steps,
                Anchors.Stream(_seed, _chains + rung)
            )
        );
        return (Bridge.LogRatio(samples), spread / Math.Sqrt(each * (rungs + 1)));
    }
}
