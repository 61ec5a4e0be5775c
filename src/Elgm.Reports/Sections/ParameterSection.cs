using Elgm.Models;
using Elgm.Output;

namespace Elgm.Reports;

/// <summary>The tables of parameters with their priors, and the fixed effects' intervals.</summary>
internal static class ParameterSection
{
    private const int MostFigures = 6;

    public static void AddTo(Page page, Posterior posterior)
    {
        var priors = posterior.Priors.ToDictionary(prior => prior.Name, prior => $"{prior.Prior}{FitText.Note(prior)}");
        string[] Row(Marginal parameter) => [parameter.Name, priors[parameter.Name], .. FitText.Cells(parameter)];
        foreach (IGrouping<ParameterKind, Marginal> kind in posterior.Parameters.GroupBy(parameter => parameter.Kind))
        {
            page.Heading(FitText.Title(kind.Key));
            page.Table(["", "prior", .. FitText.Columns], kind.Select(Row), textColumns: 2);
            if (kind.Key == ParameterKind.Fixed)
                AddIntervals(page, kind);
        }

        ParameterPrior[] held = [.. posterior.Priors.Where(prior => prior.Prior.IsFixed)];
        if (held.Length > 0)
            page.Paragraph($"Held fixed: {string.Join(", ", held.AsEnumerable())}.");
    }

    /// <summary>An intercept is on another scale than the effects, and would squeeze them, so it is left out.</summary>
    private static void AddIntervals(Page page, IEnumerable<Marginal> coefficients)
    {
        IEnumerable<Marginal> effects = coefficients.Where(coefficient =>
            !coefficient.Name.EndsWith(FixedTerm.InterceptName, StringComparison.Ordinal)
        );
        foreach (Marginal[] part in effects.Chunk(Charts.MostNamedIntervals).Take(MostFigures))
            page.Figure("", Charts.Intervals(part));
    }
}
