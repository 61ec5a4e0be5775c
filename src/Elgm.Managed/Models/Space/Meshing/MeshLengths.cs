namespace Elgm.Models;

/// <summary>
/// A mesh's settings in steps of the grid that it is made on. The longest edge is always the same number of steps, so
/// the mesh does not depend on the units of the coordinates.
/// </summary>
/// <param name="Cutoff">Points closer than this share a vertex.</param>
/// <param name="Margin">How far the mesh reaches beyond the points' hull.</param>
internal sealed record MeshLengths(double Cutoff, double Margin)
{
    /// <summary>
    /// The longest edge over the data. Rounding to the grid moves a point by under a millionth of it.
    /// </summary>
    public const double Fine = 1 << 20;

    public const int MostVertices = 2_000_000;

    // In longest edges. A thousand steps between vertices leave the angles as good as exact.
    private const double LeastCutoff = 1e-3;

    // In longest edges. This keeps the grid's coordinates well within what a double holds exactly.
    private const double WidestMargin = 1e6;

    // Of the largest coordinate. Vertices at the least cutoff are then hundreds of rounding errors apart.
    private const double ShortestEdge = 1e-10;

    /// <summary>
    /// The longest edge in the margin: three times the fine one, if that takes one to four to cross it.
    /// </summary>
    public double Coarse => Math.Clamp(3 * Fine, Margin / 4, Margin);

    /// <summary>Fills in the defaults, and refuses settings that make no mesh or too large a one.</summary>
    public static MeshLengths Of(Box box, double maxEdge, double? cutoff, double? margin)
    {
        double width = margin ?? Math.Max(box.Diagonal / 5, 2 * maxEdge);
        double spacing = cutoff ?? maxEdge / 2;
        bool isSound = maxEdge > 0 && spacing >= 0 && spacing <= maxEdge && width >= 0;
        if (!isSound || !double.IsFinite(maxEdge + width))
        {
            throw new InputException(
                "a mesh needs a positive max_edge, a cutoff from 0 to max_edge, and a margin that is not negative"
            );
        }

        RequireModerateSize(box, maxEdge, width);

        // Points that are just the cutoff apart stay apart, however they are rounded to the grid.
        const double Rounding = 2;
        return new(
            Cutoff: Math.Round(Math.Max(spacing / maxEdge, LeastCutoff) * Fine) - Rounding,
            Margin: Math.Round(Math.Max(width / maxEdge, 1) * Fine)
        );
    }

    private static void RequireModerateSize(Box box, double maxEdge, double margin)
    {
        string edge = $"max_edge = {Wording.Exact(maxEdge)}";
        Box inner = box.Grown(maxEdge);
        double estimate = 1.5 * (inner.Width / maxEdge) * (inner.Height / maxEdge);
        if (estimate > MostVertices)
        {
            throw new InputException(
                $"{edge} over {box} makes about {Wording.Count(Wording.Round(estimate), "point")}, "
                    + $"and the limit is {Wording.Count(MostVertices, "point")}; use a longer edge"
            );
        }

        if (margin > WidestMargin * maxEdge)
            throw new InputException($"margin = {Wording.Exact(margin)} is over a million times {edge}");
        if (maxEdge < ShortestEdge * box.LargestCoordinate)
            throw new InputException($"{edge} is lost in the rounding error of {box}; centre the coordinates");
    }
}
