using Elgm.Algebra;
using Elgm.Numerics;

namespace Elgm.Models;

/// <summary>
/// A random walk of order 1 or 2 on knots at any spacing. A step of the first has the variance of its gap. The second
/// changes its slope at each knot, with the variance of the mean of the two gaps there (Lindgren and Rue, 2008).
/// </summary>
/// <param name="order">1 or 2.</param>
/// <param name="knots">More than the order, ascending.</param>
/// <param name="period">The length of the cycle; null for none.</param>
internal sealed class Walk(int order, double[] knots, double? period)
{
    // Past this, adding the data's precision to the diagonal changes no digit of it.
    private const double LargestDiagonal = 1e15;

    public int Order => order;

    public double[] Knots => knots;

    public double? Period => period;

    /// <summary>The mean gap, in which <see cref="Gap"/> is measured.</summary>
    public double Unit => (knots[^1] - knots[0]) / (knots.Length - 1);

    public StructureMatrix Structure => field ??= Build();

    public bool IsTooStiff => !(Structure.Values.Max() < LargestDiagonal);

    private int[] AllKnots => [.. Enumerable.Range(0, knots.Length)];

    /// <summary>The knots after which there is a step.</summary>
    private int[] Steps => period is null ? AllKnots[(order - 1)..^1] : AllKnots;

    /// <summary>From a knot to the next, around the cycle if need be.</summary>
    public double Gap(int knot)
    {
        int from = Wrap(knot);
        double next = from + 1 < knots.Length ? knots[from + 1] : knots[0] + period!.Value;
        return (next - knots[from]) / Unit;
    }

    private int Wrap(int knot) => (knot + knots.Length) % knots.Length;

    private double StepVariance(int knot) => order == 1 ? Gap(knot) : (Gap(knot - 1) + Gap(knot)) / 2;

    /// <summary>The combination of values that is a step, divided by its sd.</summary>
    private (int Place, double Weight)[] Difference(int knot)
    {
        double weight = 1 / Math.Sqrt(StepVariance(knot));
        if (order == 1)
            return [(knot, -weight), (Wrap(knot + 1), weight)];
        double before = weight / Gap(knot - 1);
        double after = weight / Gap(knot);
        return [(Wrap(knot - 1), before), (knot, -before - after), (Wrap(knot + 1), after)];
    }

    private StructureMatrix Build()
    {
        (SymmetricPattern pattern, double[] values) = StructureMatrix.SumOfSquares(
            knots.Length,
            [.. Steps.Select(Difference)]
        );
        return period is null ? ScaleOpenWalk(pattern, values) : StructureMatrix.Intrinsic(pattern, values, [AllKnots]);
    }

    /// <summary>
    /// R's condition number is about n⁴ for the second order, so it is never factorised. The covariance S of the walk
    /// from a fixed start comes from running sums, and R⁺ = PSP, where P = I − NNᵀ takes out the null space N.
    /// </summary>
    private StructureMatrix ScaleOpenWalk(SymmetricPattern pattern, double[] values)
    {
        int n = knots.Length;
        double[] stepVariances = new double[n];
        foreach (int knot in Steps)
            stepVariances[knot] = StepVariance(knot);

        // N is the constant, and for the second order the line too, each of unit length.
        double centre = Numbers.Mean(knots);
        double lineLength = Numbers.StandardDeviation(knots) * Math.Sqrt(n - 1);
        double[] constant = SmallMatrix.Vector(n, _ => 1 / Math.Sqrt(n));
        double[] line = SmallMatrix.Vector(n, j => (knots[j] - centre) / lineLength);
        double[][] nullSpace = order == 1 ? [constant] : [constant, line];
        double logScale = MarginalVariances(stepVariances, nullSpace).Average(Math.Log);

        // |R|* is the determinant without the fixed start, over the square of N's determinant on it.
        double logDeterminant =
            Math.Log(n)
            - Steps.Sum(knot => Math.Log(stepVariances[knot]) + 2 * (order - 1) * Math.Log(Gap(knot)))
            + 2 * (order - 1) * Math.Log(lineLength / (knots[1] - knots[0]));

        int rank = n - order;
        double multiplier = Math.Exp(logScale);
        double[] scaled = Array.ConvertAll(values, value => value * multiplier);
        Constraint sumToZero = StructureMatrix.SumToZero(AllKnots, scaled[0]);
        return new(pattern, scaled, logDeterminant + rank * logScale, rank, [sumToZero]) { Multiplier = multiplier };
    }

    /// <summary>diag(PSP) = diag(S − 2 N(SN)ᵀ + N(NᵀSN)Nᵀ).</summary>
    private double[] MarginalVariances(double[] stepVariances, double[][] nullSpace)
    {
        double[] variances = VariancesFromStart(stepVariances);
        double[][] covariances = Array.ConvertAll(nullSpace, x => CovarianceTimes(stepVariances, x));
        double[,] inner = SmallMatrix.Of(order, (a, b) => nullSpace[a].Dot(covariances[b]));
        for (int j = 0; j < variances.Length; j++)
        {
            double[] row = Array.ConvertAll(nullSpace, x => x[j]);
            double[] covarianceRow = Array.ConvertAll(covariances, x => x[j]);
            variances[j] = variances[j] - 2 * row.Dot(covarianceRow) + row.Dot(inner.Times(row));
        }

        return variances;
    }

    /// <summary>diag(S). The sum of the steps so far is the value for the first order, and else the slope.</summary>
    private double[] VariancesFromStart(double[] stepVariances)
    {
        double[] variances = new double[knots.Length];
        double sumVariance = 0;
        double valueSlopeCovariance = 0;
        for (int j = 1; j < knots.Length; j++)
        {
            double gap = Gap(j - 1);
            sumVariance += stepVariances[j - 1];
            variances[j] =
                order == 1 ? sumVariance : variances[j - 1] + gap * (2 * valueSlopeCovariance + gap * sumVariance);
            valueSlopeCovariance += gap * sumVariance;
        }

        return variances;
    }

    /// <summary>Sx = A diag(step variances) Aᵀx, where A sums the steps into values.</summary>
    private double[] CovarianceTimes(double[] stepVariances, double[] x)
    {
        double[] byStep = Accumulate(x, forward: false);
        for (int j = 0; j < byStep.Length; j++)
            byStep[j] *= stepVariances[j];
        return Accumulate(byStep, forward: true);
    }

    /// <summary>
    /// At each knot, the sum of x over the knots before it or after it, times their distance for the second order.
    /// </summary>
    private double[] Accumulate(double[] x, bool forward)
    {
        double[] sums = new double[x.Length];
        double total = 0;
        for (int k = 1; k < x.Length; k++)
        {
            int j = forward ? k : x.Length - 1 - k;
            int previous = forward ? j - 1 : j + 1;
            total += x[previous];
            sums[j] = order == 1 ? total : sums[previous] + total * Gap(Math.Min(j, previous));
        }

        return sums;
    }
}
