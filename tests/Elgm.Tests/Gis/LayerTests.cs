using Elgm.Gis;

namespace Elgm.Tests;

/// <summary>Mostly on the files that GDAL wrote for tests/reference/maps/make.py.</summary>
public sealed class LayerTests : IDisposable
{
    private static readonly string[] Towns = ["Тула", "Орёл", "Псков"];

    private readonly Files _files = new();

    public void Dispose() => _files.Dispose();

    [Theory, InlineData("ed50.shp"), InlineData("layers.gpkg:town")]
    public void Names_and_numbers_keep_their_text(string file)
    {
        var regions = Regions.Read(Map(file), "town");
        Assert.Equal(Towns, regions.Names);
        Assert.Equal([(0, 1), (1, 2)], regions.ToGraph().Neighbours);
        Assert.Equal(["101", "102", "103"], Regions.Read(Map(file), "number").Names);
    }

    [Fact]
    public void A_layer_is_found_by_its_column_or_else_must_be_named()
    {
        Assert.Equal(["all"], Regions.Read(Map("layers.gpkg"), "county").Names);
        Refused(() => Regions.Read(Map("layers.gpkg"), "number"), "county", "town", "layers.gpkg:");
        Refused(() => Regions.Read(Map("layers.gpkg:twon"), "number"), "did you mean 'town'");
    }

    [Theory]
    [InlineData("ANSI 1251", 0, "Тула"), InlineData("windows-1251\r\n", 0x57, "Тула"), InlineData("", 0xC9, "Тула")]
    [InlineData("", 0x57, "Òóëà"), InlineData("88591", 0xC9, "Òóëà")]
    public void The_code_page_comes_from_the_cpg_file_or_else_the_language_byte(string page, byte language, string name)
    {
        byte[] table = File.ReadAllBytes(Map("ed50.dbf"));
        table[29] = language;
        File.WriteAllBytes(_files.PathOf("MAP.DBF"), table);
        File.Copy(Map("ed50.shp"), _files.PathOf("MAP.SHP"));
        _files.Write(page, "MAP.CPG");
        Assert.Equal(name, Regions.Read(_files.PathOf("MAP.SHP"), "town").Names[0]);
    }

    [Theory]
    [InlineData("{\"type\": \"Topology\"}", "TopoJSON")]
    [InlineData("<?xml version=\"1.0\"?><kml></kml>", "KML")]
    [InlineData("PK\u0003\u0004", "zip archive")]
    public void A_format_that_is_not_read_is_named(string text, string name) =>
        Refused(() => Regions.Read(_files.Write(text), "id"), name);

    [Theory, InlineData(180, -180, -179), InlineData(-179, -179, -178)]
    public void Regions_touch_across_the_date_line(int rightOfFirst, int leftOfSecond, int rightOfSecond)
    {
        string map = Strips(("1.1", 179, rightOfFirst), ("1.10", leftOfSecond, rightOfSecond), ("5", 0, 1));
        Assert.Equal("from,to\n1.1,1.10\n5,\n", Regions.Read(map, "id").ToGraph().ToCsv());
    }

    [Theory]
    [InlineData(
        "01 02 03",
        "the map is not drawn: the map has no polygon for 3 of the 3 levels of 'g': '01' (did you mean '1'?)"
    )]
    [InlineData(
        "1 2 03",
        "no polygon for 1 of the 3 levels",
        "no level for 1 polygon of the map: '3' (did you mean '03'?)"
    )]
    public void Levels_and_polygons_that_do_not_match_are_named(string groups, params string[] mentions)
    {
        string data = _files.Write($"g,y\n{string.Concat(groups.Split(' ').Select((g, k) => $"{g},{30 + 9 * k}\n"))}");
        string[] map = ["--map", Strips(("1", 0, 1), ("2", 1, 2), ("3", 2, 3)), "--map-id", "id"];
        string[] model = ["y ~ (1|g)", "--family", "poisson", "--out", _files.PathOf("fit")];
        (int status, _, string errors) = CommandTests.Run(["fit", data, .. model, .. map]);
        Assert.Equal(0, status);
        Assert.All(mentions, mention => Assert.Contains(mention, errors, StringComparison.Ordinal));
    }

    private static string Map(string name) => Files.Reference($"maps/{name}");

    private string Strips(params (string Id, int Left, int Right)[] strips)
    {
        static string Feature((string Id, int Left, int Right) strip)
        {
            string ring =
                $"[{strip.Left}, 0], [{strip.Right}, 0], [{strip.Right}, 1], [{strip.Left}, 1], [{strip.Left}, 0]";
            return $$"""{"type": "Feature", "id": {{strip.Id}}, "geometry": {"type": "Polygon", "coordinates": [[{{ring}}]]} }""";
        }

        string features = string.Join(',', strips.Select(Feature));
        return _files.Write($$"""{"type": "FeatureCollection", "features": [{{features}}]}""", "map.json");
    }
}
