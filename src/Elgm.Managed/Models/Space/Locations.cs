namespace Elgm.Models;

/// <summary>Each row's point in the plane.</summary>
internal sealed class Locations
{
    private readonly ReadOnlyMemory<double> _x;
    private readonly ReadOnlyMemory<double> _y;

    public Locations(ReadOnlyMemory<double> x, ReadOnlyMemory<double> y)
    {
        RequireFinitePairs(x.Span, y.Span);
        _x = x;
        _y = y;
        Box = Box.Around(All);
    }

    public int Count => _x.Length;

    public Box Box { get; }

    public IEnumerable<(double X, double Y)> All => Enumerable.Range(0, Count).Select(row => this[row]);

    public (double X, double Y) this[int row] => (_x.Span[row], _y.Span[row]);

    /// <summary>The distinct points in the order that they occur, and each row's place among them.</summary>
    public ((double X, double Y)[] Points, int[] Index) Distinct()
    {
        var places = new OrderedDictionary<(double, double), int>();
        int[] index = new int[Count];
        for (int row = 0; row < Count; row++)
            places.TryAdd(this[row], places.Count, out index[row]);
        return ([.. places.Keys], index);
    }

    private static void RequireFinitePairs(ReadOnlySpan<double> x, ReadOnlySpan<double> y)
    {
        if (x.Length != y.Length || x.IsEmpty)
            throw new InputException(
                $"there are {Wording.Count(x.Length, "x coordinate")} and {Wording.Count(y.Length, "y coordinate")}"
            );
        int row = Math.Max(Numbers.FirstNotFinite(x), Numbers.FirstNotFinite(y));
        if (row >= 0)
            throw new InputException($"the location in row {row + 1} is not finite");
    }
}
