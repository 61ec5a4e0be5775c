namespace Elgm.Models;

/// <summary>A rectangle with its sides along the axes.</summary>
internal readonly record struct Box(double Left, double Right, double Bottom, double Top)
{
    public double Diagonal => double.Hypot(Right - Left, Top - Bottom);

    public static Box Around(IEnumerable<(double X, double Y)> points) =>
        points.Aggregate(
            new Box(double.PositiveInfinity, double.NegativeInfinity, double.PositiveInfinity, double.NegativeInfinity),
            (box, point) =>
                new(
                    Math.Min(box.Left, point.X),
                    Math.Max(box.Right, point.X),
                    Math.Min(box.Bottom, point.Y),
                    Math.Max(box.Top, point.Y)
                )
        );

    public override string ToString() =>
        FormattableString.Invariant($"x from {Left:G7} to {Right:G7} and y from {Bottom:G7} to {Top:G7}");
}

/// <summary>Each row's point in the plane.</summary>
internal sealed class Locations
{
    private readonly ReadOnlyMemory<double> _x,
        _y;

    public Locations(ReadOnlyMemory<double> x, ReadOnlyMemory<double> y)
    {
        if (x.Length != y.Length || x.IsEmpty)
            throw new InputException(
                $"there are {Wording.Count(x.Length, "x coordinate")} and {Wording.Count(y.Length, "y coordinate")}"
            );
        if (Math.Max(Numbers.FirstNotFinite(x.Span), Numbers.FirstNotFinite(y.Span)) is var row and >= 0)
            throw new InputException($"the location in row {row + 1} is not finite");
        (_x, _y) = (x, y);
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
        int[] index = [.. All.Select(point => places.TryAdd(point, places.Count) ? places.Count - 1 : places[point])];
        return ([.. places.Keys], index);
    }
}
