using OxyPlot;
using OxyPlot.Axes;
using OxyPlot.Legends;
using OxyPlot.Series;

namespace Elgm.Bench;

/// <summary>Seconds against rows on logarithmic axes, with a panel per model and a colour per program.</summary>
internal static class RacePlot
{
    private static readonly OxyColor[] Colours =
    [
        .. new[] { "#000000", "#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#888888" }.Select(
            OxyColor.Parse
        ),
    ];

    public static string Of(IEnumerable<Entry> entries)
    {
        Entry[] shown = [.. entries.Where(entry => entry.Run.Failure is null && entry.Program != Race.OneThread)];
        IGrouping<Contest, Entry>[] panels = [.. shown.GroupBy(entry => entry.Contest)];
        List<string> programs = [.. shown.Select(Engine).Distinct()];
        var plot = new PlotModel
        {
            Background = OxyColors.White,
            DefaultFont = "sans-serif",
            PlotAreaBorderThickness = default,
            Subtitle = "Dashed: on rows collapsed beforehand",
        };
        plot.Legends.Add(
            new Legend
            {
                LegendPlacement = LegendPlacement.Outside,
                LegendPosition = LegendPosition.RightMiddle,
                LegendLineSpacing = 6,
            }
        );
        plot.Axes.Add(
            new LogarithmicAxis
            {
                Position = AxisPosition.Left,
                Title = "seconds",
                Minimum = 0.05,
                Maximum = 200,
                MajorGridlineStyle = LineStyle.Dot,
            }
        );
        var named = new HashSet<string>();
        foreach ((int place, IGrouping<Contest, Entry> panel) in panels.Index())
        {
            plot.Axes.Add(
                new LogarithmicAxis
                {
                    Position = AxisPosition.Bottom,
                    Key = panel.Key.Model,
                    Title = $"{panel.Key.Title}: rows",
                    StartPosition = (double)place / panels.Length,
                    EndPosition = (place + 0.9) / panels.Length,
                    Minimum = 5e3,
                    Maximum = 1e7,
                    AxislineStyle = LineStyle.Solid,
                    LabelFormatter = rows => rows < 1e6 ? $"{rows / 1e3:F0}k" : $"{rows / 1e6:F0}M",
                    AxisTitleDistance = 10,
                }
            );
            foreach (IGrouping<string, Entry> line in panel.GroupBy(entry => entry.Program.Split(' ')[0]))
            {
                string engine = Engine(line.First());
                OxyColor colour = Colours[programs.IndexOf(engine) % Colours.Length];
                plot.Series.Add(
                    new LineSeries
                    {
                        Title = named.Add(engine) ? engine : null,
                        XAxisKey = panel.Key.Model,
                        Color = colour,
                        MarkerFill = colour,
                        MarkerType = MarkerType.Circle,
                        LineStyle = line.Key.Contains('-') ? LineStyle.Dash : LineStyle.Solid,
                        ItemsSource = line.Select(entry => new DataPoint(entry.Rows, entry.Run.Seconds)).ToArray(),
                    }
                );
            }
        }

        return new SvgExporter
        {
            Width = 160 + 200 * panels.Length,
            Height = 340,
            UseVerticalTextAlignmentWorkaround = true,
        }.ExportToString(plot);
    }

    private static string Engine(Entry entry) => entry.Program.Split(' ', '-')[0];
}
