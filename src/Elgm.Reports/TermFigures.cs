using Elgm.Models;

namespace Elgm.Reports;

/// <summary>Draws each latent term in the way that suits it.</summary>
/// <param name="page">Where the figures go.</param>
/// <param name="regions">Polygons for the terms whose levels name them; null for none.</param>
/// <param name="draws">Joint draws of a latent value by its place in the field, for the splines.</param>
internal sealed class TermFigures(Page page, Gis.Regions? regions, Func<int, double[]> draws)
{
    private const int MostPoints = 400,
        MostCopies = 4;

    private const double Wide = 980,
        Half = 490;

    /// <summary>One set of a term's values, whose first is at a place in the latent field.</summary>
    public void Add(LatentTerm term, EffectSet set, IReadOnlyList<Marginal> values, int first) =>
        Add(term, new View(set.Label, set.Levels, k => values[k], k => first + k, IsCopy: false));

    private static int[] Thinned(int count, int most) =>
        count <= most
            ? [.. Enumerable.Range(0, count)]
            : [.. Enumerable.Range(0, most).Select(k => (int)(k * (count - 1L) / (most - 1)))];

    private void Add(LatentTerm term, View view)
    {
        switch (term)
        {
            case VaryingTerm varying:
                Add(varying.Inner, view);
                break;
            case CopiedTerm { Inner: SingleValue } series:
                foreach (int copy in Thinned(series.Copies / series.Steps, MostCopies))
                    Curve(
                        series.Copies == series.Steps
                            ? view
                            : view.Part(
                                view.Caption,
                                [.. view.Levels.Skip(copy * series.Steps).Take(series.Steps)],
                                k => copy * series.Steps + k
                            ),
                        k => k
                    );
                break;
            case CopiedTerm copied:
                foreach (int copy in Thinned(copied.Copies, MostCopies))
                    Add(
                        copied.Inner,
                        view.Part($"{view.Caption} at {copied.NameOf(copy)}", copied.Inner.Effects[0].Levels, k =>
                            k * copied.Copies + copy
                        )
                    );
                break;
            case WalkTerm walk:
                Curve(view, k => walk.Walk.Knots[k]);
                break;
            case SplineTerm spline:
                Smooth(spline, view);
                break;
            case SpdeTerm field:
                Maps(Map.OfMesh(field.Mesh, field.Locations.Box), view);
                break;
            case MaternTerm field:
                Maps(Map.OfPoints(field.Locations.Distinct().Points), view);
                break;
            case var _ when regions is not null && Map.OfRegions(regions, view.Levels) is { } map:
                Maps(map, view);
                break;
            default:
                Marginal[] sorted =
                [
                    .. Enumerable.Range(0, view.Levels.Count).Select(view.Value).OrderByDescending(value => value.Mean),
                ];
                page.Figure(
                    $"{view.Caption}: {(sorted.Length > MostPoints ? $"{MostPoints} of " : "")}{Wording.Count(sorted.Length, "effect")}, in order",
                    Charts.Intervals([.. Thinned(sorted.Length, MostPoints).Select(k => sorted[k])], value =>
                        value.Name
                    )
                );
                break;
        }
    }

    /// <summary>Levels that are not just their places, such as dates, label the axis.</summary>
    private void Curve(View view, Func<int, double> place)
    {
        int[] shown = Thinned(view.Levels.Count, MostPoints);
        bool isNumbers = double.TryParse(
            view.Levels[0],
            System.Globalization.CultureInfo.InvariantCulture,
            out double first
        );
        page.Figure(
            view.Caption,
            Charts.Band(
                [.. shown.Select(k => Estimate.Of(place(k) + (isNumbers ? first - place(0) : 0), view.Value(k)))],
                view.IsCopy ? Half : Wide,
                isNumbers
                    ? null
                    : at => view.Levels[Enumerable.Range(0, view.Levels.Count).MinBy(k => Math.Abs(place(k) - at))]
            )
        );
    }

    /// <summary>The mean is exact, and the band is 1.96 of the draws' sds on each side.</summary>
    private void Smooth(SplineTerm spline, View view)
    {
        double[] data = spline.X.ToArray(),
            x = MathNet.Numerics.Generate.LinearSpaced(120, data.Min(), data.Max());
        (Slot[] basis, double[][] drawn) = (spline.Basis(x), [.. view.Levels.Select((_, k) => draws(view.Place(k)))]);
        double At(int row, Func<int, double> coefficient) =>
            basis.Sum(slot => slot.Values.Span[row] * coefficient(slot.ColumnAt(row)));
        page.Figure(
            view.Caption,
            Charts.Band(
                [
                    .. x.Select(
                        (at, row) =>
                        {
                            (double mean, double sd) = (
                                At(row, k => view.Value(k).Mean),
                                Numbers.StandardDeviation([
                                    .. drawn[0].Select((_, draw) => At(row, k => drawn[k][draw])),
                                ])
                            );
                            return new Estimate(at, mean, mean - 1.96 * sd, mean + 1.96 * sd);
                        }
                    ),
                ],
                Half
            )
        );
    }

    private void Maps(Map map, View view)
    {
        Marginal[] values = [.. Enumerable.Range(0, view.Levels.Count).Select(view.Value)];
        page.Figure($"{view.Caption}: mean", map.Draw([.. values.Select(value => value.Mean)], isSigned: true, Half));
        if (!view.IsCopy)
            page.Figure(
                $"{view.Caption}: sd",
                map.Draw([.. values.Select(value => value.StandardDeviation)], isSigned: false, Half)
            );
    }

    /// <summary>Some of a term's values: the marginal of each, and its place in the latent field.</summary>
    private sealed record View(
        string Caption,
        IReadOnlyList<string> Levels,
        Func<int, Marginal> Value,
        Func<int, int> Place,
        bool IsCopy
    )
    {
        public View Part(string caption, IReadOnlyList<string> levels, Func<int, int> pick) =>
            new(caption, levels, k => Value(pick(k)), k => Place(pick(k)), IsCopy: true);
    }
}
