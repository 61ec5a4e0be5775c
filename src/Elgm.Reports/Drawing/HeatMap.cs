using OxyPlot;
using OxyPlot.Axes;
using OxyPlot.Series;

namespace Elgm.Reports;

/// <summary>Draws a map in colours, with its axes and its key.</summary>
internal static class HeatMap
{
    private static readonly string[] BlueToRed = ["#08519C", "#6BAED6", "#F2F2F2", "#FC8D59", "#B30000"];

    /// <summary>Colours that are signed run through white at zero.</summary>
    public static string Draw(Map map, double[] values, bool isSigned)
    {
        double[,] picture = map.Render(values);
        int columns = picture.GetLength(0);
        int rows = picture.GetLength(1);

        var plot = new PlotModel { PlotType = PlotType.Cartesian };
        plot.Axes.Add(Key(picture, isSigned));
        var across = new LinearAxis
        {
            Position = AxisPosition.Bottom,
            MinorTickSize = 0,
            IntervalLength = 90,
        };
        plot.Axes.Add(across);
        plot.Axes.Add(new LinearAxis { Position = AxisPosition.Left, MinorTickSize = 0 });
        var pixels = new HeatMapSeries
        {
            X0 = map.Box.Left,
            X1 = map.Box.Left + map.Step * (columns - 1),
            Y0 = map.Box.Bottom,
            Y1 = map.Box.Bottom + map.Step * (rows - 1),
            Data = picture,
            Interpolate = false,
        };
        plot.Series.Add(pixels);

        // The axes and the key take about 130 pixels across and 50 up.
        double height = Math.Clamp(50 + (Page.HalfWidth - 130) * rows / columns, 220, 1.2 * Page.HalfWidth);
        return Svg.Export(plot, Page.HalfWidth, Math.Round(height));
    }

    private static LinearColorAxis Key(double[,] picture, bool isSigned)
    {
        double low = double.PositiveInfinity;
        double high = double.NegativeInfinity;
        foreach (double value in picture)
        {
            low = double.MinNumber(low, value);
            high = double.MaxNumber(high, value);
        }

        if (isSigned)
        {
            high = Math.Max(high, -low);
            low = -high;
        }

        return new LinearColorAxis
        {
            Position = AxisPosition.Right,
            Palette = isSigned
                ? OxyPalette.Interpolate(63, [.. BlueToRed.Select(OxyColor.Parse)])
                : OxyPalettes.Viridis(64),
            Minimum = low,
            Maximum = high > low ? high : low + 1,
            MinorTickSize = 0,
            InvalidNumberColor = OxyColors.White,
        };
    }
}
