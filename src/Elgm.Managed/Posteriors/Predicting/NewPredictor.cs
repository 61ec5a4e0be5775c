using Elgm.Models;

namespace Elgm.Posteriors;

/// <summary>A fitted latent term at new rows, and its place in the model.</summary>
internal sealed record ProjectedTerm(Projection Projection, Placement Place);

/// <summary>One fitted predictor at new rows, with columns counted across the whole latent field.</summary>
/// <param name="fixedSlots">The slots of its fixed effects, counted from the first of them.</param>
/// <param name="effects">Their basis in the fit.</param>
/// <param name="first">Where they start in the latent field.</param>
internal sealed class NewPredictor(IReadOnlyList<Slot> fixedSlots, FixedEffects effects, int first)
{
    public required ReadOnlyMemory<double> Offset { get; init; }

    public required IReadOnlyList<ProjectedTerm> Terms { get; init; }

    /// <summary>The slots that multiply the coefficients as they are reported.</summary>
    public IEnumerable<Slot> Fixed => fixedSlots.Select(slot => slot.Shift(first));

    /// <summary>The problem's predictor number <paramref name="index"/>, given its terms over other rows.</summary>
    public static NewPredictor Of(PredictorStructure fitted, Predictor rows, Problem problem, int index)
    {
        Placement[] places = problem.Placements[index];
        FixedTerm[] fixedTerms = [.. rows.Terms.OfType<FixedTerm>()];
        IEnumerable<LatentTerm> shared = rows.Terms.OfType<SharedTerm>().Select(term => term.Inner);
        LatentTerm[] latentTerms = [.. rows.Terms.OfType<LatentTerm>(), .. shared];
        ReadOnlyMemory<double> offset = rows.SumOffsets();

        bool isSameFixed = fixedTerms.Select(term => term.Label).SequenceEqual(fitted.Fixed.Select(term => term.Label));
        bool isSameLatent =
            latentTerms.Length == places.Length
            && places.Zip(latentTerms).All(pair => pair.First.Term.IsLike(pair.Second));
        if (!isSameFixed || !isSameLatent || offset.IsEmpty != fitted.Offset.IsEmpty)
            throw OtherTerms(fitted, places);

        List<Slot> slots = [];
        int columns = 0;
        foreach ((FixedTerm term, FixedTerm atRows) in fitted.Fixed.Zip(fixedTerms))
        {
            slots.Add(term.Project(atRows).Shift(columns));
            columns += term.Names.Count;
        }

        return new NewPredictor(slots, problem.Fixed.Parts[index], problem.Fixed.FirstOf(index))
        {
            Offset = offset,
            Terms = [.. places.Zip(latentTerms, Project)],
        };
    }

    /// <summary>The arranged slots that multiply them in the fit's own basis, which Σ belongs to.</summary>
    public IEnumerable<Slot> InBasis(RowOrder order, BlockScratch scratch) =>
        effects.InBasis(order, [.. fixedSlots.Select(order.Arrange)], scratch).Select(slot => slot.Shift(first));

    private static ProjectedTerm Project(Placement place, LatentTerm rows) =>
        new(place.Scale < 0 ? place.Term.Project(rows) : place.Term.Lend(rows), place);

    private static InputException OtherTerms(PredictorStructure fitted, Placement[] places)
    {
        List<string> wanted = [.. fitted.Fixed.Select(term => term.Label), .. places.Select(place => place.Term.Label)];
        if (!fitted.Offset.IsEmpty)
            wanted.Add("an offset");
        return new($"the new rows must have the model's own terms in the model's order: {Wording.List(wanted)}");
    }
}
