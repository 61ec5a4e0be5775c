using Elgm.Design;
using Elgm.Inference;
using Elgm.Latent;
using Elgm.Models;

namespace Elgm.Predicting;

/// <summary>One fitted predictor at new rows, with columns counted across the whole latent field.</summary>
internal sealed class NewPredictor
{
    private readonly Slot[] _fixed, _latent;
    private readonly FixedEffects _basis;
    private readonly int _first;

    public NewPredictor(PredictorStructure fitted, Predictor rows, Problem problem, int index)
    {
        (FixedTerm[] fixedTerms, LatentTerm[] latentTerms) = ([.. rows.Terms.OfType<FixedTerm>()], [.. rows.Terms.OfType<LatentTerm>()]);
        Offset = rows.SumOffsets();
        if (!fixedTerms.Select(term => term.Label).SequenceEqual(fitted.Fixed.Select(term => term.Label))
            || !latentTerms.Select(term => (term.GetType(), term.Label)).SequenceEqual(fitted.Latent.Select(term => (term.GetType(), term.Label)))
            || Offset.IsEmpty != fitted.Offset.IsEmpty)
        {
            string[] wanted = [.. fitted.Fixed.Select(term => term.Label), .. fitted.Latent.Select(term => term.Label), .. fitted.Offset.IsEmpty ? [] : (string[])["an offset"]];
            throw new InputException($"the new rows must have the model's own terms in the model's order: {Wording.List(wanted)}");
        }

        (_basis, _first) = (problem.Fixed.Parts[index], problem.Fixed.FirstOf(index));
        _fixed = [.. fitted.Fixed.Select((term, t) => term.Project(fixedTerms[t]).Shift(fitted.Fixed.Take(t).Sum(earlier => earlier.Names.Count)))];
        Terms = [.. fitted.Latent.Select((term, t) => (term.Project(latentTerms[t]), problem.Placements[index][t]))];
        _latent = [.. Terms.SelectMany(term => term.Projection.Slots.Select(slot => slot.Shift(term.Place.First)))];
    }

    public ReadOnlyMemory<double> Offset { get; }

    public IReadOnlyList<(Projection Projection, Placement Place)> Terms { get; }

    /// <summary>The slots that multiply the coefficients and the latent values as they are reported.</summary>
    public IEnumerable<Slot> Slots => [.. _fixed.Select(slot => slot.Shift(_first)), .. _latent];

    /// <summary>The arranged slots that multiply the latent field in the fit's own basis, which Σ belongs to.</summary>
    public IEnumerable<Slot> InBasis(RowOrder order, BlockScratch scratch) =>
        [.. _basis.InBasis(order, [.. _fixed.Select(order.Arrange)], scratch).Select(slot => slot.Shift(_first)), .. _latent.Select(order.Arrange)];
}
