using Elgm.Data;
using Elgm.Models;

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
        LevelCodes factor = Column.Complete(column);
        return new FixedTerm(
            factor.Name,
            [.. factor.Levels.Skip(1).Select(level => factor.Name + level)],
            new Slot(0, factor.Codes, Skipped: 1)
        )
        {
            Source = factor,
        };
    }

    /// <summary>A known part of the predictor, with no coefficient.</summary>
    public static Term Offset(ReadOnlyMemory<double> values) => new OffsetTerm("offset", Finite("offset", values));

    /// <summary>Correlated effects that vary by group, as <c>(x|g)</c> in a formula.</summary>
    /// <param name="group">Each row's group.</param>
    /// <param name="effects">
    /// What varies: <see cref="Intercept"/>, <see cref="Linear"/> or <see cref="Factor"/> terms. With none, the
    /// intercept.
    /// </param>
    public static Term Random(Column group, params IEnumerable<Term> effects) =>
        GroupTerm.Of(Column.Complete(group), Varying(effects), correlated: true);

    /// <summary>Independent effects that vary by group, as <c>(x||g)</c> in a formula.</summary>
    /// <inheritdoc cref="Random" path="/param"/>
    public static Term RandomUncorrelated(Column group, params IEnumerable<Term> effects) =>
        GroupTerm.Of(Column.Complete(group), Varying(effects), correlated: false);

    /// <summary>The strata of a Cox model, or the matched sets of a conditional logit.</summary>
    public static Term Strata(Column strata) => new StrataTerm(Column.Complete(strata));

    /// <summary>Case weights, which multiply each row's log likelihood.</summary>
    public static Term Weights(ReadOnlyMemory<double> weights) =>
        WeightsTerm.Of("weights", Finite("weights", weights), row => $"row {row + 1}");

    /// <summary>
    /// A stationary AR(1) on the whole numbers from the first time to the last, with the marginal <c>sd</c> and
    /// <c>rho</c>.
    /// </summary>
    public static Term Ar1(string name, ReadOnlyMemory<double> times) => Autoregression.Over(TimesOf(name, times));

    /// <summary>A scaled random walk on the distinct times, at any spacing, which sums to zero.</summary>
    /// <param name="name">Its label.</param>
    /// <param name="times">Each row's time.</param>
    /// <param name="order">1 for steps in the level, or 2 for steps in the slope.</param>
    /// <param name="period">The length of its cycle; null if it is not cyclic.</param>
    public static Term RandomWalk(string name, ReadOnlyMemory<double> times, int order = 1, double? period = null)
    {
        if (order is not (1 or 2) || !double.IsFinite(period ?? 0))
        {
            throw new InputException(
                $"the random walk '{name}' needs an order of 1 or 2, and a finite period if it has one"
            );
        }

        return new WalkTerm(name, TimesOf(name, times), order, isCyclic: period is not null, period);
    }

    /// <summary>
    /// A penalised cubic spline with <paramref name="size"/> coefficients, which sums to zero over the data.
    /// </summary>
    public static Term Spline(string name, ReadOnlyMemory<double> x, int size = SplineTerm.DefaultSize)
    {
        var covariate = new NumberColumn(Finite(name, x));
        return new SplineTerm(name, covariate, SplineKnots.Over(name, covariate, size));
    }

    /// <summary>A scaled intrinsic autoregression on a graph, which sums to zero on each connected component.</summary>
    public static Term Besag(Column regions, Graph graph) =>
        new BesagTerm(regions.Name, Column.Complete(regions), () => graph);

    /// <summary>
    /// A mixture of <see cref="Besag"/> and independent effects, with the total <c>sd</c> and the spatial share
    /// <c>phi</c>.
    /// </summary>
    public static Term Bym2(Column regions, Graph graph) =>
        new Bym2Term(regions.Name, Column.Complete(regions), () => graph);

    /// <summary>
    /// Latent values whose precision is a matrix divided by sd². The index holds its row numbers, from 1.
    /// </summary>
    public static Term Generic(Column index, PrecisionMatrix precision) =>
        new GenericTerm(index.Name, Column.Complete(index), () => precision);

    /// <summary>
    /// In a joint model, another response's latent term at this one's rows, times the hyperparameter <c>scale</c>.
    /// </summary>
    /// <param name="term">
    /// The term under the same name, over this response's data. Of a group's effects it may have just some.
    /// </param>
    /// <param name="from">The response that has it; null if only one does.</param>
    public static Term Shared(Term term, string? from = null) => new SharedTerm(term.AsLatent("shared"), from);

    /// <summary>
    /// An exact Matérn field with smoothness <paramref name="nu"/>, which suits up to a few thousand distinct
    /// locations.
    /// </summary>
    public static Term Matern(
        ReadOnlyMemory<double> x,
        ReadOnlyMemory<double> y,
        double nu = 1,
        string name = FieldTerm.DefaultName
    ) => new MaternTerm(name, new Locations(x, y), nu);

    /// <summary>
    /// A Matérn field with ν = 1 on a mesh that covers the locations, which suits any number of them.
    /// </summary>
    public static Term Spde(
        ReadOnlyMemory<double> x,
        ReadOnlyMemory<double> y,
        Mesh mesh,
        string name = FieldTerm.DefaultName
    ) => new SpdeTerm(name, new Locations(x, y), () => mesh);

    /// <summary>A latent value for each level of a column, with a prior N(0, Q(θ)⁻¹) of the caller's own.</summary>
    /// <param name="name">The label of its latent values.</param>
    /// <param name="index">
    /// Each row's level. Make it with <see cref="Column.Factor"/>, whose levels, used or not, are the rows of Q in
    /// order.
    /// </param>
    /// <param name="precision">Q(θ).</param>
    /// <param name="weights">What each row multiplies its value by; 1 if empty.</param>
    public static Term Custom(string name, Column index, IPrecision precision, ReadOnlyMemory<double> weights = default)
    {
        ArgumentNullException.ThrowIfNull(precision);
        Column.Complete(index);
        if (!index.KeepsOrder)
        {
            throw new InputException(
                $"the index of '{name}' must come from Column.Factor, so that its levels are in the order of Q"
            );
        }

        if (!weights.IsEmpty && Finite(name, weights).Length != index.Rows)
        {
            throw new InputException(
                $"'{name}' has {Wording.Count(index.Rows, "row")} but {Wording.Count(weights.Length, "weight")}"
            );
        }

        return new CustomTerm(name, index.Codes, index.Words, precision, weights);
    }

    /// <summary>
    /// An independent copy of this latent term for each level of a column, with the same hyperparameters.
    /// </summary>
    public Term Replicated(Column replicates) =>
        CopiedTerm.Replicated(AsLatent("replicated"), Column.Complete(replicates));

    /// <summary>
    /// This latent term as a separable process over whole times, which adds the hyperparameter <c>rho(name)</c>.
    /// </summary>
    public Term Over(string name, ReadOnlyMemory<double> times) =>
        CopiedTerm.Over(AsLatent("extended over time"), TimesOf(name, times));

    /// <summary>This latent term as the coefficient of a covariate.</summary>
    public Term By(ReadOnlyMemory<double> covariate)
    {
        LatentTerm term = AsLatent("a coefficient");
        if (Finite(Label, covariate).Length != Rows)
        {
            throw new InputException(
                $"'{Label}' has {Wording.Count(Rows!.Value, "row")}, but its covariate has {covariate.Length}"
            );
        }

        return new VaryingTerm(term, covariate);
    }

    /// <summary>Refuses what will not do in a fit, though it would at new rows.</summary>
    internal virtual void Validate() { }

    private LatentTerm AsLatent(string use) =>
        this as LatentTerm ?? throw new InputException($"'{Label}' is not a latent term, so it cannot be {use}");

    private FixedTerm AsVarying() =>
        this as FixedTerm ?? throw new InputException($"'{Label}' is not a fixed effect, so it cannot vary by group");

    private static FixedTerm[] Varying(IEnumerable<Term> effects) =>
        [.. effects.DefaultIfEmpty(Intercept()).Select(effect => effect.AsVarying())];

    private static Times TimesOf(string name, ReadOnlyMemory<double> times) =>
        new(name, new NumberColumn(Finite(name, times)));

    private static ReadOnlyMemory<double> Finite(string name, ReadOnlyMemory<double> values)
    {
        ArgumentException.ThrowIfNullOrEmpty(name);
        if (values.IsEmpty)
            throw new InputException($"'{name}' is empty");
        int row = Numbers.FirstNotFinite(values.Span);
        return row < 0
            ? values
            : throw new InputException(
                $"'{name}' is {Wording.Exact(values.Span[row])} in row {row + 1}, but must be finite"
            );
    }
}
