using System.Globalization;
using Elgm.Models;

namespace Elgm.Reports;

/// <summary>Draws each latent term in the way that suits it.</summary>
/// <param name="page">Where the figures go.</param>
/// <param name="regions">Polygons for the terms whose levels name them; null for none.</param>
/// <param name="draws">For the splines' bands.</param>
internal sealed class TermFigures(Page page, Gis.Regions? regions, ReportDraws draws)
{
    private const int MostPoints = 400;
    private const int MostCopies = 4;
    private const int SplinePoints = 120;

    public void Add(TermView view)
    {
        switch (view.Term)
        {
            case VaryingTerm varying:
                Add(view with { Term = varying.Inner });
                break;
            case CopiedTerm { Inner: SingleValue } series:
                AddSeries(series, view);
                break;
            case CopiedTerm copied:
                AddCopies(copied, view);
                break;
            case WalkTerm walk:
                AddCurve(view, k => walk.Walk.Knots[k]);
                break;
            case SplineTerm spline:
                AddSpline(spline, view);
                break;
            case SpdeTerm field:
                AddMaps(Map.OfMesh(field.Mesh, field.Locations.Box), view);
                break;
            case MaternTerm field:
                AddMaps(Map.OfPoints(field.Locations.Distinct().Points), view);
                break;
            default:
                AddLevels(view);
                break;
        }
    }

    /// <summary>No more than so many places, spread evenly from the first to the last.</summary>
    private static int[] Thinned(int count, int most)
    {
        if (count <= most)
            return [.. Enumerable.Range(0, count)];
        return [.. Enumerable.Range(0, most).Select(k => (int)(k * (count - 1L) / (most - 1)))];
    }

    /// <summary>An autoregression, or a few of its replicates.</summary>
    private void AddSeries(CopiedTerm series, TermView view)
    {
        CopyLayout layout = series.Layout;
        if (layout.Series == 1)
        {
            AddCurve(view, layout.TimeOf);
            return;
        }

        foreach (int replicate in Thinned(layout.Series, MostCopies))
        {
            (int first, int count) = layout.CopiesOf(replicate).GetOffsetAndLength(layout.Copies);
            if (count < 2)
                continue;
            string[] levels = [.. view.Levels.Skip(first).Take(count)];
            AddCurve(view.Copy(series, view.Caption, levels, k => first + k), k => layout.TimeOf(first + k));
        }
    }

    private void AddCopies(CopiedTerm copied, TermView view)
    {
        IReadOnlyList<string> levels = copied.Inner.Effects[0].Levels;
        foreach (int copy in Thinned(copied.Layout.Copies, MostCopies))
        {
            string caption = $"{view.Caption} at {copied.NameOf(copy)}";
            Add(view.Copy(copied.Inner, caption, levels, k => k * copied.Layout.Copies + copy));
        }
    }

    /// <summary>Levels that are not numbers, such as dates, label the axis.</summary>
    private void AddCurve(TermView view, Func<int, double> position)
    {
        string NearestLevel(double at) =>
            view.Levels[Enumerable.Range(0, view.Levels.Count).MinBy(k => Math.Abs(position(k) - at))];

        bool isNumbers = double.TryParse(view.Levels[0], CultureInfo.InvariantCulture, out double first);
        double shift = isNumbers ? first - position(0) : 0;
        int[] shown = Thinned(view.Levels.Count, MostPoints);
        Estimate[] curve = Array.ConvertAll(shown, k => Estimate.Of(position(k) + shift, view.Marginal(k)));
        double width = view.IsCopy ? Page.HalfWidth : Page.FullWidth;
        page.Figure(view.Caption, Charts.Band(curve, width, isNumbers ? null : NearestLevel));
    }

    /// <summary>The mean is exact, and the band is 1.96 of the draws' sds on each side.</summary>
    private void AddSpline(SplineTerm spline, TermView view)
    {
        double[] data = spline.X.ToArray();
        double[] x = MathNet.Numerics.Generate.LinearSpaced(SplinePoints, data.Min(), data.Max());
        Slot[] basis = spline.Basis(x);
        double[][] drawn = [.. view.Places.Select(draws.Coefficient)];

        Estimate EstimateAt(double at, int row)
        {
            double Curve(Func<int, double> coefficient) =>
                basis.Sum(slot => slot.Values.Span[row] * coefficient(slot.ColumnAt(row)));
            double mean = Curve(k => view.Marginal(k).Mean);
            double sd = Numbers.StandardDeviation([.. drawn[0].Select((_, draw) => Curve(k => drawn[k][draw]))]);
            return new Estimate(at, mean, mean - 1.96 * sd, mean + 1.96 * sd);
        }

        page.Figure(view.Caption, Charts.Band([.. x.Select(EstimateAt)], Page.HalfWidth));
    }

    /// <summary>Effects with no order of their own: on a map if they are regions, and else from the largest down.</summary>
    private void AddLevels(TermView view)
    {
        if (regions is not null && new MapMatch(view.Caption, view.Levels, regions.Names).IsMapped)
        {
            AddMaps(Map.OfRegions(regions, view.Levels), view);
            return;
        }

        Marginal[] sorted = [.. view.Marginals.OrderByDescending(marginal => marginal.Mean)];
        Marginal[] shown = Array.ConvertAll(Thinned(sorted.Length, MostPoints), k => sorted[k]);
        string share = shown.Length < sorted.Length ? $"{shown.Length} of " : "";
        string caption = $"{view.Caption}: {share}{Wording.Count(sorted.Length, "effect")}, in order";
        page.Figure(caption, Charts.Intervals(shown));
    }

    private void AddMaps(Map map, TermView view)
    {
        Marginal[] marginals = [.. view.Marginals];
        double[] means = Array.ConvertAll(marginals, marginal => marginal.Mean);
        page.Figure($"{view.Caption}: mean", HeatMap.Draw(map, means, isSigned: true));
        if (view.IsCopy)
            return;
        double[] sds = Array.ConvertAll(marginals, marginal => marginal.StandardDeviation);
        page.Figure($"{view.Caption}: sd", HeatMap.Draw(map, sds, isSigned: false));
    }
}
