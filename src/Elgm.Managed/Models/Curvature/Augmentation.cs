using Elgm.Algebra;

namespace Elgm.Models;

/// <summary>
/// Latent values of a likelihood's own, which keep H sparse. They end the field, have a flat prior and no names, and leave
/// the posterior of the others as it was.
/// </summary>
/// <param name="Size">Their number.</param>
/// <param name="Fineness">What decided it, which a saved fit keeps.</param>
/// <param name="Bind">Joins the likelihood to a design, and adds its entries to the pattern.</param>
internal sealed record Augmentation(
    int Size,
    double Fineness,
    Func<DesignMatrix, PatternBuilder, BoundLikelihood> Bind
);
