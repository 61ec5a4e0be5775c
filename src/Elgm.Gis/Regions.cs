using Elgm.Data;
using NetTopologySuite.Geometries;
using NetTopologySuite.Index.Strtree;
using NetTopologySuite.IO.Esri;

namespace Elgm.Gis;

/// <summary>Named polygons.</summary>
public sealed class Regions
{
    private Regions((string Name, Geometry Shape)[] features)
    {
        IGrouping<string, Geometry>[] regions =
        [
            .. features.GroupBy(feature => feature.Name, feature => feature.Shape),
        ];
        (Names, Shapes) = (
            [.. regions.Select(region => region.Key)],
            [.. regions.Select(region => GeometryFactory.Default.BuildGeometry(region))]
        );
    }

    /// <summary>The names, in the order of the file. Features with the same name are one region.</summary>
    public IReadOnlyList<string> Names { get; }

    internal Geometry[] Shapes { get; }

    /// <summary>Reads a shapefile (<c>.shp</c>), or else GeoJSON.</summary>
    /// <param name="path">The file.</param>
    /// <param name="id">The property that names each feature.</param>
    /// <exception cref="InputException">The file cannot be read, or a feature lacks the property or is not a polygon.</exception>
    public static Regions Read(string path, string id)
    {
        Feature[] features = ReadFeatures(path);
        string[] properties = [.. features.SelectMany(feature => feature.Properties.Keys).Distinct()];
        string key = properties[Header.Find(properties, id, path)];
        return new([
            .. features.Select(
                (feature, k) =>
                    (
                        feature.Properties.GetValueOrDefault(key) is { Length: > 0 } name
                            ? name
                            : throw new InputException($"feature {k + 1} of {path} has no '{key}'"),
                        feature.Shape is IPolygonal && !feature.Shape.IsEmpty
                            ? feature.Shape
                            : throw new InputException($"feature {k + 1} of {path}, '{name}', is not a polygon")
                    )
            ),
        ]);
    }

    /// <summary>The graph in which regions are neighbours if they touch, even at a corner.</summary>
    /// <param name="snap">The widest gap that counts as touching; if null, 1e-8 of the map's diagonal, which covers rounding.</param>
    /// <exception cref="InputException">The gap is negative or not finite.</exception>
    public Graph ToGraph(double? snap = null)
    {
        double gap = snap ?? 1e-8 * new GeometryCollection(Shapes).EnvelopeInternal.Diameter;
        if (!(gap >= 0 && double.IsFinite(gap)))
            throw new InputException($"the gap to snap is {Wording.Exact(gap)}, but must be a length");
        var index = new STRtree<int>();
        for (int k = 0; k < Shapes.Length; k++)
            index.Insert(Shapes[k].EnvelopeInternal, k);
        return new(
            Names,
            Shapes.SelectMany(
                (shape, k) =>
                {
                    Envelope around = shape.EnvelopeInternal.Copy();
                    around.ExpandBy(gap);
                    return index
                        .Query(around)
                        .Where(other => other > k && shape.IsWithinDistance(Shapes[other], gap))
                        .Select(other => (k, other));
                }
            )
        );
    }

    /// <summary>The features of a file, whatever their shapes.</summary>
    internal static Feature[] ReadFeatures(string path)
    {
        try
        {
            return path.EndsWith(".shp", StringComparison.OrdinalIgnoreCase) ? ReadShapefile(path) : GeoJson.Read(path);
        }
        catch (Exception failure) when (failure is not (InputException or OutOfMemoryException))
        {
            // The readers have many kinds of exception for a damaged file.
            throw new InputException(
                $"cannot read {path}: {(File.Exists(path) ? failure.Message : "there is no such file")}",
                failure
            );
        }
    }

    private static Feature[] ReadShapefile(string path) =>
        [
            .. Shapefile
                .ReadAllFeatures(
                    path,
                    new()
                    {
                        GeometryBuilderMode = NetTopologySuite
                            .IO
                            .Esri
                            .Shapefiles
                            .Readers
                            .GeometryBuilderMode
                            .IgnoreInvalidShapes,
                    }
                )
                .Select(feature => new Feature(
                    feature.Geometry,
                    feature
                        .Attributes.GetNames()
                        .ToDictionary(
                            name => name,
                            name => FormattableString.Invariant($"{feature.Attributes[name]}").Trim()
                        )
                )),
        ];
}

/// <summary>A shape and its properties, as text.</summary>
internal sealed record Feature(Geometry Shape, Dictionary<string, string> Properties);
