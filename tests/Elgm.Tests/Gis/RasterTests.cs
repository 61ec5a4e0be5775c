using Elgm.Gis;

namespace Elgm.Tests;

/// <summary>On the files that GDAL wrote for tests/reference/maps/make.py.</summary>
public sealed class RasterTests : IDisposable
{
    private readonly Files _files = new();

    public void Dispose() => _files.Dispose();

    [Theory]
    [InlineData("scaled"), InlineData("zstd"), InlineData("doubles"), InlineData("sparse"), InlineData("bands")]
    public void Every_packing_gives_the_values_that_were_written(string name)
    {
        var raster = Raster.Read(Map($"{name}.tif"));
        double Written(int cell) => cell / 20 < 16 && cell % 20 < 16 ? double.NaN : cell / 4.0 - 30;

        Assert.Equal(Enumerable.Range(0, 360).Select(Written), Enumerable.Range(0, 360).Select(cell => raster[cell]));
        Assert.Equal(new(500050, 5001750), raster.Grid.Centre(0));
    }

    [Fact]
    public void A_file_beside_the_raster_overrides_its_tags()
    {
        File.Copy(Map("doubles.tif"), _files.PathOf("a.tif"));
        const string Band = "<NoDataValue>-26</NoDataValue><Scale>2</Scale>";
        _files.Write($"<PAMDataset><PAMRasterBand band=\"1\">{Band}</PAMRasterBand></PAMDataset>", "a.tif.aux.xml");
        var raster = Raster.Read(_files.PathOf("a.tif"));
        Assert.Equal([double.NaN, -51.5], [raster[16], raster[17]]);
    }

    [Fact]
    public void What_is_not_read_is_named()
    {
        File.WriteAllBytes(_files.PathOf("cut.tif"), File.ReadAllBytes(Map("zstd.tif"))[..^20]);
        Refused(() => Raster.Read(_files.PathOf("cut.tif")), "cut short");
        Refused(() => Raster.Read(Map("lzma.tif")), "LZMA");
        Refused(() => Raster.Read(_files.Write("ncols 2\nnrows 1\ncellsize 5\n1 2\n")), "an Esri ASCII grid");
    }

    [WithProj, InlineData("ed50.shp", "ED_1950"), InlineData("layers.gpkg", "WGS 84")]
    public void Polygons_are_transformed_to_the_system_of_the_raster(string file, string system)
    {
        var cells = new Extraction(Regions.Read(Map(file), "town"), "town", ("v", Raster.Read(Map("zstd.tif"))));

        // Each square has 36 cells, from its top left.
        int[] rows = [.. Enumerable.Range(0, 108)];
        Assert.Equal(rows.Select(k => 500150.0 + k / 36 * 600 + k % 6 * 100), cells.Table["x"].AsNumbers().ToArray());
        Assert.Equal(rows.Select(k => 5000650.0 - k % 36 / 6 * 100), cells.Table["y"].AsNumbers().ToArray());
        Assert.Matches($"{system}.*EPSG:32633; the polygons were transformed", cells.Warnings[0]);
    }

    [Fact]
    public void Without_PROJ_the_two_systems_are_named()
    {
        string[] arguments = ["extract", Map("ed50.shp"), "--id", "town", "--raster", $"v={Map("zstd.tif")}"];
        (int status, _, string errors) = CommandTests.Spawn(
            new() { ["ELGM_PROJ"] = _files.PathOf("absent") },
            "",
            arguments
        );
        Assert.Equal(0, status);
        Assert.Matches("ED_1950.*EPSG:32633.*needs PROJ", errors);
    }

    [Theory]
    [InlineData(177.5, "177 0, -178 0, -178 1, 177 1, 177 0", "0 1 2 3 4")]
    [InlineData(177.5, "-179 0, -177 0, -177 1, -179 1, -179 0", "4 5")]
    [InlineData(-179.5, "181 0, 183 0, 183 1, 181 1, 181 0", "1 2")]
    public void Longitudes_a_turn_apart_are_one_place(double firstCentre, string ring, string cells)
    {
        var grid = new Grid(6, 1, firstCentre, 0.5, 1, -1, CoordinateSystem.Wgs84);
        var shape = new NetTopologySuite.IO.WKTReader().Read($"POLYGON(({ring}))");
        Assert.Equal(cells, string.Join(' ', new CellAssignment([shape], grid).Cells));
    }

    private static string Map(string name) => Files.Reference($"maps/{name}");
}
