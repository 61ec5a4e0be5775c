using System.Text.RegularExpressions;
using System.Xml.Linq;
using Elgm.Output;
using Elgm.Reports;

namespace Elgm.Tests;

public partial class ReportTests
{
    [Theory]
    [
        InlineData("gaussian three effects", "x|g: 25 effects"),
        InlineData("smooths", "z|h"),
        InlineData("spde", "field: sd"),
        InlineData("matern", "field: mean")
    ]
    [
        InlineData("joint", "a: the response"),
        InlineData("bym2 over time", "spatial(g) at 1"),
        InlineData("aggregated logit", "95% band"),
        InlineData("own density", "There is none")
    ]
    public void A_report_draws_each_term_and_loads_nothing(string name, string mention)
    {
        string html = Report.ToHtml(Zoo.Named(name).Fit(new() { Points = 3 }));
        Assert.Contains(mention, html, StringComparison.Ordinal);
        Assert.DoesNotContain("could not be made", html, StringComparison.Ordinal);
        Assert.All(Links().Matches(html), link => Assert.Matches("^(data:|#)", link.Groups[1].Value));
        Assert.All(Pictures().Matches(html), svg =>
            Assert.DoesNotContain(
                "NaN",
                string.Concat(
                    XElement.Parse(svg.Value).Descendants().Where(part => part.Name.LocalName != "image").Attributes()
                ),
                StringComparison.Ordinal
            )
        );
    }

    [Fact]
    public void A_users_text_stays_text()
    {
        string[] levels = ["<script>alert(1)</script>", "=cmd()", "a_{b}&\u0001\"", "</svg><img src=x>"];
        var data = Table.FromColumns(
            Zoo.Data["count"],
            Column.Text("<b>", Enumerable.Range(0, Zoo.Data.Rows).Select(row => levels[row % 4])),
            Column.Numeric("=x", Zoo.Data["x"].Values)
        );
        Posterior posterior = Model.FromFormula("count ~ `=x` + `<b>` + (1|`<b>`)", data, Family.Poisson()).Fit();
        string html = Report.ToHtml(posterior);
        Assert.All(["<script", "<img", "<b>"], tag => Assert.DoesNotContain(tag, html, StringComparison.Ordinal));
        Assert.Contains("&lt;script&gt;", html, StringComparison.Ordinal);

        using var effects = new StringWriter();
        CsvTables.WriteEffects(posterior, effects, default);
        Assert.Contains(",'=cmd(),", effects.ToString(), StringComparison.Ordinal);
    }

    [GeneratedRegex("""(?:href="|src="|url\()([^")]*)""")]
    private static partial Regex Links();

    [GeneratedRegex("<svg.*?</svg>", RegexOptions.Singleline)]
    private static partial Regex Pictures();
}
