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
        foreach (
            (string name, Summary s) in posterior
                .Parameters.Select(parameter => (parameter.Name, parameter.Summarize()))
                .Concat(more)
        )
            Console.WriteLine(
                $"{name, -22}{s.Mean, 11:G4}{s.StandardDeviation, 11:G3}{s.Q025, 11:G4}{s.Q50, 11:G4}{s.Q975, 11:G4}"
            );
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
        double[] across = [.. x.Distinct().Order()];
        (double left, double bottom, double gap) = (
            across[0],
            y.Min(),
            across.Zip(across.Skip(1), (a, b) => b - a).Min()
        );
        double step = (across[^1] - left) / Math.Round((across[^1] - left) / gap);
        int Cell(double offset) => (int)Math.Round(offset / step);
        double[,] grid = new double[Cell(across[^1] - left) + 1, Cell(y.Max() - bottom) + 1];
        for (int k = 0; k < grid.Length; k++)
            grid[k / grid.GetLength(1), k % grid.GetLength(1)] = double.NaN;
        for (int k = 0; k < values.Length; k++)
            grid[Cell(x[k] - left), Cell(y[k] - bottom)] = values[k];

        // A few extreme cells should not take the whole range of colour.
        OxyPalette palette = OxyPalettes.Viridis(200);
        double[] sorted = [.. values.Order()];
        var plot = new PlotModel { Title = title, PlotType = PlotType.Cartesian };
        plot.Axes.Add(
            new LinearColorAxis
            {
                Position = AxisPosition.Right,
                Palette = palette,
                Minimum = sorted[0],
                Maximum = Math.Max(sorted[(int)(0.995 * sorted.Length)], sorted[0] + 1e-6),
                HighColor = palette.Colors[^1],
                InvalidNumberColor = OxyColors.White,
            }
        );
        plot.Series.Add(
            new HeatMapSeries
            {
                X0 = left,
                X1 = across[^1],
                Y0 = bottom,
                Y1 = y.Max(),
                Data = grid,
                Interpolate = false,
            }
        );
        var marks = new LineSeries
        {
            LineStyle = LineStyle.None,
            MarkerType = MarkerType.Circle,
            MarkerSize = 1,
            MarkerFill = OxyColors.White,
        };
        marks.Points.AddRange((dots ?? []).Select(dot => new DataPoint(dot.X, dot.Y)));
        plot.Series.Add(marks);
        Save(file, plot, Math.Max(480, 140 + 620.0 * grid.GetLength(0) / grid.GetLength(1)), 720);
    }

    /// <summary>A posterior mean curve, with bands of one and two standard deviations.</summary>
    public static void Band(string file, string title, string across, string up, double[] x, Summary[] curve)
    {
        var plot = new PlotModel { Title = title };
        plot.Axes.Add(
            new LinearAxis
            {
                Position = AxisPosition.Bottom,
                Title = across,
                Minimum = 0,
            }
        );
        plot.Axes.Add(
            new LinearAxis
            {
                Position = AxisPosition.Left,
                Title = up,
                Minimum = 0,
            }
        );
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

    private static void Save(string file, PlotModel plot, double width, double height)
    {
        (plot.Background, plot.DefaultFont, plot.TitleFontSize) = (OxyColors.White, "sans-serif", 15);
        File.WriteAllText(
            file,
            new SvgExporter
            {
                Width = width,
                Height = height,
                UseVerticalTextAlignmentWorkaround = true,
            }.ExportToString(plot)
        );
        Console.WriteLine($"Wrote {file}");
    }
}
