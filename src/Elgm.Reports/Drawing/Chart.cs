using OxyPlot;
using OxyPlot.Axes;
using OxyPlot.Series;

namespace Elgm.Reports;

/// <summary>Some series on a pair of axes, which may be adjusted before it is drawn.</summary>
internal sealed class Chart(params Series[] series)
{
    public Axis Across { get; } = NewAxis(AxisPosition.Bottom, tickSpacing: 65);

    public Axis Up { get; } = NewAxis(AxisPosition.Left, tickSpacing: 45);

    /// <summary>The room for the labels on the left; NaN leaves it to OxyPlot.</summary>
    public double LeftMargin { get; set; } = double.NaN;

    public string ToSvg(double width, double height)
    {
        var plot = new PlotModel { PlotMargins = new(LeftMargin, double.NaN, double.NaN, double.NaN) };
        plot.Axes.Add(Across);
        plot.Axes.Add(Up);
        foreach (Series own in series)
            plot.Series.Add(own);
        return Svg.Export(plot, width, height);
    }

    private static LinearAxis NewAxis(AxisPosition position, double tickSpacing) =>
        new()
        {
            Position = position,
            MinorTickSize = 0,
            AxislineStyle = LineStyle.Solid,
            MinimumPadding = 0.03,
            MaximumPadding = 0.03,
            IntervalLength = tickSpacing,
        };
}
