namespace Elgm.Models;

/// <summary>
/// A Delaunay triangulation that grows a vertex at a time, by Lawson's flips, inside a frame of three far vertices.
/// Triangle t has the edges 3t, 3t + 1 and 3t + 2, which run anticlockwise. An edge's twin runs the other way.
/// </summary>
internal sealed class Triangulation
{
    private const int None = -1;

    private readonly List<GridPoint> _vertices;
    private readonly List<int> _starts = [0, 1, 2];
    private readonly List<int> _twins = [None, None, None];
    private readonly Stack<int> _unchecked = [];
    private readonly List<int> _aroundLast = [];

    /// <param name="reach">No coordinate of a later vertex is farther than this from zero.</param>
    public Triangulation(long reach) =>
        _vertices = [new(-4 * reach, -2 * reach), new(4 * reach, -2 * reach), new(0, 4 * reach)];

    /// <summary>In the order that they came, with the frame's first.</summary>
    public IReadOnlyList<GridPoint> Vertices => _vertices;

    public int Triangles => _starts.Count / 3;

    /// <summary>The triangles that the last vertex made or changed.</summary>
    public IReadOnlyList<int> AroundLast => _aroundLast;

    public (int A, int B, int C) CornersOf(int triangle) =>
        (_starts[3 * triangle], _starts[3 * triangle + 1], _starts[3 * triangle + 2]);

    /// <summary>Adds a point that is not yet a vertex. The search for its place starts at a triangle nearby.</summary>
    public void Insert(GridPoint point, int nearby)
    {
        _vertices.Add(point);
        Split(Locate(point, nearby), _vertices.Count - 1);
        _aroundLast.Clear();
        while (_unchecked.TryPop(out int triangle))
        {
            if (IsDelaunay(triangle))
                _aroundLast.Add(triangle);
            else
                Flip(triangle);
        }
    }

    /// <summary>
    /// Which triangles can be reached from the frame, across edges, without entering one that bars the way.
    /// </summary>
    public bool[] Outside(Func<int, bool> bars)
    {
        bool[] isOutside = new bool[Triangles];
        var entrances = new Stack<int>(Enumerable.Range(0, _twins.Count).Where(edge => _twins[edge] == None));
        while (entrances.TryPop(out int entrance))
        {
            int triangle = entrance / 3;
            if (entrance == None || isOutside[triangle] || bars(triangle))
                continue;
            isOutside[triangle] = true;
            entrances.Push(_twins[Next(entrance)]);
            entrances.Push(_twins[Previous(entrance)]);
        }

        return isOutside;
    }

    private static int Next(int edge) => edge % 3 == 2 ? edge - 2 : edge + 1;

    private static int Previous(int edge) => Next(Next(edge));

    private GridPoint StartOf(int edge) => _vertices[_starts[edge]];

    /// <summary>
    /// Crosses any edge that has the point on its far side. In a Delaunay triangulation this never cycles.
    /// </summary>
    private int Locate(GridPoint point, int triangle)
    {
        int edge = 3 * triangle;
        int passed = 0;
        while (passed < 3)
        {
            if (point.IsRightOf(StartOf(edge), StartOf(Next(edge))))
            {
                edge = _twins[edge];
                passed = 0;
            }

            edge = Next(edge);
            passed++;
        }

        return edge / 3;
    }

    /// <summary>
    /// abc becomes abp, bcp and cap, whose first edges face the new vertex p. If p is on an edge then one is flat, and
    /// will be flipped, since p lies on a chord of its neighbour's circle.
    /// </summary>
    private void Split(int first, int p)
    {
        (int a, int b, int c) = CornersOf(first);
        int beyondAb = _twins[3 * first];
        int beyondBc = _twins[3 * first + 1];
        int beyondCa = _twins[3 * first + 2];
        int second = AddTriangle();
        int third = AddTriangle();
        Set(first, a, b, p, beyondAb);
        Set(second, b, c, p, beyondBc);
        Set(third, c, a, p, beyondCa);
        Join(3 * first + 1, 3 * second + 2);
        Join(3 * second + 1, 3 * third + 2);
        Join(3 * third + 1, 3 * first + 2);
    }

    /// <summary>Whether the new vertex is clear of the circle of the triangle that it faces.</summary>
    private bool IsDelaunay(int triangle)
    {
        int facing = _twins[3 * triangle];
        return facing == None
            || !_vertices[^1].IsInCircle(StartOf(facing), StartOf(Next(facing)), StartOf(Previous(facing)));
    }

    /// <summary>abp and its neighbour bad become adp and dbp.</summary>
    private void Flip(int triangle)
    {
        (int a, int b, int p) = CornersOf(triangle);
        int ba = _twins[3 * triangle];
        int neighbour = ba / 3;
        int d = _starts[Previous(ba)];
        int beyondAd = _twins[Next(ba)];
        int beyondDb = _twins[Previous(ba)];
        int beyondBp = _twins[3 * triangle + 1];
        Set(triangle, a, d, p, beyondAd);
        Set(neighbour, d, b, p, beyondDb);
        Join(3 * neighbour + 1, beyondBp);
        Join(3 * triangle + 1, 3 * neighbour + 2);
    }

    private int AddTriangle()
    {
        _starts.AddRange(None, None, None);
        _twins.AddRange(None, None, None);
        return Triangles - 1;
    }

    /// <summary>
    /// Gives a triangle its corners and the twin of its first edge, which is then still to be checked.
    /// </summary>
    private void Set(int triangle, int a, int b, int p, int beyondAb)
    {
        _starts[3 * triangle] = a;
        _starts[3 * triangle + 1] = b;
        _starts[3 * triangle + 2] = p;
        Join(3 * triangle, beyondAb);
        _unchecked.Push(triangle);
    }

    private void Join(int edge, int twin)
    {
        _twins[edge] = twin;
        if (twin != None)
            _twins[twin] = edge;
    }
}
