namespace Elgm.Models;

/// <summary>Where a term's latent values and hyperparameters are among the model's.</summary>
/// <param name="Term">The term.</param>
/// <param name="First">Its first value.</param>
/// <param name="Size">Their number.</param>
/// <param name="Hyperparameters">Its hyperparameters.</param>
/// <param name="Scale">
/// For a predictor that shares it, the hyperparameter that it is multiplied by; otherwise −1.
/// </param>
internal readonly record struct Placement(LatentTerm Term, int First, int Size, Range Hyperparameters, int Scale = -1);
