using Elgm.Inference;
using Elgm.Output;

namespace Elgm.Reports;

/// <summary>One HTML page about a fit, which loads nothing and whose size does not grow with the data.</summary>
public sealed class Report
{
    private Report() { }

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
        var page = new Page(string.Join("; ", FitText.Formulas(posterior)));
        AddIntroduction(page, posterior);
        foreach (string mismatch in MapMatch.Warnings(posterior, regions))
            page.Warning($"Warning: {mismatch}.");
        ParameterSection.AddTo(page, posterior);
        HyperparameterSection.AddTo(page, posterior);
        try
        {
            AddTermsAndChecks(page, posterior, regions, cancellationToken);
        }
        catch (ElgmException failure)
        {
            page.Warning($"The plots that need draws could not be made: {failure.Message}.");
        }

        DiagnosticSection.AddTo(page, posterior.Record);
        return page.ToString();
    }

    private static void AddIntroduction(Page page, Posterior posterior)
    {
        page.Paragraph(
            $"{FitText.Data(posterior)}. {FitText.Evidence(posterior)}. Intervals and bands hold 95% of the posterior."
        );
        foreach (string note in posterior.Notes)
            page.Paragraph($"Note: {note}.");
        foreach (string warning in posterior.Warnings)
            page.Warning($"Warning: {warning}.");
    }

    private static void AddTermsAndChecks(
        Page page,
        Posterior posterior,
        Gis.Regions? regions,
        CancellationToken cancellation
    )
    {
        FittedModel fitted = posterior.Fitted;
        TermView[] terms = [.. TermView.AllOf(posterior)];
        PredictiveCheck[] checks = [.. PredictiveCheck.AllOf(fitted)];
        var draws = ReportDraws.Take(fitted, terms, checks, cancellation);

        if (terms.Length > 0)
            page.Heading("Latent terms");
        var figures = new TermFigures(page, regions, draws);
        foreach (TermView term in terms)
        {
            cancellation.ThrowIfCancellationRequested();
            figures.Add(term);
        }

        page.Heading("Predictive check");
        foreach ((int k, PredictiveCheck check) in checks.Index())
            check.AddTo(page, draws.Replicates(k));
        if (checks.Length < fitted.Model.Structure.Responses.Count)
            page.Paragraph("There is none for a censored response, a partial likelihood or a family of your own.");
    }
}
