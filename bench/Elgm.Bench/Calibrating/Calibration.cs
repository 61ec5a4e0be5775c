using OxyPlot;
using OxyPlot.Annotations;
using OxyPlot.Axes;
using OxyPlot.Series;

namespace Elgm.Bench;

/// <summary>Runs every trial, and plots each parameter's ranks as their distribution function less the uniform's.</summary>
internal static class Calibration
{
    private const int Across = 6;

    /// <summary>Whether all stayed within the band.</summary>
    public static bool Run(int rounds, Strategy strategy)
    {
        Trial[] trials = [.. Trials.All];
        double band = Trial.Band(rounds);
        bool passed = true;
        var plot = new PlotModel
        {
            Background = OxyColors.White,
            DefaultFont = "sans-serif",
            PlotAreaBorderThickness = default,
            Subtitle = $"Ranks of the truth in {rounds} fits, less uniform, with a 99.9% band",
        };
        Console.WriteLine($"| model | worst parameter | its distance (the band is {band:F3}) |\n| --- | --- | --: |");
        foreach ((int place, Trial trial) in trials.Index())
        {
            Dictionary<string, double[]> ranks = trial.Run(rounds, strategy);
            string worst = ranks.MaxBy(parameter => Trial.Distance(parameter.Value)).Key;
            double distance = Trial.Distance(ranks[worst]);
            Console.WriteLine($"| {trial.Title} | {worst} | {distance:F3}{(distance > band ? " outside" : "")} |");
            passed &= distance <= band;
            AddPanel(plot, trial.Title, place, (trials.Length + Across - 1) / Across, ranks.Values, band);
        }

        string path = Path.Combine(Workloads.Folder, "calibration.svg");
        File.WriteAllText(
            path,
            new SvgExporter
            {
                Width = 1000,
                Height = 640,
                UseVerticalTextAlignmentWorkaround = true,
            }.ExportToString(plot)
        );
        Console.WriteLine($"Wrote {path}");
        return passed;
    }

    private static void AddPanel(
        PlotModel plot,
        string title,
        int place,
        int down,
        IEnumerable<double[]> ranks,
        double band
    )
    {
        string x = $"x{place}";
        string y = $"y{place}";
        double column = place % Across;
        double row = down - 1 - place / Across;
        plot.Axes.Add(
            new LinearAxis
            {
                Position = AxisPosition.Bottom,
                Key = x,
                StartPosition = column / Across,
                EndPosition = (column + 0.92) / Across,
                Minimum = 0,
                Maximum = 1,
                IsAxisVisible = false,
            }
        );
        plot.Axes.Add(
            new LinearAxis
            {
                Position = AxisPosition.Left,
                Key = y,
                StartPosition = row / down,
                EndPosition = (row + 1) / down,
                Minimum = -1.5 * band,
                Maximum = 2 * band,
                IsAxisVisible = false,
            }
        );
        plot.Annotations.Add(
            new RectangleAnnotation
            {
                XAxisKey = x,
                YAxisKey = y,
                MinimumY = -band,
                MaximumY = band,
                Fill = OxyColor.Parse("#E4E4E4"),
                Layer = AnnotationLayer.BelowSeries,
            }
        );
        plot.Annotations.Add(
            new TextAnnotation
            {
                XAxisKey = x,
                YAxisKey = y,
                Text = title,
                TextPosition = new(0.5, 1.15 * band),
                StrokeThickness = 0,
            }
        );
        foreach (double[] own in ranks)
        {
            plot.Series.Add(
                new LineSeries
                {
                    XAxisKey = x,
                    YAxisKey = y,
                    StrokeThickness = 1,
                    Color = OxyColor.Parse(Trial.Distance(own) > band ? "#D55E00" : "#0072B2"),
                    ItemsSource = Enumerable.Range(0, 51).Select(k => Excess(own, k / 50.0)).ToArray(),
                }
            );
        }
    }

    /// <summary>The share of the ranks at or below a level, less the uniform's share.</summary>
    private static DataPoint Excess(double[] ranks, double level) =>
        new(level, ranks.Count(rank => rank <= level) / (double)ranks.Length - level);
}
