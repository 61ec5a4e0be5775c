using System.Text.Json;
using Elgm.Models;

namespace Elgm;

/// <summary>A triangulation of part of the plane, on which an <c>spde</c> field lives.</summary>
public sealed class Mesh
{
    /// <summary>A mesh from its vertices and its triangles, which number the vertices from 0.</summary>
    /// <exception cref="InputException">A triangle has no area or names a vertex that is not there, or a vertex is in no triangle.</exception>
    public Mesh(IEnumerable<(double X, double Y)> vertices, IEnumerable<(int A, int B, int C)> triangles)
    {
        (Vertices, Triangles) = ([.. vertices], [.. triangles]);
        bool[] used = new bool[Vertices.Count];
        var seen = new HashSet<(int, int, int)>();
        foreach ((int t, (int a, int b, int c)) in Triangles.Index())
        {
            (int low, int high) = (Math.Min(a, Math.Min(b, c)), Math.Max(a, Math.Max(b, c)));
            if (low < 0 || high >= used.Length)
                throw new InputException(
                    $"triangle {t} of the mesh is [{a}, {b}, {c}], but its vertices are numbered 0 to {used.Length - 1}"
                );
            if (!(Math.Abs(Area(t)) is > 0 and < double.PositiveInfinity))
                throw new InputException($"triangle {t} of the mesh, [{a}, {b}, {c}], has no finite, positive area");
            if (!seen.Add((low, a + b + c, high)))
                throw new InputException($"triangle {t} of the mesh, [{a}, {b}, {c}], is there twice");
            used[a] = used[b] = used[c] = true;
        }

        if (used.Length == 0 || used.Contains(false))
            throw new InputException(
                used.Length == 0
                    ? "the mesh is empty"
                    : $"vertex {Array.IndexOf(used, false)} of the mesh is in no triangle; vertices are numbered from 0"
            );
    }

    /// <summary>The vertices.</summary>
    public IReadOnlyList<(double X, double Y)> Vertices { get; }

    /// <summary>Each triangle's three vertices.</summary>
    public IReadOnlyList<(int A, int B, int C)> Triangles { get; }

    /// <summary>A mesh over the convex hull of some points, with no angle under 24° and a coarser margin around it.</summary>
    /// <param name="x">The points' first coordinates.</param>
    /// <param name="y">Their second.</param>
    /// <param name="maxEdge">The longest edge over the points. A fifth of the field's range or less is accurate.</param>
    /// <param name="cutoff">Points closer than this share a vertex; half of <paramref name="maxEdge"/> if null.</param>
    /// <param name="margin">The margin's width, best about the field's range; a fifth of the points' extent if null.</param>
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
    public static Mesh Read(string path)
    {
        try
        {
            using FileStream file = File.OpenRead(path);
            using var json = JsonDocument.Parse(file);
            IEnumerable<JsonElement> Rows(string name, int length) =>
                json
                    .RootElement.GetProperty(name)
                    .EnumerateArray()
                    .Select(
                        (row, k) =>
                            row.GetArrayLength() == length
                                ? row
                                : throw new InputException($"entry {k} of '{name}' does not have {length} numbers")
                    );
            return new Mesh(
                Rows("vertices", 2).Select(row => (row[0].GetDouble(), row[1].GetDouble())),
                Rows("triangles", 3).Select(row => (row[0].GetInt32(), row[1].GetInt32(), row[2].GetInt32()))
            );
        }
        catch (Exception failure)
            when (failure is IOException or UnauthorizedAccessException or ArgumentException or InputException)
        {
            throw new InputException(
                $"cannot read the mesh {path}: {(failure is FileNotFoundException or DirectoryNotFoundException ? "there is no such file" : failure.Message)}",
                failure
            );
        }
        catch (Exception failure)
            when (failure is JsonException or KeyNotFoundException or InvalidOperationException or FormatException)
        {
            string place = failure is JsonException { LineNumber: { } line } ? $" (line {line + 1})" : "";
            throw new InputException(
                $$"""{{path}}{{place}} is not a mesh of the form {"vertices": [[x, y], ...], "triangles": [[0, 1, 2], ...]}""",
                failure
            );
        }
    }

    /// <summary>The text that <see cref="Read"/> reads.</summary>
    public string ToJson() =>
        $"{{\"vertices\": [\n{string.Join(",\n", Vertices.Select(v => $"[{Wording.Exact(v.X)}, {Wording.Exact(v.Y)}]"))}\n], "
        + $"\"triangles\": [\n{string.Join(",\n", Triangles.Select(t => $"[{t.A}, {t.B}, {t.C}]"))}\n]}}\n";

    /// <summary>The signed area of three points, positive if they run anticlockwise.</summary>
    internal static double Area((double X, double Y) a, (double X, double Y) b, (double X, double Y) c) =>
        ((b.X - a.X) * (c.Y - a.Y) - (b.Y - a.Y) * (c.X - a.X)) / 2;

    internal double Area(int triangle) =>
        Area(Vertices[Triangles[triangle].A], Vertices[Triangles[triangle].B], Vertices[Triangles[triangle].C]);
}
