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

    /// <summary>
    /// Warns of what look like longitudes on both sides of the meridian at which their numbers start again.
    /// </summary>
    public string[] Warnings()
    {
        // In degrees. Two groups that are this near across the seam, and half the globe apart otherwise, are one
        // region.
        const double WidestSeam = 60;
        const double NarrowestGap = 180;
        bool areLatitudes = Box.Bottom >= -90 && Box.Top <= 90;
        bool fromMinus180 = Box.Left is >= -180 and < 0 && Box.Right <= 180;
        bool fromZero = Box.Left >= 0 && Box.Right <= 360;
        if (!areLatitudes || !(fromMinus180 || fromZero) || 360 - Box.Width > WidestSeam)
            return [];

        double middle = (Box.Left + Box.Right) / 2;
        double endOfLow = All.Where(point => point.X < middle).Max(point => point.X);
        double startOfHigh = All.Where(point => point.X >= middle).Min(point => point.X);
        if (startOfHigh - endOfLow < NarrowestGap)
            return [];
        string seam = fromZero ? "the prime meridian" : "the date line at 180";
        string remedy = fromZero ? "subtract 360 from those over 180" : "add 360 to the negative ones";
        return
        [
            $"the locations look like longitudes on both sides of {seam}, and distances are planar, so the two sides "
                + $"are taken to be {Wording.Rounded(startOfHigh - endOfLow)} or more apart; {remedy}, or project them",
        ];
    }

    private static void RequireFinitePairs(ReadOnlySpan<double> x, ReadOnlySpan<double> y)
    {
        if (x.Length != y.Length || x.IsEmpty)
        {
            throw new InputException(
                $"there are {Wording.Count(x.Length, "x coordinate")} and {Wording.Count(y.Length, "y coordinate")}"
            );
        }

        int row = Math.Max(Numbers.FirstNotFinite(x), Numbers.FirstNotFinite(y));
        if (row >= 0)
            throw new InputException($"the location in row {row + 1} is not finite");
    }
}
