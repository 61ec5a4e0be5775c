namespace Elgm.Models;

/// <summary>Interpolates a field linearly between the vertices of a mesh.</summary>
internal sealed class MeshProjection(Mesh mesh)
{
    private readonly Box _box = Box.Around(mesh.Vertices);

    // The side of a square grid over the mesh, which has about as many cells as there are vertices.
    private readonly int _side = (int)Math.Sqrt(mesh.Vertices.Count) + 1;

    /// <summary>The triangles that reach into each cell of the grid.</summary>
    private List<int>?[] Cells => field ??= FillCells();

    /// <summary>Three slots: each point's triangle's vertices, with its barycentric weights.</summary>
    public Slot[] Of(Locations points)
    {
        int[][] index = [new int[points.Count], new int[points.Count], new int[points.Count]];
        double[][] weight = [new double[points.Count], new double[points.Count], new double[points.Count]];
        int outside = 0;
        for (int row = 0; row < points.Count; row++)
        {
            if (!TryPlace(points[row], row, index, weight))
                outside++;
        }

        if (outside > 0)
        {
            throw new InputException(
                $"{outside} of {Wording.Count(points.Count, "point")} are outside the mesh: they have {points.Box}, "
                    + $"and the mesh has {_box}; are the units the same?"
            );
        }

        return [.. index.Zip(weight, (vertices, weights) => new Slot(0, vertices, weights))];
    }

    private bool TryPlace((double X, double Y) point, int row, int[][] index, double[][] weight)
    {
        (int i, int j) = CellOf(point.X, point.Y);
        foreach (int triangle in Cells[i * _side + j] ?? [])
        {
            if (mesh.WeightsAt(triangle, point) is not { } weights)
                continue;
            (index[0][row], index[1][row], index[2][row]) = mesh.Triangles[triangle];
            (weight[0][row], weight[1][row], weight[2][row]) = weights;
            return true;
        }

        return false;
    }

    private List<int>?[] FillCells()
    {
        var cells = new List<int>?[_side * _side];
        for (int triangle = 0; triangle < mesh.Triangles.Count; triangle++)
        {
            Box own = mesh.BoxOf(triangle);
            (int left, int bottom) = CellOf(own.Left, own.Bottom);
            (int right, int top) = CellOf(own.Right, own.Top);
            for (int i = left; i <= right; i++)
            {
                for (int j = bottom; j <= top; j++)
                {
                    ref List<int>? cell = ref cells[i * _side + j];
                    cell ??= [];
                    cell.Add(triangle);
                }
            }
        }

        return cells;
    }

    private (int I, int J) CellOf(double x, double y)
    {
        int i = (int)Math.Clamp((x - _box.Left) / _box.Width * _side, 0, _side - 1);
        int j = (int)Math.Clamp((y - _box.Bottom) / _box.Height * _side, 0, _side - 1);
        return (i, j);
    }
}
