namespace Elgm.Inference;

/// <summary>What an earlier fit of the same model tells a new one.</summary>
/// <param name="Theta">The mode of θ.</param>
/// <param name="Frame">The curvature there.</param>
/// <param name="Near">The latent mode and its slopes there, on the new fit's values; null if they do not carry over.</param>
/// <param name="Ordering">The factor's ordering; null if the pattern has changed too much.</param>
/// <param name="Samples">Values of log p(y | θ) about the mode; none if the rows have changed by much.</param>
internal sealed record WarmStart(double[] Theta, Frame Frame, SurfacePoint? Near, int[]? Ordering, Sample[] Samples);
