namespace Elgm.Models;

/// <summary>A rectangle with its sides along the axes.</summary>
internal readonly record struct Box(double Left, double Right, double Bottom, double Top)
{
    public double Width => Right - Left;

    public double Height => Top - Bottom;

    public double Diagonal => double.Hypot(Width, Height);

    public double LargestCoordinate => Math.Max(Math.Max(-Left, Right), Math.Max(-Bottom, Top));

    public static Box Around(IEnumerable<(double X, double Y)> points)
    {
        double left = double.PositiveInfinity;
        double right = double.NegativeInfinity;
        double bottom = double.PositiveInfinity;
        double top = double.NegativeInfinity;
        foreach ((double x, double y) in points)
        {
            left = Math.Min(left, x);
            right = Math.Max(right, x);
            bottom = Math.Min(bottom, y);
            top = Math.Max(top, y);
        }

        return new Box(left, right, bottom, top);
    }

    /// <summary>This box with a border on every side.</summary>
    public Box Grown(double border) => new(Left - border, Right + border, Bottom - border, Top + border);

    public override string ToString() =>
        FormattableString.Invariant($"x from {Left:G7} to {Right:G7} and y from {Bottom:G7} to {Top:G7}");
}
