using Elgm.Algebra;

namespace Elgm.Models;

/// <summary>A fitted term at new rows.</summary>
/// <param name="Slots">What the rows take from its latent values whatever θ is.</param>
/// <param name="Rest">What else they need at given hyperparameters; null for nothing.</param>
/// <param name="IsDense">Whether that includes a weight on every one of its latent values.</param>
internal sealed record Projection(
    IReadOnlyList<Slot> Slots,
    Func<double[], Backend, Extrapolation>? Rest = null,
    bool IsDense = false
)
{
    /// <summary>The rows' levels that the fit lacks; null for none.</summary>
    public NewLevels? NewLevels { get; init; }
}
