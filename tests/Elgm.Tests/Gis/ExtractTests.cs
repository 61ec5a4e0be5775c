using static Elgm.Tests.CommandTests;

namespace Elgm.Tests;

public sealed class ExtractTests : IDisposable
{
    private const string Polygons = """
        {"type": "FeatureCollection", "features": [
          {"type": "Feature", "properties": {"id": "01"}, "geometry": {"type": "Polygon", "coordinates": [[[10, 20], [14, 20], [14, 16], [10, 16], [10, 20]]]}},
          {"type": "Feature", "properties": {"id": "b"}, "geometry": {"type": "Polygon", "coordinates": [[[14, 20], [16.5, 20], [14, 16.5], [14, 20]]]}},
          {"type": "Feature", "properties": {"id": "sea"}, "geometry": {"type": "Polygon", "coordinates": [[[0, 0], [1, 0], [1, 1], [0, 0]]]}}]}
        """;

    private readonly Files _files = new();

    public void Dispose() => _files.Dispose();

    [Fact]
    public void Cells_are_those_whose_centres_are_inside_and_no_data_is_missing()
    {
        (int status, string output, string errors) = Run(
            "extract",
            _files.Write(Polygons, "areas.json"),
            "--id",
            "id",
            "--raster",
            $"a={Raster("a", 10)}"
        );
        Assert.Equal((0, "id,x,y,a\n01,11,19,0.1\n01,13,19,NA\n01,11,17,4\n01,13,17,5\nb,15,19,3\n"), (status, output));
        Assert.All(["no cell's centre: sea", "'a' has no data in 1 cell"], mention =>
            Assert.Contains(mention, errors, StringComparison.Ordinal)
        );
    }

    [Theory, InlineData(10, 10.5, "do not line up"), InlineData(5000, 5000, "same coordinates")]
    public void Rasters_out_of_place_are_refused(double first, double second, string mention)
    {
        (int status, string output, string errors) = Run(
            "extract",
            _files.Write(Polygons, "areas.json"),
            "--id",
            "id",
            "--raster",
            $"a={Raster("a", first)}",
            $"b={Raster("b", second)}"
        );
        Assert.Equal((2, ""), (status, output));
        Assert.Contains(mention, errors, StringComparison.Ordinal);
    }

    /// <summary>Three by two cells of side 2, written byte by byte as the TIFF and GeoTIFF specifications lay them out.</summary>
    private string Raster(string name, double left)
    {
        const int Data = 8 + 2 + 12 * 12 + 4;
        using var file = new BinaryWriter(File.Create(_files.PathOf(name)));
        file.Write([(byte)'I', (byte)'I', 42, 0, 8, 0, 0, 0, 12, 0]);
        foreach (
            (int tag, int type, int count, int value) in new[]
            {
                (256, 3, 1, 3),
                (257, 3, 1, 2),
                (258, 3, 1, 32),
                (259, 3, 1, 1),
                (262, 3, 1, 1),
                (273, 4, 1, Data),
                (277, 3, 1, 1),
                (279, 4, 1, 24),
                (339, 3, 1, 3),
                (33550, 12, 3, Data + 24),
                (33922, 12, 6, Data + 48),
                (42113, 2, 3, '-' | ('9' << 8)),
            }
        )
        {
            Array.ForEach([tag | (type << 16), count, value], file.Write);
        }

        file.Write(0);
        Array.ForEach([0.1f, -9, 3, 4, 5, 6], file.Write);
        Array.ForEach([2, 2, 0, 0, 0, 0, left, 20, 0], file.Write);
        return _files.PathOf(name);
    }
}
