using Elgm.Data;

namespace Elgm.Models;

/// <summary>A term whose coefficients have a Gaussian prior that hyperparameters govern.</summary>
internal abstract class LatentTerm(string label, int rows) : Term(label, rows)
{
    /// <summary>The names of its latent values, in their order.</summary>
    public abstract IReadOnlyList<EffectSet> Effects { get; }

    /// <summary>Its part of Z, with columns counted from its own first value.</summary>
    public abstract IReadOnlyList<Slot> Slots { get; }

    /// <summary>What the user should know about it.</summary>
    public virtual IEnumerable<string> Warnings => [];

    /// <summary>What it takes for granted, such as the unit of its times.</summary>
    public virtual IEnumerable<string> Notes => [];

    /// <summary>Its hyperparameters, with their default priors.</summary>
    /// <param name="spread">About how far the predictor ranges.</param>
    /// <param name="rows">The rows over which a default summarises a covariate.</param>
    public abstract IReadOnlyList<Hyperparameter> Hyperparameters(double spread, FittedRows rows);

    public abstract LatentPrior CreatePrior();

    /// <summary>Whether another is the same term, perhaps at other rows.</summary>
    public virtual bool IsLike(LatentTerm other) => other.GetType() == GetType() && other.Label == Label;

    /// <summary>This term at the rows of another that is like it.</summary>
    public abstract Projection Project(LatentTerm rows);

    /// <summary>The same for a response that shares it, and may take just a part.</summary>
    public virtual Projection Lend(LatentTerm rows) => Project(rows);

    /// <summary>
    /// A value that it defines but has no place for in the field, as one row; null if it has none of this name.
    /// </summary>
    public virtual Projection? Unlisted(string label, string level) => null;
}

/// <summary>Consecutive latent values, each named <c>label[level]</c>.</summary>
internal sealed record EffectSet(string Label, IReadOnlyList<string> Levels)
{
    public static EffectSet Numbered(string label, int count, int first = 0) =>
        new(label, [.. Enumerable.Range(first, count).Select(k => Wording.Exact(k))]);
}
