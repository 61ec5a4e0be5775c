using Elgm.Data;
using Elgm.Design;
using Elgm.Latent;
using Elgm.Space;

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
        return new FixedTerm(factor.Name, [.. factor.Levels.Skip(1).Select(level => factor.Name + level)], new Slot(0, factor.Codes, Skipped: 1)) { Source = factor };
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

    /// <summary>The strata of a Cox model, or the matched sets of a conditional logit.</summary>
    public static Term Strata(Column strata) => new StrataTerm(Complete(strata));

    /// <summary>An exact Matérn field with smoothness <paramref name="nu"/>, which suits up to a few thousand distinct locations.</summary>
    public static Term Matern(ReadOnlyMemory<double> x, ReadOnlyMemory<double> y, double nu = 1, string name = FieldTerm.DefaultName) =>
        new MaternTerm(name, new Locations(x, y), nu);

    /// <summary>A Matérn field with ν = 1 on a mesh that covers the locations, which suits any number of them.</summary>
    public static Term Spde(ReadOnlyMemory<double> x, ReadOnlyMemory<double> y, Mesh mesh, string name = FieldTerm.DefaultName) =>
        new SpdeTerm(name, new Locations(x, y), () => mesh);

    /// <summary>A latent value for each level of a column, with a prior N(0, Q(θ)⁻¹) of the caller's own.</summary>
    /// <param name="name">The label of its latent values.</param>
    /// <param name="index">Each row's level. Make it with <see cref="Column.Factor"/>, whose levels, used or not, are the rows of Q in order.</param>
    /// <param name="precision">Q(θ).</param>
    /// <param name="weights">What each row multiplies its value by; 1 if empty.</param>
    public static Term Custom(string name, Column index, IPrecision precision, ReadOnlyMemory<double> weights = default)
    {
        ArgumentNullException.ThrowIfNull(precision);
        Complete(index);
        if (!index.KeepsOrder)
            throw new InputException($"the index of '{name}' must come from Column.Factor, so that its levels are in the order of Q");
        if (!weights.IsEmpty && Finite(name, weights).Length != index.Rows)
            throw new InputException($"'{name}' has {Wording.Count(index.Rows, "row")} but {Wording.Count(weights.Length, "weight")}");
        return new CustomTerm(name, index.Codes, index.Words, precision, weights);
    }

    /// <summary>Refuses what will not do in a fit, though it would at new rows.</summary>
    internal virtual void Validate()
    {
    }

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
