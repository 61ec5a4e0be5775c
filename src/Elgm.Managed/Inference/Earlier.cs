namespace Elgm.Inference;

/// <summary>What a refit takes from an earlier fit with the same parameters.</summary>
/// <param name="Start">For the search.</param>
/// <param name="Surface">For the integrator; null if that fit was loaded.</param>
internal sealed record Earlier(WarmStart Start, EarlierSurface? Surface);
