using Elgm.Gis;
using NetTopologySuite.Features;
using NetTopologySuite.IO;

namespace Elgm.Tests;

public sealed class RegionTests : IDisposable
{
    // a and b share an edge, b and c a corner; d has two parts, one a hair's breadth from a; e is an island.
    private static readonly (string Name, double X, double Y)[] Squares =
    [
        ("a", 0, 0),
        ("b", 1, 0),
        ("c", 2, 1),
        ("d", 9, 9),
        ("d", -1.001, 0),
        ("e", 5, 5),
    ];

    private readonly Files _files = new();

    public void Dispose() => _files.Dispose();

    [Theory, InlineData("map.geojson"), InlineData("map.shp")]
    public void Regions_that_touch_are_neighbours(string file)
    {
        string[] Corners(double x, double y, string between) =>
            [
                .. new[] { (x, y), (x, y + 1), (x + 1, y + 1), (x + 1, y), (x, y) }.Select(corner =>
                    FormattableString.Invariant($"{corner.Item1}{between}{corner.Item2}")
                ),
            ];
        _files.Write(
            $$"""{"type": "FeatureCollection", "features": [{{string.Join(',', Squares.Select(square =>
            $$$"""{"type": "Feature", "properties": {"NAME": "{{{square.Name}}}"}, "geometry": {"type": "Polygon", "coordinates": [[[{{{string.Join("],[", Corners(square.X, square.Y, ","))}}}]]]}}"""))}}]}""",
            "map.geojson"
        );
        NetTopologySuite.IO.Esri.Shapefile.WriteAllFeatures(
            Squares.Select(square => new NetTopologySuite.Features.Feature(
                new WKTReader().Read($"POLYGON(({string.Join(',', Corners(square.X, square.Y, " "))}))"),
                new AttributesTable { { "NAME", square.Name } }
            )),
            _files.PathOf("map.shp")
        );
        var regions = Regions.Read(_files.PathOf(file), "name");

        Assert.Equal(["a", "b", "c", "d", "e"], regions.Names);
        Assert.Equal([(0, 1), (1, 2)], regions.ToGraph().Neighbours);
        Assert.Equal([(0, 1), (0, 3), (1, 2)], regions.ToGraph(snap: 0.01).Neighbours);
        Refused(() => Regions.Read(_files.PathOf(file), "nane"), "'NAME'");
        Refused(() => Regions.Read(_files.Write("{]", file), "name"), "cannot read");
    }
}
