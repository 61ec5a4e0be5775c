using Elgm.Native;
using Elgm.Numerics;

namespace Elgm.Algebra;

/// <summary>
/// Dense kernels on BLAS and LAPACK. Small ones stay managed, since BLAS packs its arguments and OpenBLAS takes a
/// global lock.
/// </summary>
internal sealed class NativeKernels(Blas blas, Simd simd) : DenseKernels(simd)
{
    // Multiply-adds. The matrices of a cube of this size stay in the second-level cache unpacked.
    private const double Small = 1 << 20;

    public override void Multiply(
        double alpha,
        Panel a,
        bool transposeA,
        Panel b,
        bool transposeB,
        Panel c,
        bool accumulate
    )
    {
        int inner = transposeA ? a.Rows : a.Columns;
        if ((double)c.Rows * c.Columns * inner <= Small)
        {
            base.Multiply(alpha, a, transposeA, b, transposeB, c, accumulate);
            return;
        }

        blas.Gemm(
            transposeA,
            transposeB,
            c.Rows,
            c.Columns,
            inner,
            alpha,
            a.Values,
            a.Stride,
            b.Values,
            b.Stride,
            accumulate ? 1 : 0,
            c.Values,
            c.Stride
        );
    }

    public override void AddGram(double alpha, Panel a, Panel c) =>
        blas.Syrk(transpose: true, a.Columns, a.Rows, alpha, a.Values, a.Stride, c.Values, c.Stride);

    public override void DivideRight(Panel l, bool transpose, Panel b)
    {
        if ((double)b.Rows * b.Columns * b.Columns <= Small)
            base.DivideRight(l, transpose, b);
        else
            blas.TrsmRight(transpose, b.Rows, b.Columns, l.Values, l.Stride, b.Values, b.Stride);
    }

    public override bool TryFactor(Panel a) =>
        (double)a.Columns * a.Columns * a.Columns <= Small
            ? base.TryFactor(a)
            : blas.Potrf(a.Columns, a.Values, a.Stride);

    public override void InvertFactored(Panel l)
    {
        if ((double)l.Columns * l.Columns * l.Columns <= Small)
            base.InvertFactored(l);
        else if (!blas.Potri(l.Columns, l.Values, l.Stride))
            throw new InvalidOperationException("a Cholesky factor has a zero on its diagonal");
    }
}
