using Elgm.Models;
using Elgm.Numerics;
using MathNet.Numerics.LinearAlgebra;

namespace Elgm.Tests;

public class GroupCentreTests
{
    // One other hyperparameter, three sds and three correlations.
    private static readonly double[] AtMeans = [9, 0.7, 0.3, 1.2, 0.4, -0.2, 0.5];
    private static readonly GroupCentre Centre = new(1, [5, -2]);

    [Fact]
    public void The_values_at_zero_are_those_of_the_transformed_covariance()
    {
        Matrix<double> shift = Matrix<double>.Build.DenseOfRowArrays([1, -5, 2], [0, 1, 0], [0, 0, 1]);
        double[] values = AtZero(AtMeans);
        Near(0, (shift * Covariance(AtMeans) * shift.Transpose() - Covariance(values)).FrobeniusNorm(), 1e-12);
        Assert.Equal(AtMeans.Zip(values, (was, now) => was != now), Enumerable.Range(0, 7).Select(Centre.Moves));

        Centre.ToMeans(values);
        Assert.All(AtMeans.Zip(values), pair => Near(pair.First, pair.Second, 1e-12));
    }

    [Fact]
    public void The_Jacobian_is_that_of_finite_differences_with_one_sd_fixed()
    {
        const double Step = 1e-6;
        int[] free = [0, 1, 3, 4, 5, 6];
        double[,] jacobian = SmallMatrix.Identity(free.Length);
        Centre.Differentiate(AtMeans, free, jacobian);
        for (int j = 0; j < free.Length; j++)
        {
            double[] axis = SmallMatrix.Vector(AtMeans.Length, h => h == free[j] ? 1 : 0);
            double[] difference = AtZero(AtMeans.Plus(Step, axis)).Plus(-1, AtZero(AtMeans.Plus(-Step, axis)));
            for (int i = 0; i < free.Length; i++)
                Near(difference[free[i]] / (2 * Step), jacobian[i, j], 1e-7);
        }
    }

    private static double[] AtZero(double[] atMeans)
    {
        double[] values = [.. atMeans];
        Centre.ToZero(values);
        return values;
    }

    private static Matrix<double> Covariance(double[] values)
    {
        double[,] correlation = CorrelationChart.Matrix(3, values.AsSpan(4));
        return Matrix<double>.Build.Dense(3, 3, (i, j) => values[1 + i] * correlation[i, j] * values[1 + j]);
    }
}
