namespace Elgm.Inference;

/// <summary>One component of the latent field's posterior.</summary>
/// <param name="Theta">A value of θ.</param>
/// <param name="Weight">Its probability.</param>
/// <param name="Mean">The mean of each latent value there.</param>
/// <param name="Sd">The sd of each.</param>
/// <param name="Skew">The skewness of each; null if they are normal.</param>
internal sealed record Node(double[] Theta, double Weight, double[] Mean, double[] Sd, double[]? Skew = null);
