namespace Elgm.Numerics;

/// <summary>A knot, with whatever its evaluation leaves for its neighbours to start from.</summary>
internal sealed record Traced<T>(Knot Knot, T State)
{
    /// <summary>Whether rounding error has begun to show in the knot.</summary>
    public bool IsBlurred { get; init; }
}

/// <summary>
/// Chooses the knots of a <see cref="LogCurve"/> whose evaluations are dear: it walks out from the centre on each side
/// until the density is negligible, then bisects the intervals that are far from a parabola. x is in sds.
/// </summary>
/// <param name="FirstStep">The spacing that suits a normal density.</param>
/// <param name="Depth">How far the logarithm must have fallen at the last knot.</param>
/// <param name="Roughness">The largest cubic term in an interval at the top of the curve.</param>
internal sealed record CurveTracer(double FirstStep, double Depth, double Roughness)
{
    private const int MostKnots = 60,
        MostFailures = 6;

    // A step that falls further than this has left the density behind, and says little about its shape.
    private const double Cliff = 15;

    // Nothing this far below the top matters, even to a tilted density.
    private const double Abyss = 25;

    // A walk does not end on a gentler slope than this while it still bends, since that slope would be carried a long way.
    private const double Shelf = 0.3;

    /// <summary>The walk to the right also goes on until the density times exp(Tilt · x) is negligible.</summary>
    public double Tilt { get; init; }

    /// <summary>The knots, ascending. <paramref name="evaluate"/> takes x and a knot near it, and gives null if it fails.</summary>
    public List<Traced<T>> Trace<T>(Traced<T> centre, Func<double, Traced<T>, Traced<T>?> evaluate)
    {
        List<Traced<T>> knots = [centre];
        Walk(knots, centre, -1, evaluate);
        knots.Reverse();
        Walk(knots, centre, +1, evaluate);
        for (int k = 1; k < knots.Count && knots.Count < MostKnots; )
        {
            (Knot left, Knot right) = (knots[k - 1].Knot, knots[k].Knot);
            double width = right.X - left.X,
                cubic = Math.Abs(width * (left.Slope + right.Slope) / 2 - (right.Value - left.Value));
            double height = Math.Max(Height(knots, left, 0), Height(knots, right, 0));
            if (
                cubic * Math.Exp(height / 2) > Roughness
                && width > FirstStep / 64
                && evaluate(left.X + width / 2, knots[left.Value > right.Value ? k - 1 : k]) is { } middle
            )
            {
                knots.Insert(k, middle);
            }
            else
            {
                k++;
            }
        }

        return knots;
    }

    /// <summary>A knot's logarithm below the highest, once the density is multiplied by exp(tilt · x).</summary>
    private static double Height<T>(List<Traced<T>> knots, Knot knot, double tilt) =>
        knot.Value + tilt * knot.X - knots.Max(other => other.Knot.Value + tilt * other.Knot.X);

    private void Walk<T>(List<Traced<T>> knots, Traced<T> last, int side, Func<double, Traced<T>, Traced<T>?> evaluate)
    {
        double step = FirstStep,
            tilt = side > 0 ? Tilt : 0;
        for (
            int tries = 0, failures = 0;
            tries < MostKnots / 2 && failures < MostFailures && step > FirstStep / 1024;
            tries++
        )
        {
            Traced<T>? next = evaluate(last.Knot.X + side * step, last);
            if (next is null || next.Knot.Value < last.Knot.Value - Cliff)
            {
                (step, failures) = (step / 2, failures + (next is null ? 1 : 0));
                continue;
            }

            // The last slope is carried to infinity, so a tail that is already negligible is not followed into noise.
            if (next.IsBlurred && side * last.Knot.Slope < 0 && Height(knots, last.Knot, 0) < -Depth)
                return;

            knots.Add(next);
            double height = Height(knots, next.Knot, 0),
                fall = -side * next.Knot.Slope,
                bend = Math.Abs(next.Knot.Slope - last.Knot.Slope);

            // A tail that has become straight is extrapolated exactly, however much it still holds.
            if (
                fall > 0
                && height < -Depth
                && (height < -Abyss || bend < fall / 8 || (fall > Shelf && Height(knots, next.Knot, tilt) < -Depth / 2))
            )
                return;

            // The next step suits the curvature just seen, and stops well short of a cliff.
            step = Math.Min(
                Math.Min(2 * step, FirstStep / Math.Sqrt(bend / step)),
                fall > 0 ? Cliff / 3 / fall : double.PositiveInfinity
            );
            last = next;
        }
    }
}
