using Elgm.Likelihoods;

namespace Elgm;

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
    ];

    private readonly Kind _kind;

    private Family(Kind kind, Link link) => (_kind, Link) = (kind, link);

    /// <summary>The name that <see cref="Parse"/> and the command take, such as <c>negbinomial</c>.</summary>
    public string Name => _kind.Name;

    /// <summary>The link.</summary>
    public Link Link { get; }

    internal ResponseForm Form => _kind.Form;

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
    /// <exception cref="InputException">A value is outside the family's support.</exception>
    public Likelihood Observe(ReadOnlyMemory<double> response) => Observe([InMemory("response", response)]);

    /// <summary>The binomial likelihood of some counts. The memory is not copied, and must not change while it is in use.</summary>
    /// <exception cref="InputException">A count is negative, or the family is not the binomial.</exception>
    public Likelihood Observe(ReadOnlyMemory<double> successes, ReadOnlyMemory<double> failures) =>
        Observe([InMemory("successes", successes), InMemory("failures", failures)]);

    /// <summary>The family and link, such as "binomial (logit)".</summary>
    public override string ToString() => $"{Name} ({Spell(Link)})";

    internal Likelihood Observe(Response[] columns)
    {
        if (columns.Length > 1 && Form != ResponseForm.Trials)
            throw new InputException($"the {Name} family takes one response column; successes and failures need the binomial family");
        if (columns[0].Rows == 0)
            throw new InputException("the response is empty");
        if (columns[^1].Rows != columns[0].Rows)
            throw new InputException($"'{columns[0].Name}' has {Wording.Count(columns[0].Rows, "row")} but '{columns[^1].Name}' has {columns[^1].Rows}");
        return _kind.Observe(this, columns);
    }

    private static string Spell(Link link) => link.ToString().ToLowerInvariant();

    private static Response InMemory(string name, ReadOnlyMemory<double> values)
    {
        var response = new Response(name, values, row => $"row {row + 1}");
        response.Require(double.IsFinite, "a response must be finite");
        return response;
    }

    private sealed record Kind(string Name, Link[] Links, ResponseForm Form, Func<Family, Response[], Likelihood> Observe);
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
}
