namespace Elgm.Models;

/// <summary>An open interval, either end of which may be infinite.</summary>
internal readonly record struct Interval(double Low, double High)
{
    public static Interval Line { get; } = new(double.NegativeInfinity, double.PositiveInfinity);

    public static Interval Positive { get; } = new(0, double.PositiveInfinity);

    public static Interval Unit { get; } = new(0, 1);

    public static Interval Correlation { get; } = new(-1, 1);

    public bool Contains(double x) => Low < x && x < High;

    public bool Contains(Interval other) => Low <= other.Low && other.High <= High;

    public override string ToString()
    {
        string low = double.IsFinite(Low) ? Wording.Exact(Low) : "−∞";
        string high = double.IsFinite(High) ? Wording.Exact(High) : "∞";
        return $"({low}, {high})";
    }
}
