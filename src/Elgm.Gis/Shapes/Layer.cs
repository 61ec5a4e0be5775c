using Elgm.Data;
using NetTopologySuite.Geometries;

namespace Elgm.Gis;

/// <summary>A shape and its properties, as text.</summary>
internal sealed record Feature(Geometry Shape, Dictionary<string, string> Properties);

/// <summary>The features of a file, whatever their shapes, and their coordinate system if it names one.</summary>
internal sealed record Layer(Feature[] Features, CoordinateSystem? System)
{
    private const string Remedy = "save the shapes as GeoPackage, GeoJSON or a shapefile, as with ogr2ogr";

    /// <summary>Whether a path names shapes, where it might name a table.</summary>
    public static bool IsAt(string path)
    {
        string[] endings = ["json", "json.gz", ".shp", ".gpkg"];
        string file = Split(path).File;
        if (endings.Any(ending => file.EndsWith(ending, StringComparison.OrdinalIgnoreCase)))
            return true;

        // A pipe has no length, and cannot be read twice.
        return File.Exists(file) && new FileInfo(file).Length > 0 && DataFile.Read(file, FileFormat.Of).HoldsShapes;
    }

    /// <param name="path">The file. A GeoPackage's may be followed by a colon and the name of a layer.</param>
    /// <param name="property">
    /// A property that the features must have, which may single out a layer; null for none.
    /// </param>
    public static Layer Read(string path, string? property = null)
    {
        (string file, string? name) = Split(path);
        try
        {
            Layer layer = DataFile.Read(file, opened => Read(opened, name, property));
            return layer.Features.Length > 0 ? layer : throw new InputException($"{path} has no features");
        }
        catch (Exception failure) when (failure is not (InputException or OutOfMemoryException))
        {
            // The readers have many kinds of exception for a damaged file.
            throw new InputException($"cannot read {path}: {failure.Message}", failure);
        }
    }

    private static (string File, string? Layer) Split(string path)
    {
        const string Ending = ".gpkg";
        int start = path.LastIndexOf($"{Ending}:", StringComparison.OrdinalIgnoreCase);
        if (start < 0 || File.Exists(path))
            return (path, null);
        int colon = start + Ending.Length;
        return (path[..colon], path[(colon + 1)..]);
    }

    private static Layer Read(DataFile file, string? name, string? property)
    {
        var format = FileFormat.Of(file);
        if (format == FileFormat.Json || (format == FileFormat.Text && GeoJson.Starts(file)))
            return GeoJson.Read(file);
        if (format == FileFormat.Zip || (file.IsPacked && format.HoldsShapes))
            throw new InputException($"{file.Name} is a {(file.IsPacked ? "gzip" : "zip")} archive; unpack it first");
        if (format == FileFormat.Shapefile)
            return EsriShapefile.Read(file);
        if (format == FileFormat.Sqlite)
            return GeoPackage.Read(file.Name, name, property);
        throw new InputException($"cannot read shapes from {file.Name}, which is {format.Name}; {Remedy}");
    }
}
