using Elgm.Algebra;
using Elgm.Numerics;

namespace Elgm.Models;

/// <summary>
/// A random walk of order 1 or 2 on knots at any spacing. A step of the first has the variance of its gap. The second
/// changes its slope at each knot, with the variance of the mean of the two gaps there (Lindgren and Rue, 2008).
/// </summary>
internal sealed class Walk
{
    // Past this, adding the data's precision to the diagonal changes no digit of it.
    private const double LargestDiagonal = 1e15;

    /// <param name="order">1 or 2.</param>
    /// <param name="knots">More than the order, ascending.</param>
    /// <param name="period">The length of the cycle; null for none.</param>
    public Walk(int order, double[] knots, double? period)
    {
        (Order, Knots, Period) = (order, knots, period);
        Unit = (knots[^1] - knots[0]) / (knots.Length - 1);
        (SymmetricPattern pattern, double[] values) = Structure.SumOfSquares(
            knots.Length,
            [.. Steps.Select(Difference)]
        );
        Structure = period is null
            ? Scale(pattern, values)
            : Structure.Intrinsic(
                pattern,
                values,
                [
                    [.. Enumerable.Range(0, knots.Length)],
                ]
            );
    }

    public int Order { get; }

    public double[] Knots { get; }

    public double? Period { get; }

    /// <summary>The mean gap, in which <see cref="Gap"/> is measured.</summary>
    public double Unit { get; }

    public Structure Structure { get; }

    public bool IsTooStiff => !(Structure.Values.Max() < LargestDiagonal);

    /// <summary>The knots after which there is a step.</summary>
    private IEnumerable<int> Steps =>
        Period is null ? Enumerable.Range(Order - 1, Knots.Length - Order) : Enumerable.Range(0, Knots.Length);

    /// <summary>From a knot to the next, around the cycle if need be.</summary>
    public double Gap(int knot) =>
        (
            Wrap(knot) + 1 < Knots.Length
                ? Knots[Wrap(knot) + 1] - Knots[Wrap(knot)]
                : Knots[0] + Period!.Value - Knots[^1]
        ) / Unit;

    private int Wrap(int knot) => (knot + Knots.Length) % Knots.Length;

    private double StepVariance(int knot) => Order == 1 ? Gap(knot) : (Gap(knot - 1) + Gap(knot)) / 2;

    /// <summary>The combination of values that is a step, divided by its sd.</summary>
    private (int, double)[] Difference(int knot)
    {
        double precision = 1 / Math.Sqrt(StepVariance(knot)),
            after = precision / (Order == 1 ? 1 : Gap(knot)),
            before = Order == 1 ? 0 : precision / Gap(knot - 1);
        return Order == 1
            ? [(knot, -after), (Wrap(knot + 1), after)]
            : [(Wrap(knot - 1), before), (knot, -before - after), (Wrap(knot + 1), after)];
    }

    /// <summary>
    /// R's condition number is about n⁴ for the second order, so it is never factorised. The covariance S of the walk from
    /// a fixed start comes from running sums, and R⁺ = PSP, where P takes out the null space N.
    /// </summary>
    private Structure Scale(SymmetricPattern pattern, double[] values)
    {
        int n = Knots.Length;
        double[] noise = new double[n],
            variance = new double[n];
        foreach (int knot in Steps)
            noise[knot] = StepVariance(knot);
        for ((int j, double total, double first) = (1, 0, 0); j < n; j++)
        {
            total += noise[j - 1];
            (variance[j], first) = (
                Order == 1 ? total : variance[j - 1] + Gap(j - 1) * (2 * first + Gap(j - 1) * total),
                first + Gap(j - 1) * total
            );
        }

        double centre = Numbers.Mean(Knots),
            length = Numbers.StandardDeviation(Knots) * Math.Sqrt(n - 1);
        double[][] basis =
        [
            .. new[]
            {
                SmallMatrix.Vector(n, _ => 1 / Math.Sqrt(n)),
                SmallMatrix.Vector(n, j => (Knots[j] - centre) / length),
            }.Take(Order),
        ];
        double[][] covariances =
        [
            .. basis.Select(x =>
                Accumulate([.. Accumulate(x, forward: false).Zip(noise, (sum, own) => sum * own)], forward: true)
            ),
        ];
        double[,] inner = SmallMatrix.Of(Order, (a, b) => basis[a].Dot(covariances[b]));
        double logScale = Enumerable
            .Range(0, n)
            .Average(j =>
            {
                double[] own = [.. basis.Select(x => x[j])];
                return Math.Log(
                    variance[j] - 2 * own.Dot([.. covariances.Select(x => x[j])]) + own.Dot(inner.Times(own))
                );
            });

        // |R|* is the determinant without the fixed start, over the square of N's determinant on it.
        double logDeterminant =
            Math.Log(n)
            - Steps.Sum(knot => Math.Log(noise[knot]) + 2 * (Order - 1) * Math.Log(Gap(knot)))
            + 2 * (Order - 1) * Math.Log(length / (Knots[1] - Knots[0]));
        double[] scaled = Array.ConvertAll(values, value => value * Math.Exp(logScale));
        return new(
            pattern,
            scaled,
            logDeterminant + (n - Order) * logScale,
            n - Order,
            [Structure.SumToZero([.. Enumerable.Range(0, n)], scaled[0])]
        )
        {
            Multiplier = Math.Exp(logScale),
        };
    }

    /// <summary>At each knot, the sum of x over the knots before it or after it, times their distance for the second order.</summary>
    private double[] Accumulate(double[] x, bool forward)
    {
        (double[] sums, double total, int step) = (new double[x.Length], 0, forward ? 1 : -1);
        for (int j = forward ? 1 : x.Length - 2; j >= 0 && j < x.Length; j += step)
        {
            total += x[j - step];
            sums[j] = Order == 1 ? total : sums[j - step] + total * Gap(Math.Min(j, j - step));
        }

        return sums;
    }
}
