using Elgm.Data;
using Elgm.Execution;
using Elgm.Inference;
using Elgm.Models;
using Elgm.Numerics;
using Elgm.Posteriors;

namespace Elgm;

/// <summary>
/// How well a fit predicts, from posterior draws. An observation is a row that was used, or an area of an aggregated response. Those
/// of a joint model come response by response.
/// </summary>
public sealed class Assessment
{
    // An observation is refitted if its importance ratios have no variance, or if it is influential enough to rest on the tails
    // of the draws. The worst go first, for no more than some seconds.
    private const double NoVariance = 0.5,
        Influential = 0.4,
        RefitWork = 1e8;

    private const int FewestDraws = 100,
        MostPitDraws = 1000;

    private readonly FittedModel _fitted;
    private readonly (ObservedRows Rows, FieldDraw[] Draws)[] _responses;
    private readonly long _seed;
    private readonly double _withinSample;

    internal Assessment(FittedModel fitted, int count, long seed, CancellationToken cancellation)
    {
        if (count < FewestDraws)
            throw new InputException($"the number of draws is {count} but must be at least {FewestDraws}");
        ObservedRows[] responses = ObservedRows.Of(fitted);
        FieldDraw[] draws = new Sampler(fitted).Fields(
            count,
            seed,
            (draw, _) => draw,
            fitted.Problem.Size,
            cancellation
        );
        (_fitted, _seed, _responses) = (
            fitted,
            seed,
            [.. responses.Select(rows => (rows, Array.ConvertAll(draws, rows.Prepare)))]
        );
        var mean = new FieldDraw(
            Average([.. draws.Select(draw => draw.Latent)]),
            Average([.. draws.Select(draw => draw.Hyperparameters)])
        );
        double[] atMean = ForEach(
            (rows, _, block) => rows.LogLikelihoods(block, [rows.Prepare(mean)]).Select(values => values[0]),
            cancellation
        );
        Terms[] terms = ForEach((rows, own, block) => rows.LogLikelihoods(block, own).Select(Terms.Of), cancellation);

        (_withinSample, ParetoK) = (terms.Sum(term => term.WithinSample), [.. terms.Select(term => term.ParetoK)]);
        Waic = new([.. terms.Select(term => term.WithinSample - term.Variance)], _withinSample);
        Dic = new([.. terms.Zip(atMean, (term, plugged) => 2 * term.Mean - plugged)], atMean.Sum());
        (double[] left, var refits) = ([.. terms.Select(term => term.LeftOut)], new Refits(fitted));
        int[] doubtful =
        [
            .. terms
                .Index()
                .Where(term => !(term.Item.ParetoK <= NoVariance && term.Item.Variance <= Influential))
                .OrderByDescending(term => term.Item.ParetoK)
                .Select(term => term.Index),
        ];
        int[] refitted =
            refits.IsPossible && terms.Length > 1
                ? [.. doubtful.Take((int)Math.Min(RefitWork / refits.Work, doubtful.Length))]
                : [];
        foreach (
            (int observation, double value) in refitted.Zip(
                refitted.Length == 0
                    ? []
                    : refits.LeaveOut(refitted.Length, (set, other) => other == refitted[set], cancellation)
            )
        )
            left[observation] = value;
        (LeaveOneOut, Refitted) = (new(left, _withinSample), refitted.Length);

        (int unsteady, int unreliable) = (
            terms.Count(term => !(term.Variance <= Influential)),
            doubtful.Skip(refitted.Length).Count(own => !(ParetoK[own] <= ParetoSmoothing.Limit(count)))
        );
        Warnings =
        [
            .. unreliable > 0
                ?
                [
                    $"leave-one-out is unreliable for {Wording.Count(unreliable, "observation")}, whose Pareto k is too high",
                ]
                : (string[])[],
            .. unsteady > 0
                ? [$"WAIC is unreliable for {Wording.Count(unsteady, "influential observation")}; prefer leave-one-out"]
                : (string[])[],
        ];
    }

    /// <summary>The widely applicable information criterion.</summary>
    public Criterion Waic { get; }

    /// <summary>The deviance information criterion, with the parameters' posterior means plugged in.</summary>
    public Criterion Dic { get; }

    /// <summary>Leave-one-out cross-validation, by Pareto smoothed importance sampling and, where that fails, by refitting.</summary>
    public Criterion LeaveOneOut { get; }

    /// <summary>Each observation's Pareto k̂. Above 0.7 it is so influential that importance sampling fails.</summary>
    public IReadOnlyList<double> ParetoK { get; }

    /// <summary>How many observations were refitted.</summary>
    public int Refitted { get; }

    /// <summary>What the user should know before relying on the criteria.</summary>
    public IReadOnlyList<string> Warnings { get; }

    /// <summary>
    /// Each observation's probability integral transform under the fit that leaves it out. If the model is right these are
    /// uniform. That of a discrete or censored response is drawn from within its step.
    /// </summary>
    /// <exception cref="InputException">The family is the caller's own, which cannot be drawn from.</exception>
    public double[] Pit(CancellationToken cancellationToken = default) =>
        [
            .. ForEach(Steps, cancellationToken)
                .Select(
                    (step, observation) =>
                        double.Lerp(step.Below, step.UpTo, new RandomStream(~_seed, ~observation).NextUniform())
                ),
        ];

    /// <summary>Cross-validation that leaves out a group at a time, and refits the latent field. There is a term for each level.</summary>
    /// <param name="groups">Each observation's group.</param>
    /// <param name="cancellationToken">Stops the work.</param>
    /// <exception cref="InputException">There is not a group for each observation, or the response is aggregated.</exception>
    public Criterion LeaveGroupsOut(Column groups, CancellationToken cancellationToken = default)
    {
        LevelCodes factor = Column.Complete(groups);
        factor.RequireLevels("leaving groups out");
        return factor.Codes.Length == ParetoK.Count
            ? LeaveOut(factor.Codes, factor.Levels.Count, cancellationToken)
            : throw new InputException(
                $"'{groups.Name}' has {Wording.Count(groups.Rows, "row")}, but the fit used {Wording.Count(ParetoK.Count, "observation")}"
            );
    }

    /// <summary>The same for the groups of a term such as <c>(1|herd)</c>, in a model with one response.</summary>
    /// <exception cref="InputException">The model has no such term.</exception>
    public Criterion LeaveGroupsOut(string group, CancellationToken cancellationToken = default)
    {
        GroupTerm[] terms =
            _responses.Length == 1
                ? [.. _fitted.Model.Structure.Predictors.SelectMany(predictor => predictor.Latent).OfType<GroupTerm>()]
                : [];
        return Array.Find(terms, term => term.Label == group) is { } found
            ? LeaveOut(found.Slots[0].Index, found.Effects[0].Levels.Count, cancellationToken)
            : throw new InputException(
                $"the model has no group term '{group}' to leave out; {Wording.Suggest(group, terms.Select(term => term.Label))}"
            );
    }

    private static double[] Average(double[][] draws) =>
        SmallMatrix.Vector(draws[0].Length, i => draws.Average(draw => draw[i]));

    private Criterion LeaveOut(ReadOnlyMemory<int> groups, int count, CancellationToken cancellation) =>
        new(
            new Refits(_fitted).LeaveOut(
                count,
                (group, observation) => groups.Span[observation] == group,
                cancellation
            ),
            _withinSample
        );

    /// <summary>For each row of a block, the leave-one-out probabilities of a response below its own and up to it.</summary>
    private IEnumerable<(double Below, double UpTo)> Steps(ObservedRows rows, FieldDraw[] draws, int block)
    {
        draws = [.. draws.Take(MostPitDraws)];
        (var scratch, var stream) = (
            new BlockScratch(_fitted.Options.ResolvedBackend.Simd),
            new RandomStream(~_seed, block)
        );
        Func<int, RandomStream, double>[] simulators = Array.ConvertAll(draws, draw =>
            rows.Simulator(block, draw, scratch)
        );
        return rows.LogLikelihoods(block, draws)
            .Select(
                (values, i) =>
                {
                    (double lower, double upper, double entry) = rows.Likelihood.Interval(
                        rows.FirstRows[block * RowOrder.BlockRows + i]
                    );
                    (double[] logWeights, double seen, double below, double upTo) = (
                        Array.ConvertAll(values, value => -value),
                        0,
                        0,
                        0
                    );
                    ParetoSmoothing.Smooth(logWeights);
                    for (int s = 0; s < draws.Length; s++)
                    {
                        double response = simulators[s](i, stream),
                            weight = response > entry ? Math.Exp(logWeights[s]) : 0;
                        (seen, below, upTo) = (
                            seen + weight,
                            below + (response < lower ? weight : 0),
                            upTo + (response <= upper ? weight : 0)
                        );
                    }

                    return seen is > 0 and < 2 ? (below / seen, upTo / seen) : (0, 1);
                }
            );
    }

    /// <summary>A result for every observation, from those for each block of merged rows.</summary>
    private T[] ForEach<T>(
        Func<ObservedRows, FieldDraw[], int, IEnumerable<T>> ofBlock,
        CancellationToken cancellation
    ) =>
        [
            .. _responses.SelectMany(response =>
            {
                var merged = new T[response.Rows.Order.Rows];
                Workers.For(response.Rows.Order.Blocks, _fitted.Options.ResolvedThreads, (block, _) =>
                {
                    cancellation.ThrowIfCancellationRequested();
                    ofBlock(response.Rows, response.Draws, block).ToArray().CopyTo(merged, block * RowOrder.BlockRows);
                });
                return Array.ConvertAll(response.Rows.Order.Target.ToArray(), row => merged[row]);
            }),
        ];

    /// <summary>What one observation's log likelihoods under the draws come to.</summary>
    private readonly record struct Terms(
        double WithinSample,
        double Mean,
        double Variance,
        double LeftOut,
        double ParetoK
    )
    {
        public static Terms Of(double[] values)
        {
            double[] logWeights = Array.ConvertAll(values, value => -value);
            double shape = ParetoSmoothing.Smooth(logWeights);
            return new(
                Numbers.LogSumExp(values) - Math.Log(values.Length),
                Numbers.Mean(values),
                Math.Pow(Numbers.StandardDeviation(values), 2),
                Numbers.LogSumExp(values.Plus(1, logWeights)),
                shape
            );
        }
    }
}
