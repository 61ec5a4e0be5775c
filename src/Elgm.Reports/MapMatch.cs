using Elgm.Data;
using Elgm.Models;

namespace Elgm.Reports;

/// <summary>How the levels of a term and the polygons of a map match by name.</summary>
/// <param name="Term">The term's label.</param>
/// <param name="Levels">Its levels.</param>
/// <param name="Polygons">The map's names.</param>
internal sealed record MapMatch(string Term, IReadOnlyList<string> Levels, IReadOnlyList<string> Polygons)
{
    private string[] Unplaced { get; } = Labels.Unmatched(Levels, Polygons);

    /// <summary>Whether most of the levels name a polygon.</summary>
    public bool IsMapped => 2 * Unplaced.Length < Levels.Count;

    /// <summary>What fails to match in each term that is mapped or, if none is, in the one that comes nearest.</summary>
    public static string[] Warnings(Posterior posterior, Gis.Regions? map)
    {
        if (map is null)
            return [];
        IEnumerable<TermView> terms = TermView.AllOf(posterior).DistinctBy(view => view.Term);
        MapMatch MatchOf(TermView view) => new(view.Caption, Groups(view.Term), map.Names);
        MapMatch[] matches = [.. terms.Select(MatchOf).Where(match => match.Levels.Count > 0)];
        if (matches.Length == 0)
            return ["the map is not drawn, since no term has an effect for each region or group"];
        if (matches.Any(match => match.IsMapped))
            return [.. matches.Where(match => match.IsMapped).SelectMany(match => match.Gaps())];

        MapMatch nearest = matches.MaxBy(match => (match.Levels.Count - match.Unplaced.Length, match.HasNearMatch()))!;
        return
        [
            $"the map is not drawn: {nearest.DescribeUnplaced()}; its polygons are called {Wording.List(map.Names)}",
        ];
    }

    /// <summary>Empty for a term along a line or over a plane.</summary>
    private static IReadOnlyList<string> Groups(LatentTerm term) =>
        term switch
        {
            VaryingTerm varying => Groups(varying.Inner),
            CopiedTerm copied => Groups(copied.Inner),
            SingleValue or WalkTerm or SplineTerm or FieldTerm => [],
            _ => term.Effects[0].Levels,
        };

    private bool HasNearMatch() => Labels.Nearest(Unplaced[0], Polygons) is not null;

    private string DescribeUnplaced() =>
        $"the map has no polygon for {Unplaced.Length} of the {Wording.Count(Levels.Count, "level")} of '{Term}': "
        + Labels.Describe(Unplaced, Polygons);

    private IEnumerable<string> Gaps()
    {
        if (Unplaced.Length > 0)
            yield return DescribeUnplaced();
        string[] blank = Labels.Unmatched(Polygons, Levels);
        if (blank.Length > 0)
        {
            string polygons = Wording.Count(blank.Length, "polygon");
            yield return $"'{Term}' has no level for {polygons} of the map: {Labels.Describe(blank, Unplaced)}";
        }
    }
}
