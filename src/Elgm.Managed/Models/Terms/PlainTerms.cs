using Elgm.Data;

namespace Elgm.Models;

// The terms that have no coefficients of their own.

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
    private WeightsTerm(string name, ReadOnlyMemory<double> values)
        : base(name, values.Length) => Values = values;

    public ReadOnlyMemory<double> Values { get; }

    /// <param name="name">The column or expression.</param>
    /// <param name="values">Finite numbers.</param>
    /// <param name="place">Words for a row.</param>
    public static WeightsTerm Of(string name, ReadOnlyMemory<double> values, Func<int, string> place)
    {
        new Response(name, values, place).Require(weight => weight >= 0, "a weight cannot be negative");
        if (!values.Span.ContainsAnyExcept(0))
            throw new InputException($"'{name}' is zero in every row");
        return new WeightsTerm(name, values);
    }
}

/// <summary>Another response's latent term at these rows, times a hyperparameter.</summary>
/// <param name="inner">That term as it would be written for these rows.</param>
/// <param name="from">The response's name; null if only one has such a term.</param>
internal sealed class SharedTerm(LatentTerm inner, string? from) : Term(inner.Label, inner.Rows)
{
    public LatentTerm Inner => inner;

    public string? From => from;
}
