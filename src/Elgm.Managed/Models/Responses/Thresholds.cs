namespace Elgm.Models;

/// <summary>Fixed effects that the first predictor is measured against, in place of its intercept.</summary>
/// <param name="Names">Their names.</param>
/// <param name="Start">Their values if the predictor were zero throughout.</param>
/// <param name="Slots">Each picks one of them for a row, and reaches the density as a further predictor.</param>
internal sealed record Thresholds(string[] Names, double[] Start, Slot[] Slots);
