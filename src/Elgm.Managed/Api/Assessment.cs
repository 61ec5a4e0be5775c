using Elgm.Data;
using Elgm.Inference;
using Elgm.Models;
using Elgm.Posteriors;

namespace Elgm;

/// <summary>
/// How well a fit predicts, from posterior draws. An observation is a row that was used, or an area of an aggregated response. Those
/// of a joint model come response by response.
/// </summary>
public sealed class Assessment
{
    // The rows and entries of H that all the refits together may visit, which takes some seconds.
    private const double RefitWork = 1e8;

    private const int FewestDraws = 100;

    private readonly FittedModel _fitted;
    private readonly ObservedDraws _draws;
    private readonly double _withinSample;

    internal Assessment(FittedModel fitted, int count, long seed, CancellationToken cancellation)
    {
        if (count < FewestDraws)
            throw new InputException($"the number of draws is {count} but must be at least {FewestDraws}");
        _fitted = fitted;
        _draws = ObservedDraws.Sample(fitted, count, seed, cancellation);
        PointwiseScore[] scores = _draws.Scores(cancellation);
        double[] atMean = _draws.AtMean(cancellation);
        Dictionary<int, double> refitted = RefitDoubtful(fitted, scores, cancellation);

        // With ℓ an observation's log likelihood, its term is log E exp ℓ − Var ℓ in WAIC, and 2 E ℓ − ℓ(mean) in DIC.
        double[] waic = [.. scores.Select(score => score.WithinSample - score.Variance)];
        double[] dic = [.. scores.Zip(atMean, (score, plugged) => 2 * score.Mean - plugged)];
        double[] leftOut = [.. scores.Select((score, i) => refitted.GetValueOrDefault(i, score.LeftOut))];

        _withinSample = scores.Sum(score => score.WithinSample);
        Waic = new(waic, _withinSample);
        Dic = new(dic, atMean.Sum());
        LeaveOneOut = new(leftOut, _withinSample);
        ParetoK = [.. scores.Select(score => score.ParetoK)];
        Refitted = refitted.Count;
        Warnings = [.. WarningsOf(scores, refitted, count)];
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
    public double[] Pit(CancellationToken cancellationToken = default) => _draws.Pit(cancellationToken);

    /// <summary>Cross-validation that leaves out a group at a time, and refits the latent field. There is a term for each level.</summary>
    /// <param name="groups">Each observation's group.</param>
    /// <param name="cancellationToken">Stops the work.</param>
    /// <exception cref="InputException">There is not a group for each observation, or the response is aggregated.</exception>
    public Criterion LeaveGroupsOut(Column groups, CancellationToken cancellationToken = default)
    {
        LevelCodes factor = Column.Complete(groups);
        factor.RequireLevels("leaving groups out");
        if (factor.Codes.Length != ParetoK.Count)
        {
            throw new InputException(
                $"'{groups.Name}' has {Wording.Count(groups.Rows, "row")}, "
                    + $"but the fit used {Wording.Count(ParetoK.Count, "observation")}"
            );
        }

        return LeaveOut(factor.Codes, factor.Levels.Count, cancellationToken);
    }

    /// <summary>The same for the groups of a term such as <c>(1|herd)</c>, in a model with one response.</summary>
    /// <exception cref="InputException">The model has no such term.</exception>
    public Criterion LeaveGroupsOut(string group, CancellationToken cancellationToken = default)
    {
        ModelStructure model = _fitted.Model.Structure;
        IEnumerable<LatentTerm> latent = model.Predictors.SelectMany(predictor => predictor.Latent);
        GroupTerm[] terms = model.Responses.Count == 1 ? [.. latent.OfType<GroupTerm>()] : [];
        if (Array.Find(terms, term => term.Label == group) is not { } found)
        {
            string advice = Wording.Suggest(group, terms.Select(term => term.Label));
            throw new InputException($"the model has no group term '{group}' to leave out; {advice}");
        }

        return LeaveOut(found.Slots[0].Index, found.Effects[0].Levels.Count, cancellationToken);
    }

    /// <summary>The leave-one-out terms of the observations that importance sampling serves worst, as many as time allows.</summary>
    private static Dictionary<int, double> RefitDoubtful(
        FittedModel fitted,
        PointwiseScore[] scores,
        CancellationToken cancellation
    )
    {
        var refits = new Refits(fitted);
        if (!refits.IsPossible || scores.Length == 1)
            return [];
        int affordable = (int)(RefitWork / refits.Work);
        IEnumerable<int> doubtful = Enumerable.Range(0, scores.Length).Where(i => scores[i].IsDoubtful);
        int[] chosen = [.. doubtful.OrderByDescending(i => scores[i].ParetoK).Take(affordable)];
        if (chosen.Length == 0)
            return [];

        double[] terms = refits.LeaveOut(chosen.Length, (set, observation) => observation == chosen[set], cancellation);
        return chosen.Zip(terms).ToDictionary();
    }

    private static IEnumerable<string> WarningsOf(PointwiseScore[] scores, Dictionary<int, double> refitted, int draws)
    {
        double limit = ParetoSmoothing.Limit(draws);
        int unreliable = scores.Where((score, i) => !(score.ParetoK <= limit) && !refitted.ContainsKey(i)).Count();
        if (unreliable > 0)
        {
            string observations = Wording.Count(unreliable, "observation");
            yield return $"leave-one-out is unreliable for {observations}, whose Pareto k is too high";
        }

        int influential = scores.Count(score => score.IsInfluential);
        if (influential > 0)
        {
            string observations = Wording.Count(influential, "influential observation");
            yield return $"WAIC is unreliable for {observations}; prefer leave-one-out";
        }
    }

    private Criterion LeaveOut(ReadOnlyMemory<int> groups, int count, CancellationToken cancellation)
    {
        bool IsIn(int group, int observation) => groups.Span[observation] == group;
        return new(new Refits(_fitted).LeaveOut(count, IsIn, cancellation), _withinSample);
    }
}
