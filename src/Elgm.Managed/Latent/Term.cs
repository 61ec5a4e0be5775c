using Elgm.Data;
using Elgm.Design;
using Elgm.Latent;

namespace Elgm;

/// <summary>
/// One part of a model's predictor. A term keeps the caller's memory without copying it, so that memory must not change
/// while the term is in use. A missing or infinite value throws <see cref="InputException"/>.
/// </summary>
public abstract class Term
{
    private protected Term(string label, int? rows) => (Label, Rows) = (label, rows);

    internal string Label { get; }

    /// <summary>The number of rows; null where any number will do.</summary>
    internal int? Rows { get; }

    /// <summary>The fixed effect <c>(Intercept)</c>.</summary>
    public static Term Intercept() => FixedTerm.Constant;

    /// <summary>A fixed slope on a covariate.</summary>
    public static Term Linear(string name, ReadOnlyMemory<double> values) =>
        new FixedTerm(name, [name], new Slot(0, Values: Finite(name, values)));

    /// <summary>A fixed effect for each level after the first, named by the column and the level.</summary>
    public static Term Factor(Column column)
    {
        Factor factor = Complete(column);
        factor.RequireLevels("a fixed effect");
        int[] index = Array.ConvertAll(factor.Codes.ToArray(), code => code - 1);
        return new FixedTerm(factor.Name, [.. factor.Levels.Skip(1).Select(level => factor.Name + level)], new Slot(0, index));
    }

    /// <summary>A known part of the predictor, with no coefficient.</summary>
    public static Term Offset(ReadOnlyMemory<double> values) => new OffsetTerm("offset", Finite("offset", values));

    /// <summary>Correlated effects that vary by group, as <c>(x|g)</c> in a formula.</summary>
    /// <param name="group">Each row's group.</param>
    /// <param name="effects">What varies: <see cref="Intercept"/>, <see cref="Linear"/> or <see cref="Factor"/> terms. With none, the intercept.</param>
    public static Term Random(Column group, params IEnumerable<Term> effects) => new GroupTerm(Complete(group), Varying(effects), correlated: true);

    /// <summary>Independent effects that vary by group, as <c>(x||g)</c> in a formula.</summary>
    /// <inheritdoc cref="Random" path="/param"/>
    public static Term RandomUncorrelated(Column group, params IEnumerable<Term> effects) =>
        new GroupTerm(Complete(group), Varying(effects), correlated: false);

    private static FixedTerm[] Varying(IEnumerable<Term> effects) =>
        [.. effects.DefaultIfEmpty(Intercept()).Select(effect =>
            effect as FixedTerm ?? throw new InputException($"'{effect.Label}' is not a fixed effect, so it cannot vary by group"))];

    private static Factor Complete(Column column)
    {
        ArgumentNullException.ThrowIfNull(column);
        Factor factor = column.ToFactor();
        int missing = factor.Codes.Span.IndexOf(Slot.None);
        return missing < 0 ? factor : throw new InputException($"'{column.Name}' is missing in row {missing + 1}");
    }

    private static ReadOnlyMemory<double> Finite(string name, ReadOnlyMemory<double> values)
    {
        ArgumentException.ThrowIfNullOrEmpty(name);
        if (values.IsEmpty)
            throw new InputException($"'{name}' is empty");
        int row = Numbers.FirstNotFinite(values.Span);
        return row < 0 ? values : throw new InputException($"'{name}' is {Wording.Exact(values.Span[row])} in row {row + 1}, but must be finite");
    }
}
