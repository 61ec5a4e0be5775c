using Elgm.Data;
using NetTopologySuite.Geometries;
using NetTopologySuite.Geometries.Utilities;
using NetTopologySuite.Index.Strtree;

namespace Elgm.Gis;

/// <summary>Named polygons.</summary>
public sealed class Regions
{
    private Regions(OrderedDictionary<string, List<Geometry>> polygons, CoordinateSystem? system)
    {
        Names = [.. polygons.Keys];
        Shapes = [.. polygons.Values.Select(GeometryFactory.Default.BuildGeometry)];
        System = system;
        Bounds = new GeometryCollection(Shapes).EnvelopeInternal;
    }

    /// <summary>The names, in the order of the file. Features with the same name are one region.</summary>
    public IReadOnlyList<string> Names { get; }

    internal Geometry[] Shapes { get; }

    /// <summary>Null if the file names none.</summary>
    internal CoordinateSystem? System { get; }

    internal Envelope Bounds { get; }

    /// <summary>Reads GeoJSON, a shapefile (<c>.shp</c>) or a GeoPackage.</summary>
    /// <param name="path">The file. One of a GeoPackage's layers is named as in <c>areas.gpkg:districts</c>.</param>
    /// <param name="id">The property that names each feature.</param>
    /// <exception cref="InputException">
    /// The file cannot be read, or a feature lacks the property or is not a polygon.
    /// </exception>
    public static Regions Read(string path, string id)
    {
        var layer = Layer.Read(path, id);
        string[] properties = [.. layer.Features.SelectMany(feature => feature.Properties.Keys).Distinct()];
        string key = properties[Header.Find(properties, id, path)];
        var polygons = new OrderedDictionary<string, List<Geometry>>();
        foreach ((int k, Feature feature) in layer.Features.Index())
        {
            if (feature.Properties.GetValueOrDefault(key) is not { Length: > 0 } name)
                throw new InputException($"feature {k + 1} of {path} has no '{key}'");
            Geometry[] parts = [.. PolygonExtracter.GetPolygons(feature.Shape).Where(part => !part.IsEmpty)];
            if (parts.Length == 0)
                throw new InputException($"feature {k + 1} of {path}, '{name}', is not a polygon");
            polygons.TryAdd(name, []);
            polygons[name].AddRange(parts);
        }

        return new(polygons, layer.System);
    }

    /// <summary>
    /// The graph in which regions are neighbours if they touch, even at a corner or across the date line.
    /// </summary>
    /// <param name="snap">
    /// The widest gap that counts as touching; if null, 1e-8 of the map's diagonal, which covers rounding.
    /// </param>
    /// <exception cref="InputException">The gap is negative or not finite.</exception>
    public Graph ToGraph(double? snap = null)
    {
        double gap = snap ?? 1e-8 * Bounds.Diameter;
        if (!(gap >= 0 && double.IsFinite(gap)))
            throw new InputException($"the gap to snap is {Wording.Exact(gap)}, but must be a length");
        bool areDegrees = Longitudes.AreIn(System, Bounds);
        Geometry[] shapes = areDegrees ? Array.ConvertAll(Shapes, Longitudes.Unbroken) : Shapes;
        var index = new STRtree<int>();
        for (int region = 0; region < shapes.Length; region++)
            index.Insert(shapes[region].EnvelopeInternal, region);

        IEnumerable<(int, int)> PairsWithLater(int region, double turn)
        {
            Envelope around = shapes[region].EnvelopeInternal.Copy();
            around.Translate(turn, 0);
            around.ExpandBy(gap);
            int[] near = [.. index.Query(around).Where(other => other > region)];
            if (near.Length == 0)
                return [];
            Geometry shape = Longitudes.Shifted(shapes[region], turn);
            return near.Where(other => shape.IsWithinDistance(shapes[other], gap)).Select(other => (region, other));
        }

        IEnumerable<int> regions = Enumerable.Range(0, shapes.Length);
        return new(
            Names,
            Longitudes.Turns(areDegrees).SelectMany(turn => regions.SelectMany(region => PairsWithLater(region, turn)))
        );
    }
}
