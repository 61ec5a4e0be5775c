using System.Diagnostics;
using Elgm.Data;
using Elgm.Models;

namespace Elgm;

/// <summary>The distribution of a response, with its link.</summary>
public sealed class Family
{
    private readonly FamilyKind _kind;

    private Family(FamilyKind kind, Link link, Ties ties = Ties.Efron)
    {
        _kind = kind;
        Link = link;
        Ties = ties;
    }

    /// <summary>The names of the built-in families.</summary>
    public static IReadOnlyList<string> Names => [.. FamilyCatalogue.All.Select(kind => kind.Name)];

    /// <summary>The name that <see cref="Parse"/> and the command take, such as <c>negbinomial</c>.</summary>
    public string Name => _kind.Name;

    /// <summary>The link. For the Cox and conditional logit models it is that of the relative risk or odds.</summary>
    public Link Link { get; }

    /// <summary>
    /// The predictors after the first that it always has, such as <c>zi</c>. A positive parameter, such as
    /// <c>sigma</c>, may have one too.
    /// </summary>
    public IReadOnlyList<string> FurtherPredictors => [.. _kind.Further.Select(predictor => predictor.Name)];

    internal Ties Ties { get; }

    /// <summary>Whether only equal times are tied, and Efron's method counts rows whatever their weights.</summary>
    internal bool TiesAreLiteral { get; private init; }

    /// <inheritdoc cref="FamilyKind.TakesTies"/>
    internal bool TakesTies => _kind.TakesTies;

    /// <inheritdoc cref="FamilyKind.CanBeSharded"/>
    internal bool CanBeSharded => _kind.CanBeSharded;

    internal bool IsCustom => _kind is CustomDistribution;

    internal ResponseForm Form => _kind.Form;

    /// <inheritdoc cref="FamilyKind.IsStratified"/>
    internal bool IsStratified => _kind.IsStratified;

    /// <inheritdoc cref="FamilyKind.LevelCancels"/>
    internal bool LevelCancels => _kind.LevelCancels;

    /// <summary>The distribution of a family that is not stratified.</summary>
    internal Distribution Distribution => (Distribution)_kind;

    private bool TakesLevels => Form is ResponseForm.Levels or ResponseForm.Ordered;

    /// <summary>A normal response, with the hyperparameter <c>sigma</c>.</summary>
    public static Family Gaussian() => Parse("gaussian");

    /// <summary>A positive response whose logarithm is normal, with the hyperparameter <c>sigma</c>.</summary>
    public static Family LogNormal() => Parse("lognormal");

    /// <summary>A response with heavy tails, with the hyperparameters <c>sigma</c> and <c>nu</c>.</summary>
    public static Family StudentT() => Parse("student_t");

    /// <summary>A response of 0 or 1, under the logit, probit or cloglog link.</summary>
    public static Family Bernoulli(Link link = Link.Logit) => Parse("bernoulli", link.Spelling());

    /// <summary>Counts of successes and failures, under the logit, probit or cloglog link.</summary>
    public static Family Binomial(Link link = Link.Logit) => Parse("binomial", link.Spelling());

    /// <summary>Successes and failures whose probability varies, with the hyperparameter <c>precision</c>.</summary>
    public static Family BetaBinomial(Link link = Link.Logit) => Parse("betabinomial", link.Spelling());

    /// <summary>A proportion strictly between 0 and 1, with the hyperparameter <c>precision</c>.</summary>
    public static Family Beta(Link link = Link.Logit) => Parse("beta", link.Spelling());

    /// <summary>
    /// A positive response of variance μ²/shape under the log link, with the hyperparameter <c>shape</c>.
    /// </summary>
    public static Family Gamma() => Parse("gamma");

    /// <summary>
    /// Zeros and positive amounts under the log link, with the hyperparameters <c>dispersion</c> and <c>power</c>.
    /// </summary>
    public static Family Tweedie() => Parse("tweedie");

    /// <summary>Counts, under the log link.</summary>
    public static Family Poisson() => Parse("poisson");

    /// <summary>Counts of variance μ + μ²/shape under the log link, with the hyperparameter <c>shape</c>.</summary>
    public static Family NegativeBinomial() => Parse("negbinomial");

    /// <summary>Poisson counts with extra zeros, whose logit is the further predictor <c>zi</c>.</summary>
    public static Family ZeroInflatedPoisson() => Parse("zi_poisson");

    /// <summary>Negative binomial counts with extra zeros, whose logit is the further predictor <c>zi</c>.</summary>
    public static Family ZeroInflatedNegativeBinomial() => Parse("zi_negbinomial");

    /// <summary>Binomial successes with extra zeros, whose logit is the further predictor <c>zi</c>.</summary>
    public static Family ZeroInflatedBinomial(Link link = Link.Logit) => Parse("zi_binomial", link.Spelling());

    /// <summary>Zeros, whose logit is the further predictor <c>zi</c>, and Poisson counts above zero.</summary>
    public static Family HurdlePoisson() => Parse("hurdle_poisson");

    /// <summary>
    /// Zeros, whose logit is the further predictor <c>zi</c>, and negative binomial counts above zero.
    /// </summary>
    public static Family HurdleNegativeBinomial() => Parse("hurdle_negbinomial");

    /// <summary>
    /// Ordered levels, under the cumulative logit or probit link. Thresholds take the place of the intercept.
    /// </summary>
    public static Family Ordinal(Link link = Link.Logit) => Parse("ordinal", link.Spelling());

    /// <summary>
    /// Unordered levels. Each after the first has a predictor of that name, its log odds against the first.
    /// </summary>
    public static Family Multinomial() => Parse("multinomial");

    /// <summary>A time with proportional hazards, with the hyperparameter <c>shape</c>.</summary>
    public static Family Weibull() => Parse("weibull");

    /// <summary>Cases (1) and controls (0) in matched sets, which <see cref="Term.Strata"/> gives.</summary>
    public static Family ConditionalLogit() => Parse("clogit");

    /// <summary>
    /// Cox's partial likelihood, whose response is a time and an event, or a start, a stop and an event.
    /// </summary>
    public static Family Cox(Ties ties = Ties.Efron) => FromParts("cox", link: null, ties);

    /// <summary>A family of the caller's own.</summary>
    /// <param name="name">What reports call it.</param>
    /// <param name="density">One observation's log density.</param>
    /// <param name="link">Only for predictions on the response scale: the link of the first predictor.</param>
    public static Family Custom(string name, IDensity density, Link link = Link.Identity) =>
        new(new CustomDistribution(name, density, link), link);

    /// <summary>The family and link with these names, in any case; without a link, the family's usual one.</summary>
    /// <exception cref="InputException">There is no such family, or it does not take that link.</exception>
    public static Family Parse(string name, string? link = null)
    {
        ArgumentNullException.ThrowIfNull(name);
        FamilyKind kind = FamilyCatalogue.Named(name);
        return new Family(kind, link is null ? kind.Links[0] : kind.LinkNamed(link));
    }

    /// <summary>
    /// The likelihood of a response. The memory is not copied, and must not change while it is in use.
    /// </summary>
    /// <param name="columns">
    /// One column for most families; successes and failures for the binomial; time and event, or start, stop and event,
    /// for Cox and for a censored Weibull, lognormal or Gaussian; and whatever a custom density reads.
    /// </param>
    /// <exception cref="InputException">
    /// The columns do not suit the family, or a value is outside its support.
    /// </exception>
    public Likelihood Observe(params ReadOnlySpan<ReadOnlyMemory<double>> columns)
    {
        var named = new Response[columns.Length];
        for (int k = 0; k < named.Length; k++)
        {
            named[k] = new Response($"response {k + 1}", columns[k], RowPlace);
            named[k].Require(double.IsFinite, "a response must be finite");
        }

        if (TakesLevels && named is [Response codes])
            return ObserveLevels(Column.Numeric(codes.Name, codes.Values));
        return Of(named);
    }

    /// <summary>
    /// The likelihood of an ordinal or multinomial response. For an ordinal one, use numbers or
    /// <see cref="Column.Factor"/>.
    /// </summary>
    /// <exception cref="InputException">The family does not take levels, or a level is missing.</exception>
    public Likelihood ObserveLevels(Column levels) =>
        TakesLevels
            ? Of(Column.Complete(levels), FittedRows.Here, RowPlace)
            : throw new InputException($"the response of the {Name} family is not levels");

    /// <summary>
    /// The likelihood of a Weibull, lognormal or Gaussian response that is known to lie in an interval.
    /// </summary>
    /// <param name="lower">The lower ends; NaN for none.</param>
    /// <param name="upper">The upper ends; NaN or ∞ for none. A value that is known exactly has equal ends.</param>
    /// <param name="entry">The times from which subjects were watched; empty for the very start.</param>
    /// <exception cref="InputException">The family cannot be censored, or an interval is not sound.</exception>
    public Likelihood ObserveIntervals(
        ReadOnlyMemory<double> lower,
        ReadOnlyMemory<double> upper,
        ReadOnlyMemory<double> entry = default
    )
    {
        if (Form != ResponseForm.Censorable)
            throw new InputException($"the {Name} family cannot be censored; weibull, lognormal and gaussian can");

        List<Response> ends = [new("lower", lower, RowPlace), new("upper", upper, RowPlace)];
        if (!entry.IsEmpty)
            ends.Add(new("entry", entry, RowPlace));
        RequireSameRows([.. ends]);
        var censoring = Censoring.OfIntervals(ends[0], ends[1], ends.ElementAtOrDefault(2), Distribution.Floor);
        return RowLikelihood.Of(this, censoring);
    }

    /// <summary>The family with its link or its method for ties, such as "binomial (logit)".</summary>
    public override string ToString() => TakesTies ? $"{Name} ({Ties} ties)" : $"{Name} ({Link.Spelling()})";

    /// <summary>A built-in family from its parts. The ties are kept only if it <see cref="TakesTies"/>.</summary>
    internal static Family FromParts(string name, string? link, Ties? ties)
    {
        Family family = Parse(name, link);
        return family.TakesTies && ties is { } chosen ? new Family(family._kind, family.Link, chosen) : family;
    }

    /// <summary>This family with <see cref="TiesAreLiteral"/>.</summary>
    internal Family WithLiteralTies() => new(_kind, Link, Ties) { TiesAreLiteral = true };

    internal Likelihood Of(Response[] columns)
    {
        (int fewest, int most, string shape) = Form switch
        {
            ResponseForm.Survival => (2, 3, "Surv(time, event) or Surv(start, stop, event)"),
            ResponseForm.Censorable => (1, 3, "a value, perhaps after an entry and before an event"),
            ResponseForm.Trials => (1, 2, "cbind(successes, failures)"),
            ResponseForm.Columns => (1, int.MaxValue, "at least one column"),
            ResponseForm.Number or ResponseForm.Binary or ResponseForm.Levels or ResponseForm.Ordered => (
                1,
                1,
                "one column; successes and failures need the binomial family"
            ),
            _ => throw new UnreachableException(),
        };
        if (columns.Length < fewest || columns.Length > most)
            throw new InputException($"the response of the {Name} family is {shape}");
        RequireSameRows(columns);
        return _kind.Observe(this, columns);
    }

    internal Likelihood Of(LevelCodes factor, FittedRows rows, Func<int, string> place)
    {
        // Alphabetical order is seldom the one meant, and would give a wrong answer with no sign of it.
        if (Form == ResponseForm.Ordered && !factor.IsOrdered)
        {
            string levels = Wording.List(factor.Levels.Select(level => $"\"{level}\""));
            throw new InputException(
                $"the levels of '{factor.Name}' need an order: "
                    + $"write ordered({factor.Name}, {levels}) with them from least to most"
            );
        }

        double[] codes = Array.ConvertAll(factor.Codes.ToArray(), code => (double)code);
        return Of([new Response(factor.Name, rows.Beside(codes), place) { Levels = factor.Levels }]);
    }

    private static void RequireSameRows(Response[] columns)
    {
        if (columns[0].Rows == 0)
            throw new InputException("the response is empty");
        if (Array.Find(columns, column => column.Rows != columns[0].Rows) is { } odd)
        {
            throw new InputException(
                $"'{columns[0].Name}' has {Wording.Count(columns[0].Rows, "row")} but '{odd.Name}' has {odd.Rows}"
            );
        }
    }

    private static string RowPlace(int row) => $"row {row + 1}";
}
