using Elgm.Inference;
using Elgm.Models;
using Elgm.Output;
using Elgm.Posteriors;
using OxyPlot;

namespace Elgm.Reports;

/// <summary>One HTML page about a fit, which loads nothing and whose size does not grow with the data.</summary>
public sealed class Report
{
    private const int DrawCount = 300,
        MostIntervals = 40;

    private readonly Posterior _posterior;
    private readonly FittedModel _fitted;
    private readonly Page _page;

    private Report(Posterior posterior) =>
        (_posterior, _fitted, _page) = (
            posterior,
            posterior.Fitted,
            new(string.Join("; ", FitText.Formulas(posterior)))
        );

    /// <summary>The page, with the model, its tables, plots of every term, a predictive check and the diagnostics.</summary>
    /// <param name="posterior">The fit.</param>
    /// <param name="regions">Polygons on which to map any term whose levels are their names; null for none.</param>
    /// <param name="cancellationToken">Stops the work.</param>
    public static string ToHtml(
        Posterior posterior,
        Gis.Regions? regions = null,
        CancellationToken cancellationToken = default
    )
    {
        ArgumentNullException.ThrowIfNull(posterior);
        var report = new Report(posterior);
        report.AddTables();
        report.AddHyperparameters();
        try
        {
            report.AddTermsAndChecks(regions, cancellationToken);
        }
        catch (ElgmException failure)
        {
            report._page.Paragraph($"The plots that need draws could not be made: {failure.Message}.", isWarning: true);
        }

        report.AddDiagnostics();
        return report._page.ToString();
    }

    private void AddTables()
    {
        _page.Paragraph(
            $"{FitText.Data(_posterior)}. {FitText.Evidence(_posterior)}. Intervals and bands hold 95% of the posterior."
        );
        foreach (string warning in _posterior.Warnings)
            _page.Paragraph($"Warning: {warning}.", isWarning: true);
        var priors = _posterior.Priors.ToDictionary(
            prior => prior.Name,
            prior => $"{prior.Prior}{FitText.Note(prior)}"
        );
        foreach (IGrouping<ParameterKind, Marginal> kind in _posterior.Parameters.GroupBy(parameter => parameter.Kind))
        {
            _page.Heading(FitText.Title(kind.Key));
            _page.Table(
                ["", "prior", .. FitText.Columns],
                kind.Select(parameter =>
                    (string[])[parameter.Name, priors[parameter.Name], .. FitText.Cells(parameter)]
                ),
                texts: 2
            );

            // An intercept is on another scale than the effects, and would squeeze them.
            Marginal[] effects =
            [
                .. kind.Where(parameter =>
                    kind.Key == ParameterKind.Fixed
                    && !parameter.Name.EndsWith(FixedTerm.InterceptName, StringComparison.Ordinal)
                ),
            ];
            foreach (Marginal[] part in effects.Chunk(MostIntervals).Take(6))
                _page.Figure("", Charts.Intervals(part, parameter => parameter.Name));
        }

        if (_posterior.Priors.Where(prior => prior.Prior.IsFixed).ToArray() is [_, ..] held)
            _page.Paragraph($"Held fixed: {string.Join(", ", held.Select(prior => $"{prior}"))}.");
    }

    private void AddHyperparameters()
    {
        HyperSpace space = _fitted.Problem.Space;
        if (space.Dimension > 0)
            _page.Paragraph("Each posterior density is solid, and its prior dashed.");
        foreach (
            (int j, Marginal marginal) in _posterior
                .Parameters.Where(parameter => parameter.Kind == ParameterKind.Hyper)
                .Index()
        )
        {
            // A correlation among three or more effects has its own prior only in coordinates where it leads.
            HyperSpace own = space.IsDirect(j) ? space : space.Turned(j);
            (double low, double high, Transform map) = (
                marginal.Quantile(0.003),
                marginal.Quantile(0.99),
                own.TransformOf(j)
            );
            double[] x =
            [
                .. MathNet
                    .Numerics.Generate.LinearSpaced(200, low - (high - low) / 4, high + (high - low) / 4)
                    .Where(map.Support.Contains),
            ];
            double Prior(double value) =>
                map.ToTheta(value) is var theta ? Math.Exp(own.LogPriorOf(j, theta) - map.Map(theta).LogSlope) : 0;
            _page.Figure(
                marginal.Name,
                Charts.Draw(
                    [
                        Charts.Line(x.Select(value => (value, Prior(value))), OxyColors.Gray, style: LineStyle.Dash),
                        Charts.Line(x.Select(value => (value, marginal.Density(value))), Charts.Ink, 2),
                    ],
                    326,
                    210,
                    up: axis =>
                        (axis.Minimum, axis.Maximum, axis.IsAxisVisible) = (0, 1.1 * x.Max(marginal.Density), false)
                )
            );
        }
    }

    private void AddTermsAndChecks(Gis.Regions? regions, CancellationToken cancellation)
    {
        static bool IsSpline(LatentTerm term) =>
            term is SplineTerm
            || (term is VaryingTerm varying && IsSpline(varying.Inner))
            || (term is CopiedTerm copied && IsSpline(copied.Inner));
        ModelStructure model = _fitted.Model.Structure;
        (string Prefix, Placement Place)[] terms =
        [
            .. model
                .Predictors.Zip(_fitted.Problem.Placements, (predictor, places) =>
                    places.Where(place => place.Scale < 0).Select(place => (predictor.Prefix, place))
                )
                .SelectMany(own => own),
        ];
        (string Name, PredictiveCheck Check)[] checks =
        [
            .. model
                .Responses.Select(response => (response.Name, PredictiveCheck.Of(_fitted, response)!))
                .Where(own => own.Item2 is not null),
        ];

        // Of each draw, only the splines' coefficients and the replicates are kept.
        int[] kept =
        [
            .. terms
                .Where(term => IsSpline(term.Place.Term))
                .SelectMany(term => Enumerable.Range(term.Place.First, term.Place.Size)),
        ];
        (double[] Kept, double[][] Replicates)[] draws =
            kept.Length + checks.Length == 0
                ? []
                : new Sampler(_fitted).Fields(
                    DrawCount,
                    _fitted.Options.Seed,
                    (draw, stream) =>
                        (
                            Array.ConvertAll(kept, place => draw.Latent[place]),
                            Array.ConvertAll(checks, own => own.Check.Replicate(draw, stream))
                        ),
                    kept.Length,
                    cancellation
                );

        var figures = new TermFigures(_page, regions, place =>
            Array.BinarySearch(kept, place) is var k ? Array.ConvertAll(draws, draw => draw.Kept[k]) : []
        );
        if (terms.Length > 0)
            _page.Heading("Latent terms");
        foreach ((string prefix, Placement place) in terms)
        {
            foreach ((int k, EffectSet set) in place.Term.Effects.Index())
            {
                cancellation.ThrowIfCancellationRequested();
                figures.Add(
                    place.Term,
                    set with
                    {
                        Label = prefix + set.Label,
                    },
                    _posterior.Effects(prefix + set.Label),
                    place.First + place.Term.Effects.Take(k).Sum(earlier => earlier.Levels.Count)
                );
            }
        }

        _page.Heading("Predictive check");
        foreach ((int k, (string name, PredictiveCheck check)) in checks.Index())
            check.AddTo(_page, name == "" ? "" : $"{name}: ", Array.ConvertAll(draws, draw => draw.Replicates[k]));
        if (checks.Length < model.Responses.Count)
            _page.Paragraph("There is none for a censored response, a partial likelihood or a family of your own.");
    }

    private void AddDiagnostics()
    {
        _page.Heading("Diagnostics");
        _page.Paragraph("Each check is shown where it came nearest to its limit.");
        _page.Table(
            ["check", "parameter", "verdict", "size", "limit"],
            _posterior
                .Record.Diagnostics.GroupBy(
                    own => own.Kind,
                    (_, all) => all.MaxBy(own => (own.Warns, Math.Abs(own.Value) / own.Limit))!
                )
                .Select(own =>
                    (string[])
                        [
                            Json.Spell(own.Kind).Replace('_', ' '),
                            own.Parameter,
                            own.Warns ? "warns" : "passes",
                            $"{FitText.Fixed(Math.Abs(own.Value), 3)}{(own.StandardError > 0 ? $" ± {FitText.Fixed(own.StandardError, 3)}" : "")}",
                            FitText.Fixed(own.Limit, 2),
                        ]
                ),
            texts: 3
        );
        _page.Paragraph($"{FitText.Method(_posterior.Record)}. {FitText.Machine(_posterior.Record)}.");
    }
}
