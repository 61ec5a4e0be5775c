using System.Net;
using System.Text;

namespace Elgm.Reports;

/// <summary>An HTML page that loads and runs nothing. Every piece of text that it is given is escaped.</summary>
internal sealed class Page(string title)
{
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

    public void Heading(string text) => _body.Append("<h2>").Append(Escape(text)).Append("</h2>\n");

    public void Paragraph(string text, bool isWarning = false) =>
        _body.Append(isWarning ? "<p class=\"warning\">" : "<p>").Append(Escape(text)).Append("</p>\n");

    public void Figure(string caption, string svg) =>
        _body
            .Append("<figure><figcaption>")
            .Append(Escape(caption))
            .Append("</figcaption>")
            .Append(svg)
            .Append("</figure>\n");

    /// <summary>The first <paramref name="texts"/> columns hold words, and the others numbers.</summary>
    public void Table(string[] header, IEnumerable<string[]> rows, int texts = 1)
    {
        string Row(string tag, string[] cells) =>
            $"<tr>{string.Concat(cells.Select((cell, k) => $"<{tag}{(k < texts ? " class=\"text\"" : "")}>{Escape(cell)}</{tag}>"))}</tr>\n";
        _body
            .Append("<table>\n")
            .Append(Row("th", header))
            .AppendJoin("", rows.Select(row => Row("td", row)))
            .Append("</table>\n");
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
}
