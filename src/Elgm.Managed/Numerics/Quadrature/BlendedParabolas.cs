using System.Runtime.CompilerServices;

namespace Elgm.Numerics;

/// <summary>
/// A curve through values at three or more knots. Each inner knot has the parabola through itself and its neighbours, and
/// between two knots the curve passes evenly from the one's to the other's. So it is a cubic there, and linear in the values.
/// </summary>
/// <param name="knots">Their places, ascending.</param>
internal sealed class BlendedParabolas(double[] knots)
{
    /// <summary>The most values that bear on one place.</summary>
    public const int Reach = 4;

    /// <summary>Adds the weight of each value in the curve at x, and gives the index of the first of those values.</summary>
    /// <param name="x">The place.</param>
    /// <param name="below">The last knot that is not above it, or −1.</param>
    /// <param name="weights">Room for <see cref="Reach"/> weights.</param>
    [MethodImpl(Hot)]
    public int AddWeights(double x, int below, Span<double> weights)
    {
        int left = Inner(below);
        int right = Inner(below + 1);
        double share = left == right ? 0 : (x - knots[left]) / (knots[right] - knots[left]);
        for (int m = 0; m < 3; m++)
        {
            weights[m] += (1 - share) * Lagrange(left, m, x);
            weights[m + 1] += share * Lagrange(right, m, x);
        }

        return left - 1;
    }

    /// <summary>The curve's slope at a knot.</summary>
    public double Slope(int knot, double[] values)
    {
        int centre = Inner(knot);
        double sum = 0;
        for (int m = 0; m < 3; m++)
        {
            (double a, double b) = Others(centre, m);
            sum += values[centre - 1 + m] * Leading(centre, m) * (2 * knots[knot] - a - b);
        }

        return sum;
    }

    /// <summary>The weight of each of its three values in the coefficient of x² of an inner knot's parabola.</summary>
    [MethodImpl(Inline)]
    public double Leading(int centre, int m)
    {
        (double a, double b) = Others(centre, m);
        double own = knots[centre - 1 + m];
        return 1 / ((own - a) * (own - b));
    }

    private int Inner(int knot) => Math.Clamp(knot, 1, knots.Length - 2);

    [MethodImpl(Inline)]
    private double Lagrange(int centre, int m, double x)
    {
        (double a, double b) = Others(centre, m);
        return Leading(centre, m) * (x - a) * (x - b);
    }

    private (double, double) Others(int centre, int m) =>
        (knots[m == 0 ? centre : centre - 1], knots[m == 2 ? centre : centre + 1]);
}
