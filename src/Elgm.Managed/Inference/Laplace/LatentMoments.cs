namespace Elgm.Inference;

/// <summary>The mean and sd of each latent value at one θ, with the fixed effects as coefficients.</summary>
internal sealed record LatentMoments(double[] Mean, double[] Sd);
