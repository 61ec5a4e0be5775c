using Elgm.Algebra;
using MathNet.Numerics.LinearAlgebra;

namespace Elgm.Tests;

public class CholeskyTests
{
    [Theory, MemberData(nameof(Backends.All), MemberType = typeof(Backends))]
    public void Sparse_and_dense_factors_match_a_dense_inverse(string name)
    {
        Backend backend = Backends.Named(name);
        foreach (
            (int size, double share) in new[]
            {
                (1, 0.0),
                (7, 0.0),
                (30, 0.1),
                (120, 0.02),
                (120, 0.1),
                (140, 1.0),
                (260, 0.06),
            }
        )
        {
            (SymmetricPattern pattern, double[] values, Matrix<double> matrix) = RandomMatrix(size, share);
            Matrix<double> inverse = matrix.Inverse();
            foreach (CholeskyPlan plan in new[] { backend.AnalyseSparse(pattern), backend.AnalyseDense(pattern) })
            {
                using CholeskyPlan owned = plan;
                using Cholesky factor = plan.NewFactor();
                Assert.True(factor.TryFactor(values));
                Near(matrix.Cholesky().DeterminantLn, factor.LogDeterminant, 1e-10);

                double[] x = [.. Enumerable.Range(1, size).Select(i => Math.Sin(i))];
                Vector<double> solution = inverse * Vector<double>.Build.DenseOfArray(x);
                factor.Solve(x);
                Near(0, (solution - Vector<double>.Build.Dense(x)).InfinityNorm(), 1e-12);

                double[] selected = new double[pattern.Count];
                factor.SelectedInverse(selected);
                pattern.Map(
                    (i, j) =>
                    {
                        Near(inverse[i, j], selected[pattern.PositionOf(i, j)], 1e-12);
                        return 0;
                    }
                );

                // Colouring is linear, so its matrix times its own transpose is the covariance of the draws.
                double[][] columns = Matrix<double>.Build.DenseIdentity(size).ToColumnArrays();
                Array.ForEach(columns, column => factor.Colour(column));
                var root = Matrix<double>.Build.DenseOfColumnArrays(columns);
                Near(0, (root.TransposeAndMultiply(root) - inverse).InfinityNorm(), 1e-11);
            }
        }
    }

    [Theory, MemberData(nameof(Backends.All), MemberType = typeof(Backends))]
    public void A_matrix_that_is_not_positive_definite_is_refused_and_leaves_nothing_behind(string name)
    {
        Backend backend = Backends.Named(name);
        (SymmetricPattern pattern, double[] values, Matrix<double> matrix) = RandomMatrix(80, 0.04);
        foreach (CholeskyPlan plan in new[] { backend.AnalyseSparse(pattern), backend.AnalyseDense(pattern) })
        {
            using CholeskyPlan owned = plan;
            using Cholesky factor = plan.NewFactor();
            foreach (double bad in new[] { -1, double.NaN, double.PositiveInfinity })
            {
                double[] spoilt = [.. values];
                spoilt[pattern.PositionOf(40, 40)] = bad;
                Assert.False(factor.TryFactor(spoilt));
                Assert.True(factor.TryFactor(values));
                Near(matrix.Cholesky().DeterminantLn, factor.LogDeterminant, 1e-10);
            }
        }
    }

    [Theory, InlineData(900, 0.008), InlineData(700, 0.02), InlineData(500, 1)]
    public void Threads_share_a_large_factor_and_change_no_bit(int size, double share)
    {
        (SymmetricPattern pattern, double[] values, Matrix<double> matrix) = RandomMatrix(size, share);
        using CholeskyPlan plan = Backend.Default.AnalyseSparse(pattern);
        using IDisposable? confined = Backend.Default.Confine();
        double[] Inverse(int threads)
        {
            using Cholesky factor = plan.NewFactor();
            factor.UseThreads(threads);
            Assert.True(factor.TryFactor(values));
            double[] selected = new double[pattern.Count];
            factor.SelectedInverse(selected);
            return selected;
        }

        double[] shared = Inverse(3);
        Assert.True(((SupernodalPlan)plan).Schedule.IsShared);
        Assert.Equal(Inverse(1), shared);
        Matrix<double> inverse = matrix.Inverse();
        Near(0, pattern.Entries().Select((at, p) => Math.Abs(inverse[at.Row, at.Column] - shared[p])).Max(), 1e-12);
    }

    private static (SymmetricPattern, double[], Matrix<double>) RandomMatrix(int size, double share)
    {
        var random = new Random(size);
        Matrix<double> matrix = Matrix<double>.Build.DenseIdentity(size);
        var builder = new PatternBuilder(size);
        for (int i = 0; i < size; i++)
        {
            foreach (int j in Enumerable.Range(0, i).Where(_ => random.NextDouble() < share))
            {
                builder.Add(j, i);
                double value = matrix[i, j] = matrix[j, i] = random.NextDouble() - 0.3;
                matrix[i, i] += Math.Abs(value);
                matrix[j, j] += Math.Abs(value);
            }
        }

        SymmetricPattern pattern = builder.Build();
        double[] values = new double[pattern.Count];
        foreach ((int i, int j, double value) in matrix.EnumerateIndexed().Where(entry => entry.Item3 != 0))
            values[pattern.PositionOf(i, j)] = value;
        return (pattern, values, matrix);
    }
}
