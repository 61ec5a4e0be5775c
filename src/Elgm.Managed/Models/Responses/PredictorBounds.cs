namespace Elgm.Models;

/// <summary>
/// For each row of an order, how much its responses hold the first predictor back. Zero is not at all.
/// </summary>
/// <param name="FromBelow">From −∞.</param>
/// <param name="FromAbove">From +∞.</param>
internal sealed record PredictorBounds(double[] FromBelow, double[] FromAbove)
{
    /// <summary>The bounds of the predictor's negative.</summary>
    public PredictorBounds Reversed() => new(FromAbove, FromBelow);
}
