using Elgm.Likelihoods;

namespace Elgm;

/// <summary>How a Cox model treats deaths at the same time.</summary>
public enum Ties
{
    /// <summary>Each further death sees a share of the tied subjects' risk taken away.</summary>
    Efron,

    /// <summary>Every death sees the whole risk set.</summary>
    Breslow,
}

/// <summary>The distribution of a response, with its link.</summary>
public sealed class Family
{
    private static readonly Link[] BinaryLinks = [Link.Logit, Link.Probit, Link.Cloglog];

    private static readonly Kind[] Catalogue =
    [
        new("gaussian", [Link.Identity], ResponseForm.Number, (family, y) => new GaussianLikelihood(family, y[0])),
        new("bernoulli", BinaryLinks, ResponseForm.Binary, (family, y) => new BinomialLikelihood(family, y)),
        new("binomial", BinaryLinks, ResponseForm.Trials, (family, y) => new BinomialLikelihood(family, y)),
        new("poisson", [Link.Log], ResponseForm.Number, (family, y) => new PoissonLikelihood(family, y[0])),
        new("negbinomial", [Link.Log], ResponseForm.Number, (family, y) => new NegativeBinomialLikelihood(family, y[0])),
        new("zi_poisson", [Link.Log], ResponseForm.Number, (family, y) => new ZeroInflatedPoissonLikelihood(family, y[0])) { Further = ["zi"], IsZeroInflated = true },
        new("clogit", [Link.Log], ResponseForm.Binary, (family, y) => new ConditionalLogitLikelihood(family, y[0])) { IsStratified = true },
        new("cox", [Link.Log], ResponseForm.Survival, (family, y) => new CoxLikelihood(family, y, family._ties)) { IsStratified = true },
    ];

    private readonly Kind _kind;
    private readonly Ties _ties;

    private Family(Kind kind, Link link, Ties ties = Ties.Efron) => (_kind, Link, _ties) = (kind, link, ties);

    /// <summary>The name that <see cref="Parse"/> and the command take, such as <c>negbinomial</c>.</summary>
    public string Name => _kind.Name;

    /// <summary>The link. For the Cox and conditional logit models it is that of the relative risk or odds.</summary>
    public Link Link { get; }

    /// <summary>The names of the predictors after the first, such as <c>zi</c>.</summary>
    public IReadOnlyList<string> FurtherPredictors => _kind.Further;

    internal ResponseForm Form => _kind.Form;

    /// <summary>Whether the likelihood compares rows within strata, so that it has no use for an intercept.</summary>
    internal bool IsStratified => _kind.IsStratified;

    /// <summary>Whether the mean is g⁻¹(η) times the chance of no extra zero, whose logit is minus the second predictor.</summary>
    internal bool IsZeroInflated => _kind.IsZeroInflated;

    /// <summary>A normal response, with the hyperparameter <c>sigma</c>.</summary>
    public static Family Gaussian() => Parse("gaussian");

    /// <summary>A response of 0 or 1, under the logit, probit or cloglog link.</summary>
    public static Family Bernoulli(Link link = Link.Logit) => Parse("bernoulli", Spell(link));

    /// <summary>Counts of successes and failures, under the logit, probit or cloglog link.</summary>
    public static Family Binomial(Link link = Link.Logit) => Parse("binomial", Spell(link));

    /// <summary>Counts, under the log link.</summary>
    public static Family Poisson() => Parse("poisson");

    /// <summary>Counts of variance μ + μ²/shape under the log link, with the hyperparameter <c>shape</c>.</summary>
    public static Family NegativeBinomial() => Parse("negbinomial");

    /// <summary>Poisson counts with extra zeros, whose logit is the further predictor <c>zi</c>.</summary>
    public static Family ZeroInflatedPoisson() => Parse("zi_poisson");

    /// <summary>Cases (1) and controls (0) in matched sets, which <see cref="Term.Strata"/> gives.</summary>
    public static Family ConditionalLogit() => Parse("clogit");

    /// <summary>Cox's partial likelihood, whose response is a time and an event, or a start, a stop and an event.</summary>
    public static Family Cox(Ties ties = Ties.Efron) => new(Parse("cox")._kind, Link.Log, ties);

    /// <summary>A family of the caller's own.</summary>
    /// <param name="name">What reports call it.</param>
    /// <param name="density">One observation's log density.</param>
    /// <param name="link">Only for predictions on the response scale: the link of the first predictor.</param>
    public static Family Custom(string name, IDensity density, Link link = Link.Identity) =>
        new(new(name, [link], ResponseForm.Columns, (family, y) => new GenericLikelihood(family, density, y)) { Further = [.. density.FurtherPredictors] }, link);

    /// <summary>The family and link with these names, in any case; without a link, the family's usual one.</summary>
    /// <exception cref="InputException">There is no such family, or it does not take that link.</exception>
    public static Family Parse(string name, string? link = null)
    {
        ArgumentNullException.ThrowIfNull(name);
        Kind kind = Array.Find(Catalogue, kind => kind.Name.Equals(name, StringComparison.OrdinalIgnoreCase))
            ?? throw new InputException($"unknown family '{name}'; {Wording.Suggest(name, Catalogue.Select(kind => kind.Name))}");
        int found = link is null ? 0 : Array.FindIndex(kind.Links, known => Spell(known).Equals(link, StringComparison.OrdinalIgnoreCase));
        return found >= 0
            ? new Family(kind, kind.Links[found])
            : throw new InputException($"the {kind.Name} family has no link '{link}'; {Wording.Suggest(link!, kind.Links.Select(Spell))}");
    }

    /// <summary>The likelihood of a response. The memory is not copied, and must not change while it is in use.</summary>
    /// <param name="columns">
    /// One column for most families; successes and failures for the binomial; time and event, or start, stop and event,
    /// for Cox; and whatever a custom density reads.
    /// </param>
    /// <exception cref="InputException">The columns do not suit the family, or a value is outside its support.</exception>
    public Likelihood Observe(params ReadOnlySpan<ReadOnlyMemory<double>> columns)
    {
        Response[] named = [.. columns.ToArray().Select((values, k) => new Response($"response {k + 1}", values, row => $"row {row + 1}"))];
        Array.ForEach(named, column => column.Require(double.IsFinite, "a response must be finite"));
        return Of(named);
    }

    /// <summary>The family with its link or its method for ties, such as "binomial (logit)".</summary>
    public override string ToString() => $"{Name} ({(Form == ResponseForm.Survival ? $"{_ties} ties" : Spell(Link))})";

    internal Likelihood Of(Response[] columns)
    {
        (int fewest, int most, string shape) = Form switch
        {
            ResponseForm.Survival => (2, 3, "Surv(time, event) or Surv(start, stop, event)"),
            ResponseForm.Trials => (1, 2, "cbind(successes, failures)"),
            ResponseForm.Columns => (1, int.MaxValue, "at least one column"),
            _ => (1, 1, "one column; successes and failures need the binomial family"),
        };
        if (columns.Length < fewest || columns.Length > most)
            throw new InputException($"the response of the {Name} family is {shape}");
        if (columns[0].Rows == 0)
            throw new InputException("the response is empty");
        if (Array.Find(columns, column => column.Rows != columns[0].Rows) is { } odd)
            throw new InputException($"'{columns[0].Name}' has {Wording.Count(columns[0].Rows, "row")} but '{odd.Name}' has {odd.Rows}");
        return _kind.Observe(this, columns);
    }

    private static string Spell(Link link) => link.ToString().ToLowerInvariant();

    private sealed record Kind(string Name, Link[] Links, ResponseForm Form, Func<Family, Response[], Likelihood> Observe)
    {
        public string[] Further { get; init; } = [];

        public bool IsStratified { get; init; }

        public bool IsZeroInflated { get; init; }
    }
}

/// <summary>What a family's response looks like.</summary>
internal enum ResponseForm
{
    /// <summary>A numeric column.</summary>
    Number,

    /// <summary>0 and 1, or a factor with two levels.</summary>
    Binary,

    /// <summary>Successes and failures, or else as <see cref="Binary"/>.</summary>
    Trials,

    /// <summary>One or two times, and whether there was an event.</summary>
    Survival,

    /// <summary>Any number of numeric columns.</summary>
    Columns,
}
