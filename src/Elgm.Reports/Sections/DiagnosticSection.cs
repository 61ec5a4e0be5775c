using Elgm.Output;

namespace Elgm.Reports;

/// <summary>The fit's checks of itself, its method and its machine.</summary>
internal static class DiagnosticSection
{
    public static void AddTo(Page page, FitRecord record)
    {
        page.Heading("Diagnostics");
        page.Paragraph("Each check is shown where it came nearest to its limit.");
        IEnumerable<Diagnostic> worst = record.Diagnostics.GroupBy(check => check.Kind).Select(Worst);
        page.Table(["check", "parameter", "verdict", "size", "limit"], worst.Select(Row), textColumns: 3);
        page.Paragraph($"{FitText.Method(record)}. {FitText.Machine(record)}.");
    }

    private static Diagnostic Worst(IEnumerable<Diagnostic> checks) =>
        checks.MaxBy(check => (check.Warns, Math.Abs(check.Value) / check.Limit))!;

    private static string[] Row(Diagnostic check)
    {
        string size = FitText.Fixed(Math.Abs(check.Value), 3);
        if (check.StandardError > 0)
            size += $" ± {FitText.Fixed(check.StandardError, 3)}";
        string name = Json.Spell(check.Kind).Replace('_', ' ');
        return [name, check.Parameter, check.Warns ? "warns" : "passes", size, FitText.Fixed(check.Limit, 2)];
    }
}
