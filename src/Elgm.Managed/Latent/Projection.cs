using Elgm.Algebra;
using Elgm.Design;

namespace Elgm.Latent;

/// <summary>A fitted term at new rows.</summary>
/// <param name="Slots">What the rows take from its latent values whatever θ is.</param>
/// <param name="Rest">What else they need at given hyperparameters; null for nothing.</param>
/// <param name="IsDense">Whether that includes a weight on every one of its latent values.</param>
internal sealed record Projection(IReadOnlyList<Slot> Slots, Func<double[], Backend, Extrapolation>? Rest = null, bool IsDense = false);

/// <summary>The part of a term at new rows that depends on θ: a new group's effect, or a field between its locations.</summary>
internal abstract class Extrapolation
{
    /// <summary>For the rows from <paramref name="first"/>, adds the variance given the latent values and, if dense, writes the weights on them.</summary>
    public abstract void AddMoments(int first, Span<double> variances, Panel weights);

    /// <summary>Adds one joint draw for all rows, given the term's latent values.</summary>
    public abstract void AddDraw(Func<double> normal, Span<double> values, Span<double> eta);
}
