using Elgm.Data;

namespace Elgm.Models;

/// <summary>Even knots from one end to the other, for so many cubic B-splines.</summary>
internal sealed record SplineKnots(double Low, double High, int Size)
{
    private const int LargestSize = 2000;

    /// <summary>Knots that span a covariate.</summary>
    public static SplineKnots Over(string spline, NumberColumn x, double size)
    {
        (double low, double high) = x.Range();
        return Of(spline, low, high, size);
    }

    public static SplineKnots Of(string spline, double low, double high, double size)
    {
        if (size is not (>= 4 and <= LargestSize) || !double.IsInteger(size))
        {
            throw new InputException(
                $"the spline '{spline}' has k = {Wording.Exact(size)}, "
                    + $"but that must be a whole number from 4 to {LargestSize}"
            );
        }

        return new(low, high, (int)size);
    }
}
