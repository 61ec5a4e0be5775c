using Elgm.Inference;
using Elgm.Models;

namespace Elgm.Reports;

/// <summary>The values of a latent term that go in one figure.</summary>
/// <param name="Term">The term that they belong to.</param>
/// <param name="Caption">What the figure calls them.</param>
/// <param name="Levels">Their names.</param>
/// <param name="Marginal">The posterior of the kth.</param>
/// <param name="Place">The place of the kth in the latent field.</param>
internal sealed record TermView(
    LatentTerm Term,
    string Caption,
    IReadOnlyList<string> Levels,
    Func<int, Marginal> Marginal,
    Func<int, int> Place
)
{
    /// <summary>Whether they are one of several copies, which get smaller figures.</summary>
    public bool IsCopy { get; private init; }

    public IEnumerable<Marginal> Marginals => Enumerable.Range(0, Levels.Count).Select(Marginal);

    public IEnumerable<int> Places => Enumerable.Range(0, Levels.Count).Select(Place);

    /// <summary>Each set of effects of each term. A term that several responses share is shown once.</summary>
    public static IEnumerable<TermView> AllOf(Posterior posterior)
    {
        FittedModel fitted = posterior.Fitted;
        foreach ((int p, PredictorStructure predictor) in fitted.Model.Structure.Predictors.Index())
        {
            foreach (Placement placement in fitted.Problem.Placements[p].Where(own => own.Scale < 0))
            {
                int next = placement.First;
                foreach (EffectSet set in placement.Term.Effects)
                {
                    string label = predictor.Prefix + set.Label;
                    IReadOnlyList<Marginal> marginals = posterior.Effects(label);
                    int first = next;
                    yield return new TermView(placement.Term, label, set.Levels, k => marginals[k], k => first + k);
                    next += set.Levels.Count;
                }
            }
        }
    }

    /// <summary>One copy, whose kth value is at <paramref name="pick"/>(k) among these.</summary>
    public TermView Copy(LatentTerm term, string caption, IReadOnlyList<string> levels, Func<int, int> pick) =>
        new(term, caption, levels, k => Marginal(pick(k)), k => Place(pick(k))) { IsCopy = true };
}
