using OxyPlot;
using OxyPlot.Axes;
using OxyPlot.Series;

namespace Elgm.Reports;

/// <summary>The report's series, and its plots of curves and intervals.</summary>
internal static class Charts
{
    public const int MostNamedIntervals = 40;

    public static OxyColor Ink { get; } = OxyColor.Parse("#0072B2");

    public static OxyColor Faint { get; } = OxyColor.FromAColor(70, Ink);

    public static LineSeries Line(
        IEnumerable<(double X, double Y)> points,
        OxyColor colour,
        double thickness = 1.5,
        LineStyle style = LineStyle.Solid
    )
    {
        var line = new LineSeries
        {
            Color = colour,
            StrokeThickness = thickness,
            LineStyle = style,
        };
        line.Points.AddRange(points.Select(point => new DataPoint(point.X, point.Y)));
        return line;
    }

    public static LineSeries Dots(IEnumerable<(double X, double Y)> points, OxyColor colour, double size = 2.5)
    {
        LineSeries dots = Line(points, colour, style: LineStyle.None);
        dots.MarkerType = MarkerType.Circle;
        dots.MarkerFill = colour;
        dots.MarkerSize = size;
        return dots;
    }

    public static AreaSeries Area(Estimate[] curve)
    {
        var area = new AreaSeries
        {
            Fill = Faint,
            Color = OxyColors.Transparent,
            StrokeThickness = 0,
        };
        area.Points.AddRange(curve.Select(point => new DataPoint(point.At, point.Low)));
        area.Points2.AddRange(curve.Select(point => new DataPoint(point.At, point.High)));
        return area;
    }

    /// <summary>A curve with its band. The axis shows the places as numbers, unless they have labels.</summary>
    public static string Band(Estimate[] curve, double width, Func<double, string>? label = null)
    {
        var chart = new Chart(Area(curve), Line(curve.Select(point => (point.At, point.Mean)), Ink));
        chart.Across.MinimumPadding = 0;
        chart.Across.MaximumPadding = 0;
        if (label is not null)
        {
            chart.Across.LabelFormatter = at => Svg.Label(label(at));
            chart.Across.IntervalLength = 110;
            chart.Across.MinimumMajorStep = 1;
        }

        return chart.ToSvg(width, height: 280);
    }

    /// <summary>Intervals one below another, with their names if there is room. The kth is at the height −k.</summary>
    public static string Intervals(Marginal[] marginals)
    {
        // OxyPlot measures text in a narrower font than most browsers draw.
        const double LetterWidth = 7.5;

        Estimate[] rows = [.. marginals.Select((marginal, k) => Estimate.Of(-k, marginal))];
        string[] names = Array.ConvertAll(marginals, marginal => Svg.Label(marginal.Name));
        bool isNamed = rows.Length <= MostNamedIntervals;
        double top = 0.5;
        double bottom = top - rows.Length;
        var chart = new Chart(
            Line([(0, top), (0, bottom)], OxyColors.Gray, thickness: 1, LineStyle.Dot),
            Line(rows.SelectMany(Bar), isNamed ? Ink : Faint),
            Dots(rows.Select(row => (row.Mean, row.At)), Ink, size: isNamed ? 3 : 1)
        );
        chart.Up.Minimum = bottom;
        chart.Up.Maximum = top;
        chart.Up.MajorStep = 1;
        chart.Up.TickStyle = TickStyle.None;
        chart.Up.IsAxisVisible = isNamed;
        chart.Up.LabelFormatter = at => names.ElementAtOrDefault((int)Math.Round(-at)) ?? "";
        chart.LeftMargin = isNamed ? LetterWidth * names.Max(name => name.Length) : 0;
        return chart.ToSvg(Page.HalfWidth, height: isNamed ? 56 + 18 * rows.Length : 360);
    }

    /// <summary>An interval as part of a line, which a NaN then breaks.</summary>
    private static (double X, double Y)[] Bar(Estimate row) =>
        [(row.Low, row.At), (row.High, row.At), (double.NaN, double.NaN)];
}
