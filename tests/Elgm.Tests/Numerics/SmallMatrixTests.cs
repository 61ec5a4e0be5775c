using Elgm.Numerics;
using MathNet.Numerics.LinearAlgebra;

namespace Elgm.Tests;

public class SmallMatrixTests
{
    [Theory, InlineData(1), InlineData(2), InlineData(7), InlineData(40)]
    public void Roots_inverses_and_solves_match_a_dense_library(int size)
    {
        Matrix<double> general = Matrix<double>.Build.Random(size, size, seed: size);
        Matrix<double> positive = general * general.Transpose() + Matrix<double>.Build.DenseIdentity(size);
        Vector<double> b = Vector<double>.Build.Random(size, seed: 1);

        double[,] root = positive.ToArray().Root()!;
        Same(positive.Cholesky().Factor.ToArray().Cast<double>(), root.Cast<double>());
        Same(positive.Inverse().ToArray().Cast<double>(), positive.ToArray().Inverse()!.Cast<double>());
        Same(positive.Solve(b), root.SolveWithRoot([.. b]));
        Same(general.Solve(b), general.ToArray().Solve([.. b])!);
    }

    [Theory, InlineData(1, 1), InlineData(2, 2), InlineData(9, 3), InlineData(40, 40)]
    public void Eigenvalues_ascend_and_their_vectors_are_orthonormal(int size, int rank)
    {
        Matrix<double> loadings = Matrix<double>.Build.Random(size, rank, seed: size);
        Matrix<double> matrix = loadings * loadings.Transpose() - Matrix<double>.Build.DenseIdentity(size);

        (double[] values, double[][] vectors) = matrix.ToArray().Eigen();

        Same(matrix.Evd(Symmetricity.Symmetric).D.Diagonal(), values);
        for (int k = 0; k < size; k++)
        {
            Same(vectors[k].Select(x => values[k] * x), matrix.ToArray().Times(vectors[k]));
            Same(SmallMatrix.Identity(size).Row(k), vectors.Select(vectors[k].Dot));
        }
    }

    [Fact]
    public void A_matrix_without_a_root_or_an_inverse_gives_null()
    {
        Assert.Null(SmallMatrix.Of(2, (i, j) => i == j ? 1 : 2).Root());
        Assert.Null(SmallMatrix.Of(2, (_, _) => double.NaN).Inverse());
        Assert.Null(SmallMatrix.Of(2, (_, _) => 1).Solve([1, 2]));
    }

    private static void Same(IEnumerable<double> expected, IEnumerable<double> actual) =>
        Assert.Equal(expected, actual, (a, b) => Math.Abs(a - b) < 1e-10);
}
