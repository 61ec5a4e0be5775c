using System.Net;
using System.Text;

namespace Elgm.Reports;

/// <summary>An HTML page that loads and runs nothing. Every piece of text that it is given is escaped.</summary>
internal sealed class Page(string title)
{
    // The widths of figures that stand one, two and three abreast.
    public const double FullWidth = 980;
    public const double HalfWidth = 490;
    public const double ThirdWidth = 326;

    private const string Style = """
        body { font: 15px/1.5 system-ui, sans-serif; color: #1c1c1c; background: #fff; max-width: 1000px; margin: 2em auto; padding: 0 1em; }
        h1 { font: 600 1.25em/1.4 ui-monospace, monospace; overflow-wrap: anywhere; }
        h2 { font-size: 1.2em; margin-top: 2em; border-bottom: 1px solid #ddd; }
        table { border-collapse: collapse; margin: 1em 0; font-variant-numeric: tabular-nums; }
        th, td { padding: .15em .8em; text-align: right; } th { border-bottom: 1px solid #999; } .text { text-align: left; }
        tr:nth-child(even) { background: #f5f5f5; }
        figure { display: inline-block; vertical-align: top; margin: .5em 0; max-width: 100%; }
        figcaption { font-size: .9em; text-align: center; width: 0; min-width: 100%; overflow-wrap: anywhere; }
        svg { max-width: 100%; height: auto; }
        .warning { background: #fff3e0; border-left: 4px solid #d55e00; padding: .4em .8em; }
        """;

    private readonly StringBuilder _body = new($"<h1>{Escape(title)}</h1>\n");

    public void Heading(string text) => AddLine($"<h2>{Escape(text)}</h2>");

    public void Paragraph(string text) => AddLine($"<p>{Escape(text)}</p>");

    public void Warning(string text) => AddLine($"<p class=\"warning\">{Escape(text)}</p>");

    public void Figure(string caption, string svg) =>
        AddLine($"<figure><figcaption>{Escape(caption)}</figcaption>{svg}</figure>");

    /// <summary>The first <paramref name="textColumns"/> columns hold words, and the others numbers.</summary>
    public void Table(string[] header, IEnumerable<string[]> rows, int textColumns)
    {
        AddLine("<table>");
        AddLine(Row("th", header, textColumns));
        foreach (string[] row in rows)
            AddLine(Row("td", row, textColumns));
        AddLine("</table>");
    }

    public override string ToString() =>
        $"""
            <!DOCTYPE html>
            <html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width">
            <meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'; img-src data:">
            <title>{Escape(title)}</title><style>{Style}</style></head>
            <body>{_body}</body></html>

            """;

    private static string Escape(string text) => WebUtility.HtmlEncode(text);

    private static string Row(string tag, string[] cells, int textColumns)
    {
        string Cell(string text, int column)
        {
            string style = column < textColumns ? " class=\"text\"" : "";
            return $"<{tag}{style}>{Escape(text)}</{tag}>";
        }

        return $"<tr>{string.Concat(cells.Select(Cell))}</tr>";
    }

    private void AddLine(string html) => _body.Append(html).Append('\n');
}
