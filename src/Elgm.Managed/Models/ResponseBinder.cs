using Elgm.Algebra;

namespace Elgm.Models;

/// <summary>
/// Binds one response to the latent values that it touches, laid out as in a model of its own. For a lone response,
/// that is the whole field.
/// </summary>
internal sealed class ResponseBinder(
    ModelStructure model,
    ResponseStructure response,
    RowOrder order,
    Coefficients coefficients,
    LatentLayout layout
)
{
    private const int Unscaled = -1;

    // For each value so far: its place in the whole field, and which of the response's hyperparameters multiplies it.
    private readonly List<int> _sources = [];
    private readonly List<int> _scales = [];

    private readonly Range _hyperparameters = model.HyperparametersOf(response);

    /// <param name="whole">The pattern of the whole field for a lone response, and otherwise null.</param>
    /// <param name="augmentation">The likelihood's own latent values; null for none.</param>
    public JointPart Bind(PatternBuilder? whole, Augmentation? augmentation = null)
    {
        Thresholds? thresholds = response.Likelihood.Thresholds;
        List<Slot>[] fixedSlots = [.. response.Predictors.Select(TakeFixedEffects)];
        int firstThreshold = _sources.Count - (thresholds?.Names.Length ?? 0);

        List<DesignMatrix> designs = [];
        foreach ((PredictorStructure predictor, List<Slot> slots) in response.Predictors.Zip(fixedSlots))
        {
            foreach (PlacedTerm term in layout.Terms[predictor])
                slots.AddRange(TakeTerm(term));
            designs.Add(new DesignMatrix(order, slots, order.Arrange(predictor.Offset)));
        }

        foreach (Slot slot in thresholds?.Slots ?? [])
            designs.Add(new DesignMatrix(order, [order.Arrange(slot).Shift(firstThreshold)]));

        PatternBuilder pattern = whole ?? new PatternBuilder(_sources.Count);
        BoundLikelihood bound = augmentation?.Bind(designs[0], pattern)
            ?? response.Likelihood.Bind([.. designs], response.Strata, pattern);
        int first = _hyperparameters.Start.Value - layout.Hyperparameters;
        int end = _hyperparameters.End.Value - layout.Hyperparameters;
        return new JointPart(bound, [.. _sources], [.. _scales], response.Hyperparameters.Count, first..end);
    }

    private List<Slot> TakeFixedEffects(PredictorStructure predictor)
    {
        int index = model.Predictors.IndexOf(predictor);
        FixedEffects effects = coefficients.Parts[index];
        return Take(effects.Slots, coefficients.FirstOf(index), effects.Names.Length, Unscaled);
    }

    private List<Slot> TakeTerm(PlacedTerm term)
    {
        Placement place = term.Place;
        int scale = place.Scale < 0 ? Unscaled : place.Scale - _hyperparameters.Start.Value;
        return Take(term.Slots.Select(order.Arrange), place.First, place.Size, scale);
    }

    /// <summary>Appends some of the field's values, and gives their arranged slots in their new place.</summary>
    private List<Slot> Take(IEnumerable<Slot> arranged, int first, int size, int scale)
    {
        List<Slot> slots = [.. arranged.Select(slot => slot.Shift(_sources.Count))];
        _sources.AddRange(Enumerable.Range(first, size));
        _scales.AddRange(Enumerable.Repeat(scale, size));
        return slots;
    }
}
