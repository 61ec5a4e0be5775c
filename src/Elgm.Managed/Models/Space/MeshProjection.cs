namespace Elgm.Models;

/// <summary>Interpolates a field linearly between the vertices of a mesh.</summary>
internal sealed class MeshProjection
{
    // A point on an edge may be outside both its triangles by a rounding error.
    private const double Slack = 1e-9;

    private readonly Mesh _mesh;
    private readonly Box _box;
    private readonly int _side;

    // The triangles that reach into each cell of a square grid, which has about as many cells as there are vertices.
    private readonly List<int>?[] _cells;

    public MeshProjection(Mesh mesh)
    {
        (_mesh, _box, _side) = (mesh, Box.Around(mesh.Vertices), (int)Math.Sqrt(mesh.Vertices.Count) + 1);
        _cells = new List<int>?[_side * _side];
        foreach ((int t, (int a, int b, int c)) in mesh.Triangles.Index())
        {
            var own = Box.Around([mesh.Vertices[a], mesh.Vertices[b], mesh.Vertices[c]]);
            ((int left, int bottom), (int right, int top)) = (CellOf(own.Left, own.Bottom), CellOf(own.Right, own.Top));
            for (int i = left; i <= right; i++)
            {
                for (int j = bottom; j <= top; j++)
                    (_cells[i * _side + j] ??= []).Add(t);
            }
        }
    }

    /// <summary>Three slots: each point's triangle's vertices, with its barycentric weights.</summary>
    public Slot[] Of(Locations points)
    {
        int[][] index = [new int[points.Count], new int[points.Count], new int[points.Count]];
        double[][] weight = [new double[points.Count], new double[points.Count], new double[points.Count]];
        int outside = 0;
        for (int row = 0; row < points.Count; row++)
            outside += TryPlace(points[row], row, index, weight) ? 0 : 1;
        return outside == 0
            ? [.. index.Zip(weight, (vertices, weights) => new Slot(0, vertices, weights))]
            : throw new InputException(
                $"{outside} of {Wording.Count(points.Count, "point")} are outside the mesh: they have {points.Box}, and the mesh has {_box}; are the units the same?"
            );
    }

    private bool TryPlace((double X, double Y) point, int row, int[][] index, double[][] weight)
    {
        (int i, int j) = CellOf(point.X, point.Y);
        foreach (int t in _cells[i * _side + j] ?? [])
        {
            ((int a, int b, int c), double area) = (_mesh.Triangles[t], _mesh.Area(t));
            double first = Mesh.Area(point, _mesh.Vertices[b], _mesh.Vertices[c]) / area,
                second = Mesh.Area(_mesh.Vertices[a], point, _mesh.Vertices[c]) / area;
            if (Math.Min(Math.Min(first, second), 1 - first - second) < -Slack)
                continue;
            (index[0][row], index[1][row], index[2][row]) = (a, b, c);
            (weight[0][row], weight[1][row], weight[2][row]) = (first, second, 1 - first - second);
            return true;
        }

        return false;
    }

    private (int, int) CellOf(double x, double y) =>
        (
            (int)Math.Clamp((x - _box.Left) / (_box.Right - _box.Left) * _side, 0, _side - 1),
            (int)Math.Clamp((y - _box.Bottom) / (_box.Top - _box.Bottom) * _side, 0, _side - 1)
        );
}
