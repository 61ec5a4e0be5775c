using System.Globalization;
using System.Numerics;
using System.Text;
using OxyPlot;

namespace Elgm.Reports;

/// <summary>Plots as SVG that can stand inside a page.</summary>
internal static class Svg
{
    public static string Export(PlotModel plot, double width, double height)
    {
        plot.DefaultFont = "sans-serif";
        plot.PlotAreaBorderThickness = default;
        plot.Culture = CultureInfo.InvariantCulture;
        plot.Padding = new(14, 8, 20, 8);
        var exporter = new SvgExporter
        {
            Width = width,
            Height = height,
            IsDocument = false,
            UseVerticalTextAlignmentWorkaround = true,
        };
        string svg = exporter.ExportToString(plot);

        // The ids of clipping paths are counted from one in each plot, and must differ within a page.
        uint hash = svg.Aggregate(0u, (sum, letter) => BitOperations.Crc32C(sum, letter));
        string scalable = FormattableString.Invariant($"<svg viewBox=\"0 0 {width} {height}\" ");
        return svg[svg.IndexOf("<svg", StringComparison.Ordinal)..]
            .Replace("<svg ", scalable, StringComparison.Ordinal)
            .Replace("id=\"clipPath", $"id=\"c{hash:x}-", StringComparison.Ordinal)
            .Replace("url(#clipPath", $"url(#c{hash:x}-", StringComparison.Ordinal);
    }

    /// <summary>A user's text as a label, short enough to leave room for the plot.</summary>
    public static string Label(string text)
    {
        const int Longest = 28;
        string[] letters = [.. text.EnumerateRunes().Select(Harmless)];
        return letters.Length > Longest ? $"{string.Concat(letters[..(Longest - 1)])}…" : string.Concat(letters);
    }

    private static string Harmless(Rune letter)
    {
        bool isForbiddenInXml = Rune.IsControl(letter) || letter.Value is 0xFFFE or 0xFFFF;
        if (isForbiddenInXml)
            return " ";

        // OxyPlot takes _{ and ^{ for a subscript and a superscript, unless a space of no width parts them.
        return letter.Value == '{' ? "\u200B{" : letter.ToString();
    }
}
