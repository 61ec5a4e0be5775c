using OxyPlot;
using OxyPlot.Axes;
using OxyPlot.Series;

namespace Elgm.Reports;

/// <summary>A posterior mean and 95% interval at a place on an axis.</summary>
internal readonly record struct Estimate(double At, double Mean, double Low, double High)
{
    public static Estimate Of(double at, Marginal marginal) =>
        new(at, marginal.Mean, marginal.Quantile(0.025), marginal.Quantile(0.975));
}

/// <summary>Plots of curves and intervals, as SVG.</summary>
internal static class Charts
{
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
        (dots.MarkerType, dots.MarkerFill, dots.MarkerSize) = (MarkerType.Circle, colour, size);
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
    public static string Band(Estimate[] curve, double width, Func<double, string>? label = null) =>
        Draw([Area(curve), Line(curve.Select(point => (point.At, point.Mean)), Ink)], width, 280, across: axis =>
        {
            (axis.MinimumPadding, axis.MaximumPadding) = (0, 0);
            if (label is not null)
                (axis.LabelFormatter, axis.IntervalLength, axis.MinimumMajorStep) = (at => Plain(label(at)), 110, 1);
        });

    /// <summary>Intervals one below another, with their names if there is room.</summary>
    public static string Intervals(Marginal[] marginals, Func<Marginal, string> name)
    {
        const int MostNamed = 40;
        Estimate[] rows = [.. marginals.Select((marginal, k) => Estimate.Of(-k, marginal))];
        bool isNamed = rows.Length <= MostNamed;
        return Draw(
            [
                Line([(0, 0.5), (0, 0.5 - rows.Length)], OxyColors.Gray, 1, LineStyle.Dot),
                Line(
                    rows.SelectMany(row => new[] { (row.Low, row.At), (row.High, row.At), (double.NaN, double.NaN) }),
                    isNamed ? Ink : Faint
                ),
                Dots(rows.Select(row => (row.Mean, row.At)), Ink, isNamed ? 3 : 1),
            ],
            490,
            isNamed ? 56 + 18 * rows.Length : 360,
            up: axis =>
            {
                (axis.Minimum, axis.Maximum, axis.MajorStep, axis.TickStyle, axis.IsAxisVisible) = (
                    0.5 - rows.Length,
                    0.5,
                    1,
                    TickStyle.None,
                    isNamed
                );
                axis.LabelFormatter = at =>
                    marginals.ElementAtOrDefault((int)Math.Round(-at)) is { } own ? Plain(name(own)) : "";

                // OxyPlot measures text in a narrower font than most browsers draw.
                axis.PlotModel.PlotMargins = new(
                    isNamed ? 7.5 * marginals.Max(own => Plain(name(own)).Length) : 0,
                    double.NaN,
                    double.NaN,
                    double.NaN
                );
            }
        );
    }

    public static string Draw(
        IEnumerable<Series> series,
        double width,
        double height,
        Action<Axis>? across = null,
        Action<Axis>? up = null
    )
    {
        var plot = new PlotModel();
        foreach (
            (AxisPosition position, Action<Axis>? adjust) in new[]
            {
                (AxisPosition.Bottom, across),
                (AxisPosition.Left, up),
            }
        )
        {
            plot.Axes.Add(
                new LinearAxis
                {
                    Position = position,
                    MinorTickSize = 0,
                    AxislineStyle = LineStyle.Solid,
                    MinimumPadding = 0.03,
                    MaximumPadding = 0.03,
                    IntervalLength = position == AxisPosition.Left ? 45 : 65,
                }
            );
            adjust?.Invoke(plot.Axes[^1]);
        }

        foreach (Series own in series)
            plot.Series.Add(own);
        return Export(plot, width, height);
    }

    /// <summary>The ids of clipping paths are counted from one in each plot, and must differ within a page.</summary>
    public static string Export(PlotModel plot, double width, double height)
    {
        (plot.DefaultFont, plot.PlotAreaBorderThickness, plot.Culture, plot.Padding) = (
            "sans-serif",
            default,
            System.Globalization.CultureInfo.InvariantCulture,
            new(14, 8, 20, 8)
        );
        string svg = new SvgExporter
        {
            Width = width,
            Height = height,
            IsDocument = false,
            UseVerticalTextAlignmentWorkaround = true,
        }.ExportToString(plot);
        string mark = $"c{svg.Aggregate(0u, (hash, letter) => System.Numerics.BitOperations.Crc32C(hash, letter)):x}-";
        return svg[svg.IndexOf("<svg", StringComparison.Ordinal)..]
            .Replace(
                "<svg ",
                FormattableString.Invariant($"<svg viewBox=\"0 0 {width} {height}\" "),
                StringComparison.Ordinal
            )
            .Replace("id=\"clipPath", $"id=\"{mark}", StringComparison.Ordinal)
            .Replace("url(#clipPath", $"url(#{mark}", StringComparison.Ordinal);
    }

    /// <summary>A label without what XML forbids or OxyPlot takes for a subscript, and short enough to leave room for the plot.</summary>
    private static string Plain(string text)
    {
        const int Longest = 28;
        string[] letters =
        [
            .. text.EnumerateRunes()
                .Select(letter =>
                    System.Text.Rune.IsControl(letter) || letter.Value is 0xFFFE or 0xFFFF ? " "
                    : letter.Value == '{' ? "\u200B{"
                    : $"{letter}"
                ),
        ];
        return letters.Length > Longest ? $"{string.Concat(letters[..(Longest - 1)])}…" : string.Concat(letters);
    }
}
