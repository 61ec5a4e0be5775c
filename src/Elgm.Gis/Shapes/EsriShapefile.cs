using Elgm.Data;
using NetTopologySuite.IO.Esri;
using NetTopologySuite.IO.Esri.Shapefiles.Readers;

namespace Elgm.Gis;

/// <summary>
/// Reads a shapefile, with the files beside it that hold its properties, their encoding, and its coordinate system.
/// </summary>
internal static class EsriShapefile
{
    public static Layer Read(DataFile file)
    {
        string tablePath = Beside(file.Name, ".dbf")
            ?? throw new InputException($"{file.Name} needs the .dbf file of the same name beside it");
        byte[] table = File.ReadAllBytes(tablePath);
        var options = new ShapefileReaderOptions
        {
            GeometryBuilderMode = GeometryBuilderMode.IgnoreInvalidShapes,
            Encoding = CodePage.Of(table, Beside(file.Name, ".cpg")),
        };

        List<Feature> features = [];
        foreach (
            NetTopologySuite.Features.Feature feature in Shapefile.ReadAllFeatures(
                file.Rewind(),
                new MemoryStream(table),
                options
            )
        )
        {
            string TextOf(string name) => TypedColumn.Spell(feature.Attributes[name]);
            features.Add(new(feature.Geometry, feature.Attributes.GetNames().ToDictionary(name => name, TextOf)));
        }

        string? system = Beside(file.Name, ".prj");
        return new([.. features], system is null ? null : CoordinateSystem.OfText(File.ReadAllText(system)));
    }

    private static string? Beside(string path, string extension)
    {
        string[] spellings = [extension, extension.ToUpperInvariant()];
        return spellings.Select(spelling => Path.ChangeExtension(path, spelling)).FirstOrDefault(File.Exists);
    }
}
