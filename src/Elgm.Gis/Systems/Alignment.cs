using NetTopologySuite.Geometries;

namespace Elgm.Gis;

/// <summary>
/// Regions' shapes in the coordinates of a raster, and what the user should know about how they got there.
/// </summary>
internal sealed record Alignment(Geometry[] Shapes, params string[] Warnings)
{
    private const string Remedy = "transform the polygons, as with ogr2ogr -t_srs or sf::st_transform";

    public static Alignment Of(Regions regions, Raster raster)
    {
        CoordinateSystem? from = regions.System ?? ImpliedSystem(regions, raster.Grid);
        if (from is null || raster.Grid.System is not { } to || from.IsSpelledLike(to))
            return new(regions.Shapes);

        string verb = regions.System is null ? "are taken to be" : "are";
        string systems = $"the polygons {verb} in the coordinate system {from.Name}, and {raster.Path} is in {to.Name}";
        Alignment Untransformed(string reason) =>
            new(regions.Shapes, $"{systems}; {reason}, so they are taken to be the same. If they are not, {Remedy}");

        if (from.Definition is null || to.Definition is null)
            return Untransformed("they cannot be compared");
        if (!Proj.IsInstalled)
            return Untransformed("comparing them needs PROJ (apt-get install proj-bin, or brew install proj)");
        using var reprojection = new Reprojection(from.Definition, to.Definition);
        if (reprojection.IsNeedless)
            return new(regions.Shapes);
        if (!reprojection.IsPossible)
            return Untransformed("PROJ knows no way between them");

        Geometry Move(Geometry shape, int region) =>
            reprojection.Apply(shape)
            ?? throw new InputException($"{systems}, in which '{regions.Names[region]}' has no place");
        return new(
            [.. regions.Shapes.Select(Move)],
            $"{systems}; the polygons were transformed, and x and y are the raster's"
        );
    }

    /// <summary>
    /// Polygons that name no system, look like degrees and miss a projected raster are in GeoJSON's own.
    /// </summary>
    private static CoordinateSystem? ImpliedSystem(Regions regions, Grid grid)
    {
        bool missesRaster = grid.System?.IsGeographic == false && !grid.Bounds.Intersects(regions.Bounds);
        return missesRaster && Longitudes.AreIn(system: null, regions.Bounds) ? CoordinateSystem.Wgs84 : null;
    }
}
