/* The six BLAS and LAPACK routines that CHOLMOD calls, forwarded to the provider chosen at run time.
 *
 * Linux's dynamic linker searches this library before its dependencies, so CHOLMOD binds to these definitions and not to
 * the system's BLAS. A mixed model's factor is mostly tiny supernodes, and OpenBLAS takes a global lock on each call,
 * so tiny calls in the forms that CHOLMOD uses are done here. On Windows and macOS, CHOLMOD keeps the BLAS that it was
 * linked with. */

#include <math.h>
#include <stdint.h>

#include "export.h"

typedef const char *flag;
typedef const int *count;
typedef const double *input;

/* The provider's integers are passed in 64 bits. The low half comes first in memory, so a library of 32-bit integers
 * reads the same number as one of 64-bit integers, and either serves. */
typedef const int64_t *wide;
#define WIDE(n) (&(int64_t){*(n)})

/* The layout of BlasRoutines in Elgm.Native. */
typedef struct {
    void (*gemm)(flag, flag, wide, wide, wide, input, input, wide, input, wide, input, double *, wide);
    void (*gemv)(flag, wide, wide, input, input, wide, input, wide, input, double *, wide);
    void (*syrk)(flag, flag, wide, wide, input, input, wide, input, double *, wide);
    void (*trsm)(flag, flag, flag, flag, wide, wide, input, input, wide, double *, wide);
    void (*trsv)(flag, flag, flag, wide, input, wide, double *, wide);
    void (*potrf)(flag, wide, double *, wide, int64_t *);
} elgm_blas;

static elgm_blas provider;

/* Call once, before any factorisation. */
ELGM_EXPORT void elgm_use_blas(const elgm_blas *routines)
{
    provider = *routines;
}

/* Whether a plain loop ends about as soon as a contended lock would be had. */
static int tiny(double rows, double columns, double inner)
{
    return rows * columns * inner <= 4096;
}

/* y = alpha A x + beta y for A of m by n, where a beta of zero means that y is not read. */
static void multiply(int m, int n, double alpha, input a, long lda, input x, long incx, double beta, double *restrict y)
{
    for (int i = 0; beta != 1 && i < m; i++)
        y[i] = beta == 0 ? 0 : beta * y[i];
    for (int j = 0; j < n; j++) {
        double scale = alpha * x[j * incx];
        for (int i = 0; i < m; i++)
            y[i] += scale * a[j * lda + i];
    }
}

static double dot(int n, input x, input y)
{
    double sum = 0;
    for (int i = 0; i < n; i++)
        sum += x[i] * y[i];
    return sum;
}

static void divide(int n, double divisor, double *x)
{
    for (int i = 0; i < n; i++)
        x[i] /= divisor;
}

ELGM_EXPORT void dgemm_(flag transa, flag transb, count m, count n, count k, input alpha, input a, count lda, input b,
                        count ldb, input beta, double *c, count ldc)
{
    if (!tiny(*m, *n, *k) || *transa != 'N' || *transb != 'C')
        provider.gemm(transa, transb, WIDE(m), WIDE(n), WIDE(k), alpha, a, WIDE(lda), b, WIDE(ldb), beta, c, WIDE(ldc));
    else
        for (long j = 0; j < *n; j++)
            multiply(*m, *k, *alpha, a, *lda, b + j, *ldb, *beta, c + j * *ldc);
}

ELGM_EXPORT void dgemv_(flag trans, count m, count n, input alpha, input a, count lda, input x, count incx, input beta,
                        double *y, count incy)
{
    if (!tiny(*m, *n, 4) || *incx != 1 || *incy != 1 || *beta != 1)
        provider.gemv(trans, WIDE(m), WIDE(n), alpha, a, WIDE(lda), x, WIDE(incx), beta, y, WIDE(incy));
    else if (*trans == 'N')
        multiply(*m, *n, *alpha, a, *lda, x, 1, 1, y);
    else
        for (long j = 0; j < *n; j++)
            y[j] += *alpha * dot(*m, a + j * *lda, x);
}

ELGM_EXPORT void dsyrk_(flag uplo, flag trans, count n, count k, input alpha, input a, count lda, input beta, double *c,
                        count ldc)
{
    if (!tiny(*n, *n / 2.0, *k) || *uplo != 'L' || *trans != 'N')
        provider.syrk(uplo, trans, WIDE(n), WIDE(k), alpha, a, WIDE(lda), beta, c, WIDE(ldc));
    else
        for (int j = 0; j < *n; j++)
            multiply(*n - j, *k, *alpha, a + j, *lda, a + j, *lda, *beta, c + (long)j * *ldc + j);
}

ELGM_EXPORT void dtrsm_(flag side, flag uplo, flag trans, flag diag, count m, count n, input alpha, input a, count lda,
                        double *b, count ldb)
{
    if (!tiny(*m, *n / 2.0, *n) || *side != 'R' || *uplo != 'L' || *trans != 'C' || *diag != 'N') {
        provider.trsm(side, uplo, trans, diag, WIDE(m), WIDE(n), alpha, a, WIDE(lda), b, WIDE(ldb));
        return;
    }
    for (long j = 0; j < *n; j++) {
        multiply(*m, (int)j, -1, b, *ldb, a + j, *lda, *alpha, b + j * *ldb);
        divide(*m, a[j * *lda + j], b + j * *ldb);
    }
}

ELGM_EXPORT void dtrsv_(flag uplo, flag trans, flag diag, count n, input a, count lda, double *x, count incx)
{
    if (!tiny(*n, *n, 2) || *uplo != 'L' || *diag != 'N' || *incx != 1) {
        provider.trsv(uplo, trans, diag, WIDE(n), a, WIDE(lda), x, WIDE(incx));
        return;
    }
    for (int step = 0; step < *n; step++) {
        int j = *trans == 'N' ? step : *n - 1 - step, below = *n - 1 - j;
        input column = a + (long)j * *lda + j;
        x[j] = (*trans == 'N' ? x[j] : x[j] - dot(below, column + 1, x + j + 1)) / *column;
        if (*trans == 'N')
            multiply(below, 1, -1, column + 1, 0, x + j, 0, 1, x + j + 1);
    }
}

ELGM_EXPORT void dpotrf_(flag uplo, count n, double *a, count lda, int *info)
{
    if (!tiny(*n, *n, *n / 3.0) || *uplo != 'L') {
        int64_t status = 0;
        provider.potrf(uplo, WIDE(n), a, WIDE(lda), &status);
        *info = (int)status;
        return;
    }
    *info = 0;
    for (int j = 0; j < *n && *info == 0; j++) {
        double *column = a + (long)j * *lda + j;
        multiply(*n - j, j, -1, a + j, *lda, a + j, *lda, 1, column);
        if (*column > 0)
            divide(*n - j, sqrt(*column), column);
        else
            *info = j + 1;
    }
}
