using Elgm.Models;

namespace Elgm.Posteriors;

/// <summary>One fitted predictor at new rows, with columns counted across the whole latent field.</summary>
internal sealed class NewPredictor
{
    private readonly Slot[] _fixed;
    private readonly FixedEffects _basis;
    private readonly int _first;

    public NewPredictor(PredictorStructure fitted, Predictor rows, Problem problem, int index)
    {
        (FixedTerm[] fixedTerms, Placement[] places) = ([.. rows.Terms.OfType<FixedTerm>()], problem.Placements[index]);
        LatentTerm[] latentTerms =
        [
            .. rows.Terms.OfType<LatentTerm>(),
            .. rows.Terms.OfType<SharedTerm>().Select(shared => shared.Inner),
        ];
        Offset = rows.SumOffsets();
        if (
            !fixedTerms.Select(term => term.Label).SequenceEqual(fitted.Fixed.Select(term => term.Label))
            || latentTerms.Length != places.Length
            || !places.Zip(latentTerms).All(pair => pair.First.Term.IsLike(pair.Second))
            || Offset.IsEmpty != fitted.Offset.IsEmpty
        )
        {
            string[] wanted =
            [
                .. fitted.Fixed.Select(term => term.Label),
                .. places.Select(place => place.Term.Label),
                .. fitted.Offset.IsEmpty ? [] : (string[])["an offset"],
            ];
            throw new InputException(
                $"the new rows must have the model's own terms in the model's order: {Wording.List(wanted)}"
            );
        }

        (_basis, _first) = (problem.Fixed.Parts[index], problem.Fixed.FirstOf(index));
        _fixed =
        [
            .. fitted.Fixed.Select(
                (term, t) => term.Project(fixedTerms[t]).Shift(fitted.Fixed.Take(t).Sum(earlier => earlier.Names.Count))
            ),
        ];
        Terms =
        [
            .. places.Zip(latentTerms, (place, term) =>
                (place.Scale < 0 ? place.Term.Project(term) : place.Term.Lend(term), place)
            ),
        ];
    }

    public ReadOnlyMemory<double> Offset { get; }

    public IReadOnlyList<(Projection Projection, Placement Place)> Terms { get; }

    /// <summary>The slots that multiply the coefficients as they are reported.</summary>
    public IEnumerable<Slot> Fixed => _fixed.Select(slot => slot.Shift(_first));

    /// <summary>The arranged slots that multiply them in the fit's own basis, which Σ belongs to.</summary>
    public IEnumerable<Slot> InBasis(RowOrder order, BlockScratch scratch) =>
        _basis.InBasis(order, [.. _fixed.Select(order.Arrange)], scratch).Select(slot => slot.Shift(_first));
}
