using Elgm.Data;

namespace Elgm.Models;

/// <summary>Columns of the fixed-effect matrix, at most one of which is non-zero in a row.</summary>
internal sealed class FixedTerm(string label, IReadOnlyList<string> names, Slot slot)
    : Term(label, slot.Index.IsEmpty && slot.Values.IsEmpty ? null : Math.Max(slot.Index.Length, slot.Values.Length))
{
    public const string InterceptName = "(Intercept)";

    public static FixedTerm Constant { get; } = new(InterceptName, [InterceptName], new Slot(0));

    public IReadOnlyList<string> Names => names;

    public Slot Slot => slot;

    /// <summary>The factor, if the term is one on its own and its levels are those that happen to occur.</summary>
    public LevelCodes? Source { get; init; }

    /// <summary>The slot of this term's columns at the rows of another.</summary>
    public Slot Project(FixedTerm rows)
    {
        if (Source is null || rows.Source is null)
            return rows.Names.SequenceEqual(names)
                ? rows.Slot
                : throw new InputException($"at the new rows, '{Label}' is not the kind of term that was fitted");
        return new Slot(0, rows.Source.WithLevels(Source.Levels, row => $"row {row + 1}").Codes, Skipped: 1);
    }

    internal override void Validate() => Source?.RequireLevels("a fixed effect");

    /// <summary>One column written out; empty for the intercept's ones.</summary>
    public ReadOnlyMemory<double> ColumnValues(int column)
    {
        if (slot.Index.IsEmpty)
            return slot.Values;
        double[] values = new double[slot.Index.Length];
        for (int i = 0; i < values.Length; i++)
            values[i] =
                slot.ColumnAt(i) != column ? 0
                : slot.Values.IsEmpty ? 1
                : slot.Values.Span[i];
        return values;
    }
}

/// <summary>A known part of the predictor.</summary>
internal sealed class OffsetTerm(string label, ReadOnlyMemory<double> values) : Term(label, values.Length)
{
    public ReadOnlyMemory<double> Values => values;
}

/// <summary>The strata of a Cox model, or the matched sets of a conditional logit.</summary>
internal sealed class StrataTerm(LevelCodes strata) : Term(strata.Name, strata.Codes.Length)
{
    public ReadOnlyMemory<int> Codes => strata.Codes;
}

/// <summary>What each row's log likelihood is multiplied by.</summary>
internal sealed class WeightsTerm : Term
{
    public WeightsTerm(Response weights)
        : base(weights.Name, weights.Rows)
    {
        weights.Require(weight => weight >= 0, "a weight cannot be negative");
        Values = weights.Values.Span.ContainsAnyExcept(0)
            ? weights.Values
            : throw new InputException($"'{weights.Name}' is zero in every row");
    }

    public ReadOnlyMemory<double> Values { get; }
}

/// <summary>Another response's latent term at these rows, times a hyperparameter.</summary>
/// <param name="inner">That term as it would be written for these rows.</param>
/// <param name="from">The response's name; null if only one has such a term.</param>
internal sealed class SharedTerm(LatentTerm inner, string? from) : Term(inner.Label, inner.Rows)
{
    public LatentTerm Inner => inner;

    public string? From => from;
}

/// <summary>A term whose coefficients have a Gaussian prior that hyperparameters govern.</summary>
internal abstract class LatentTerm(string label, int rows) : Term(label, rows)
{
    /// <summary>The names of its latent values, in their order.</summary>
    public abstract IReadOnlyList<EffectSet> Effects { get; }

    /// <summary>Its part of Z, with columns counted from its own first value.</summary>
    public abstract IReadOnlyList<Slot> Slots { get; }

    /// <summary>What the user should know about it.</summary>
    public virtual IEnumerable<string> Warnings => [];

    /// <summary>Its hyperparameters, with defaults for a predictor that ranges over about <paramref name="spread"/>.</summary>
    public abstract IReadOnlyList<Hyperparameter> Hyperparameters(double spread);

    public abstract LatentPrior CreatePrior();

    /// <summary>Whether another is the same term, perhaps at other rows.</summary>
    public virtual bool IsLike(LatentTerm other) => other.GetType() == GetType() && other.Label == Label;

    /// <summary>This term at the rows of another that is like it.</summary>
    public abstract Projection Project(LatentTerm rows);

    /// <summary>The same for a response that shares it, and may take just a part.</summary>
    public virtual Projection Lend(LatentTerm rows) => Project(rows);
}

/// <summary>Consecutive latent values, each named <c>label[level]</c>.</summary>
internal sealed record EffectSet(string Label, IReadOnlyList<string> Levels)
{
    public static EffectSet Numbered(string label, int count, int first = 0) =>
        new(label, [.. Enumerable.Range(first, count).Select(k => Wording.Exact(k))]);
}
