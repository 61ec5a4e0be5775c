using MathNet.Numerics.Distributions;

namespace Elgm.Bench;

/// <summary>A trial for each family, with group effects, and for each term that has a proper prior, with Poisson counts.</summary>
internal static class Trials
{
    private const int Rows = 240;
    private const int Levels = 20;

    private static readonly Column[] Columns = MakeColumns();

    // The priors of the parameters with these names or classes.
    private static readonly string[] Priors =
    [
        "coef ~ normal(0, 0.5)",
        "sd ~ lognormal(-0.7, 0.4)",
        "range ~ lognormal(-1, 0.3)",
        "rho ~ uniform(-0.9, 0.9)",
        "sigma ~ lognormal(-0.3, 0.3)",
        "shape ~ lognormal(0.7, 0.3)",
        "precision ~ lognormal(3, 0.3)",
        "nu ~ lognormal(1.8, 0.3)",
        "dispersion ~ lognormal(0, 0.3)",
        "power ~ uniform(1.2, 1.8)",
        "1|2 ~ normal(-1, 0.25)",
        "2|3 ~ normal(1, 0.25)",
    ];

    public static IEnumerable<Trial> All =>
        [.. Family.Names.Except(["clogit"]).Select(OfFamily), .. Terms.Select(term => OfTerm(term.Title, term.Term))];

    private static (string Title, Term Term)[] Terms
    {
        get
        {
            Column x = Columns[0];
            Column g = Columns[1];
            Column t = Columns[2];
            double[] east = Place(0.618);
            double[] north = Place(0.755);
            (int, int)[] pairs =
            [
                .. Enumerable.Range(1, Levels - 1).Select(k => (k - 1, k)),
                .. Enumerable.Range(4, Levels - 4).Select(k => (k - 4, k)),
            ];
            var graph = new Graph(Enumerable.Range(0, Levels).Select(k => $"{k}"), pairs);
            return
            [
                ("(x|g)", Term.Random(g, Term.Intercept(), Term.Linear("x", x.Values))),
                ("ar1", Term.Ar1("g", g.Values)),
                ("rw1", Term.RandomWalk("g", g.Values)),
                ("cyclic rw2", Term.RandomWalk("g", g.Values, order: 2, period: Levels)),
                ("besag", Term.Besag(g, graph)),
                ("bym2", Term.Bym2(g, graph)),
                ("besag over ar1", Term.Besag(g, graph).Over("t", t.Values)),
                ("rw1 by x, replicated", Term.RandomWalk("g", g.Values).Replicated(t).By(x.Values)),
                ("matern", Term.Matern(east, north)),
                ("spde", Term.Spde(east, north, Mesh.Around(east, north, 0.3))),
            ];
        }
    }

    /// <summary>Cox's partial likelihood is that of the order of any proportional hazards, here the Weibull's.</summary>
    public static Trial OfFamily(string family) =>
        family switch
        {
            "cox" => new(family, y => Of("y ~ 0 + x + (1|g)", "weibull", y), Cycle(1, 2))
            {
                Fitted = y => Of("Surv(y, y > 0) ~ x + (1|g)", family, y),
            },
            "binomial" or "betabinomial" or "zi_binomial" => new(
                family,
                y => Of("cbind(y, 6 - y) ~ x + (1|g)", family, y),
                Cycle(0, 1, 2)
            ),
            "beta" => new(family, y => Of("y ~ x + (1|g)", family, y), Cycle(0.3, 0.6)),
            "bernoulli" => new(family, y => Of("y ~ x + (1|g)", family, y), Cycle(0, 1)),
            _ => new(family, y => Of("y ~ x + (1|g)", family, y), Cycle(1, 2, 3)),
        };

    public static Trial OfTerm(string title) => OfTerm(title, Array.Find(Terms, term => term.Title == title).Term);

    public static Model Of(string formula, string family, double[] y) =>
        WithPriors(
            Model.FromFormula(formula, Table.FromColumns([Column.Numeric("y", y), .. Columns]), Family.Parse(family))
        );

    private static Trial OfTerm(string title, Term term) =>
        new(title, y => WithPriors(Model.FromTerms(Family.Poisson().Observe(y), Term.Intercept(), term)), Cycle(1, 2));

    private static Model WithPriors(Model model)
    {
        string[] classes = ["coef", .. model.ParameterNames.Select(name => name.Split('(')[0])];
        foreach (string prior in Priors.Where(prior => classes.Contains(prior.Split(' ')[0])))
            model = model.WithPrior(prior);
        return model;
    }

    private static double[] Cycle(params double[] values) =>
        [.. Enumerable.Range(0, Rows).Select(row => values[row % values.Length])];

    private static double[] Place(double step) =>
        [.. Enumerable.Range(0, Rows).Select(row => row % (2 * Levels) * step % 1)];

    private static Column[] MakeColumns() =>
        [
            Column.Numeric("x", Normal.Samples(new Random(1), 0, 0.7).Take(Rows).ToArray()),
            Column.Numeric("g", Cycle([.. Enumerable.Range(0, Levels).Select(level => (double)level)])),
            Column.Numeric("t", Cycle(0, 1, 2)),
        ];
}
