using Elgm.Algebra;
using Elgm.Numerics;

namespace Elgm.Tests;

public class DenseKernelTests
{
    private const int Stride = 150;

    // Small whole numbers, so that every order of summing gives the same bits.
    private static readonly double[] A = SmallMatrix.Vector(Stride * Stride, i => i % 7 - 3);
    private static readonly double[] B = SmallMatrix.Vector(Stride * Stride, i => i % 11 - 5);

    [Theory, MemberData(nameof(Backends.Widths), MemberType = typeof(Backends))]
    public void A_product_of_any_shape_is_the_plain_sum_and_touches_nothing_else(string width)
    {
        var kernels = new DenseKernels(Backends.Width(width));
        var random = new Random(1);
        for (int trial = 0; trial < 400; trial++)
        {
            int m = 1 + trial % 41;
            int n = random.Next(1, 11);
            int k = trial % 9 == 0 ? 140 : random.Next(6);
            bool transposeA = trial % 3 == 1;
            bool transposeB = trial % 3 == 2;
            double[] c = SmallMatrix.Vector(Stride * 11, i => i);
            double[] expected = [.. c];
            for (int j = 0; j < n; j++)
            {
                for (int i = 0; i < m; i++)
                {
                    for (int l = 0; l < k; l++)
                        expected[j * Stride + i] -= 2 * At(A, transposeA, i, l) * At(B, transposeB, l, j);
                }
            }

            Panel a = transposeA ? new(A, k, m, Stride) : new(A, m, k, Stride);
            Panel b = transposeB ? new(B, n, k, Stride) : new(B, k, n, Stride);
            kernels.Multiply(-2, a, transposeA, b, transposeB, new(c, m, n, Stride), accumulate: true);
            Assert.Equal(expected, c);
        }
    }

    private static double At(double[] matrix, bool transpose, int i, int j) =>
        transpose ? matrix[i * Stride + j] : matrix[j * Stride + i];
}
