using OxyPlot;
using OxyPlot.Axes;
using OxyPlot.Series;

namespace Examples;

/// <summary>The examples' tables, and their figures, which are written as SVG to the working folder.</summary>
internal static class Show
{
    public static void Table(Posterior posterior, params (string Name, Summary Summary)[] more)
    {
        Console.WriteLine($"{"", -22}{"mean", 11}{"sd", 11}{"2.5%", 11}{"50%", 11}{"97.5%", 11}");
        foreach (Marginal parameter in posterior.Parameters)
            Row(parameter.Name, parameter.Summarize());
        foreach ((string name, Summary summary) in more)
            Row(name, summary);
        Console.WriteLine($"Log marginal likelihood {posterior.LogMarginalLikelihood:F2}");
        foreach (string warning in posterior.Warnings)
            Console.Error.WriteLine($"warning: {warning}");
    }

    /// <summary>A map of values at the centres of a square grid's cells, with any dots on top.</summary>
    public static void Map(
        string file,
        string title,
        double[] x,
        double[] y,
        double[] values,
        IEnumerable<(double X, double Y)>? dots = null
    )
    {
        double[,] grid = OnGrid(x, y, values);
        var plot = new PlotModel { Title = title, PlotType = PlotType.Cartesian };
        plot.Axes.Add(ColourKey(values));
        plot.Series.Add(
            new HeatMapSeries
            {
                X0 = x.Min(),
                X1 = x.Max(),
                Y0 = y.Min(),
                Y1 = y.Max(),
                Data = grid,
                Interpolate = false,
            }
        );
        plot.Series.Add(Dots(dots ?? []));
        Save(file, plot, Math.Max(480, 140 + 620.0 * grid.GetLength(0) / grid.GetLength(1)), 720);
    }

    /// <summary>A posterior mean curve, with bands of one and two standard deviations.</summary>
    public static void Band(string file, string title, string across, string up, double[] x, Summary[] curve)
    {
        var plot = new PlotModel { Title = title };
        plot.Axes.Add(AxisFromZero(AxisPosition.Bottom, across));
        plot.Axes.Add(AxisFromZero(AxisPosition.Left, up));
        IEnumerable<DataPoint> At(double sds) =>
            x.Zip(curve, (at, summary) => new DataPoint(at, summary.Mean + sds * summary.StandardDeviation));
        foreach (int sds in new[] { 2, 1 })
        {
            var band = new AreaSeries { Fill = OxyColor.FromAColor(70, OxyColors.SteelBlue), StrokeThickness = 0 };
            band.Points.AddRange(At(sds));
            band.Points2.AddRange(At(-sds));
            plot.Series.Add(band);
        }

        plot.Series.Add(new LineSeries { Color = OxyColors.Black, ItemsSource = At(0).ToArray() });
        Save(file, plot, 720, 480);
    }

    private static void Row(string name, Summary s) =>
        Console.WriteLine(
            $"{name, -22}{s.Mean, 11:G4}{s.StandardDeviation, 11:G3}{s.Q025, 11:G4}{s.Q50, 11:G4}{s.Q975, 11:G4}"
        );

    /// <summary>The values by column and row, with NaN where there is none.</summary>
    private static double[,] OnGrid(double[] x, double[] y, double[] values)
    {
        double[] across = [.. x.Distinct().Order()];
        double left = across[0];
        double bottom = y.Min();
        double width = across[^1] - left;
        double leastGap = across.Zip(across.Skip(1), (a, b) => b - a).Min();
        double step = width / Math.Round(width / leastGap);
        int Cell(double offset) => (int)Math.Round(offset / step);

        double[,] grid = new double[Cell(width) + 1, Cell(y.Max() - bottom) + 1];
        for (int i = 0; i < grid.GetLength(0); i++)
        {
            for (int j = 0; j < grid.GetLength(1); j++)
                grid[i, j] = double.NaN;
        }

        for (int k = 0; k < values.Length; k++)
            grid[Cell(x[k] - left), Cell(y[k] - bottom)] = values[k];
        return grid;
    }

    /// <summary>It ends at the 99.5% quantile, so that a few extreme cells do not take the whole range of colour.</summary>
    private static LinearColorAxis ColourKey(double[] values)
    {
        OxyPalette palette = OxyPalettes.Viridis(200);
        double[] sorted = [.. values.Order()];
        return new LinearColorAxis
        {
            Position = AxisPosition.Right,
            Palette = palette,
            Minimum = sorted[0],
            Maximum = Math.Max(sorted[(int)(0.995 * sorted.Length)], sorted[0] + 1e-6),
            HighColor = palette.Colors[^1],
            InvalidNumberColor = OxyColors.White,
        };
    }

    private static LineSeries Dots(IEnumerable<(double X, double Y)> points) =>
        new()
        {
            LineStyle = LineStyle.None,
            MarkerType = MarkerType.Circle,
            MarkerSize = 1,
            MarkerFill = OxyColors.White,
            ItemsSource = points.Select(point => new DataPoint(point.X, point.Y)).ToArray(),
        };

    private static LinearAxis AxisFromZero(AxisPosition position, string title) =>
        new()
        {
            Position = position,
            Title = title,
            Minimum = 0,
        };

    private static void Save(string file, PlotModel plot, double width, double height)
    {
        plot.Background = OxyColors.White;
        plot.DefaultFont = "sans-serif";
        plot.TitleFontSize = 15;
        var exporter = new SvgExporter
        {
            Width = width,
            Height = height,
            UseVerticalTextAlignmentWorkaround = true,
        };
        File.WriteAllText(file, exporter.ExportToString(plot));
        Console.WriteLine($"Wrote {file}");
    }
}
