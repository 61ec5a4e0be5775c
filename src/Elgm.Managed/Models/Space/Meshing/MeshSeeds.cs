using System.Numerics;
using Elgm.Numerics;
using NetTopologySuite.Geometries;
using NetTopologySuite.Shape.Fractal;

namespace Elgm.Models;

/// <summary>
/// A mesh's first vertices: the thinned points, a fine lattice among them, and a coarse lattice around.
/// </summary>
internal static class MeshSeeds
{
    // A lattice is a little finer than its limit, so that it needs no refining itself.
    private const double Slack = 0.9;

    // A lattice keeps this share of its limit away from earlier seeds, so that no thin triangle lies between.
    private const double Clearance = 0.6;

    /// <summary>The seeds, in a good order for inserting them.</summary>
    /// <param name="points">Distinct and sorted, so that the order of the data's rows leaves no trace.</param>
    /// <param name="hull">Their convex hull.</param>
    /// <param name="lengths">The settings.</param>
    /// <param name="seeded">What the coarse lattice fills.</param>
    public static GridPoint[] Of(GridPoint[] points, Geometry hull, MeshLengths lengths, Surroundings seeded)
    {
        List<GridPoint> seeds = Thin(points, lengths.Cutoff);

        var taken = new SpacedPoints(Clearance * MeshLengths.Fine);
        seeds.ForEach(taken.Add);
        var inner = Surroundings.Of(hull, MeshLengths.Fine);
        seeds.AddRange(inner.Lattice(Slack * MeshLengths.Fine).Where(taken.HasRoomFor));

        var near = Surroundings.Of(hull, MeshLengths.Fine + Clearance * lengths.Coarse);
        seeds.AddRange(seeded.Lattice(Slack * lengths.Coarse).Where(point => !near.Holds(point)));
        return InInsertionOrder(seeds, seeded.Bounds);
    }

    /// <summary>
    /// Points are offered in a fixed shuffle, since a sweep would pack them more densely, and along its axis.
    /// </summary>
    private static List<GridPoint> Thin(GridPoint[] points, double cutoff)
    {
        var stream = new RandomStream(0, 0);
        var spaced = new SpacedPoints(cutoff);
        List<GridPoint> kept = [];
        foreach (GridPoint point in points.OrderBy(_ => stream.NextUniform()))
        {
            if (!spaced.HasRoomFor(point))
                continue;
            spaced.Add(point);
            kept.Add(point);
        }

        return kept;
    }

    /// <summary>
    /// Rounds that each double the density, and run along a Hilbert curve. Each point is then near the one before, and
    /// changes few triangles.
    /// </summary>
    private static GridPoint[] InInsertionOrder(List<GridPoint> seeds, Envelope bounds)
    {
        // The finest curve whose places fit a signed integer.
        const int Level = 15;
        double cell = bounds.MaxExtent / HilbertCode.MaxOrdinate(Level);
        int PlaceOnCurve(GridPoint point) =>
            HilbertCode.Encode(Level, (int)((point.X - bounds.MinX) / cell), (int)((point.Y - bounds.MinY) / cell));

        IEnumerable<(int Index, GridPoint Seed)> along = seeds.OrderBy(PlaceOnCurve).Index();
        return [.. along.OrderByDescending(own => BitOperations.TrailingZeroCount(own.Index)).Select(own => own.Seed)];
    }
}
