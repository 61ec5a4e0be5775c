using Elgm.Models;

namespace Elgm;

/// <summary>A triangulation of part of the plane, on which an <c>spde</c> field lives.</summary>
public sealed class Mesh
{
    /// <summary>A mesh from its vertices and its triangles, which number the vertices from 0.</summary>
    /// <exception cref="InputException">
    /// A triangle has no area or names a vertex that is not there, or a vertex is in no triangle.
    /// </exception>
    public Mesh(IEnumerable<(double X, double Y)> vertices, IEnumerable<(int A, int B, int C)> triangles)
    {
        Vertices = [.. vertices];
        Triangles = [.. triangles];
        Validate();
    }

    /// <summary>The vertices.</summary>
    public IReadOnlyList<(double X, double Y)> Vertices { get; }

    /// <summary>Each triangle's three vertices.</summary>
    public IReadOnlyList<(int A, int B, int C)> Triangles { get; }

    /// <summary>A mesh over the convex hull of some points, with no angle under 24° and a coarser margin.</summary>
    /// <param name="x">The points' first coordinates.</param>
    /// <param name="y">Their second.</param>
    /// <param name="maxEdge">
    /// The longest edge over the points. A fifth of the field's range or less is accurate.
    /// </param>
    /// <param name="cutoff">Points closer than this share a vertex; half of the longest edge if null.</param>
    /// <param name="margin">The margin's width, best about the field's range; a fifth of the extent if null.</param>
    /// <exception cref="InputException">A length is out of range, or the mesh would be too large.</exception>
    public static Mesh Around(
        ReadOnlyMemory<double> x,
        ReadOnlyMemory<double> y,
        double maxEdge,
        double? cutoff = null,
        double? margin = null
    ) => new Mesher(new Locations(x, y), maxEdge, cutoff, margin).Build();

    /// <summary>Reads <c>{"vertices": [[x, y], …], "triangles": [[0, 1, 2], …]}</c>.</summary>
    /// <exception cref="InputException">The file cannot be read, or is not such a mesh.</exception>
    public static Mesh Read(string path) => MeshFile.Read(path);

    /// <summary>The text that <see cref="Read"/> reads.</summary>
    public string ToJson() => MeshFile.ToJson(this);

    /// <summary>The signed area of three points, positive if they run anticlockwise.</summary>
    internal static double Area((double X, double Y) a, (double X, double Y) b, (double X, double Y) c) =>
        ((b.X - a.X) * (c.Y - a.Y) - (b.Y - a.Y) * (c.X - a.X)) / 2;

    internal double Area(int triangle)
    {
        (int a, int b, int c) = Triangles[triangle];
        return Area(Vertices[a], Vertices[b], Vertices[c]);
    }

    /// <summary>The smallest box that holds a triangle.</summary>
    internal Box BoxOf(int triangle)
    {
        (int a, int b, int c) = Triangles[triangle];
        return Box.Around([Vertices[a], Vertices[b], Vertices[c]]);
    }

    /// <summary>The barycentric weights of a triangle's vertices at a point, or null if the point is outside.</summary>
    internal (double A, double B, double C)? WeightsAt(int triangle, (double X, double Y) point)
    {
        // A point on an edge may be outside both its triangles by a rounding error.
        const double Slack = 1e-9;
        (int a, int b, int c) = Triangles[triangle];
        double area = Area(triangle);
        double first = Area(point, Vertices[b], Vertices[c]) / area;
        double second = Area(Vertices[a], point, Vertices[c]) / area;
        double third = 1 - first - second;
        return Math.Min(Math.Min(first, second), third) < -Slack ? null : (first, second, third);
    }

    private void Validate()
    {
        bool[] isUsed = new bool[Vertices.Count];
        var seen = new HashSet<(int, int, int)>();
        for (int t = 0; t < Triangles.Count; t++)
        {
            (int a, int b, int c) = Triangles[t];
            int low = Math.Min(a, Math.Min(b, c));
            int high = Math.Max(a, Math.Max(b, c));
            if (low < 0 || high >= Vertices.Count)
            {
                throw new InputException(
                    $"triangle {t} of the mesh is [{a}, {b}, {c}], "
                        + $"but its vertices are numbered 0 to {Vertices.Count - 1}"
                );
            }

            if (Area(t) == 0 || !double.IsFinite(Area(t)))
                throw new InputException($"triangle {t} of the mesh, [{a}, {b}, {c}], has no finite, positive area");
            if (!seen.Add((low, a + b + c, high)))
                throw new InputException($"triangle {t} of the mesh, [{a}, {b}, {c}], is there twice");
            isUsed[a] = true;
            isUsed[b] = true;
            isUsed[c] = true;
        }

        if (Vertices.Count == 0)
            throw new InputException("the mesh is empty");
        int unused = Array.IndexOf(isUsed, false);
        if (unused >= 0)
            throw new InputException($"vertex {unused} of the mesh is in no triangle; vertices are numbered from 0");
    }
}
