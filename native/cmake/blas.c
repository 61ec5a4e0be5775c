/* The six BLAS and LAPACK routines that CHOLMOD calls, forwarded to the provider chosen at run time.
 *
 * The dynamic linker searches this library before its dependencies, so CHOLMOD binds to these definitions and not to
 * the system's BLAS. */

#include "export.h"

typedef const char *flag;
typedef const int *count;
typedef const double *input;

/* The layout of BlasRoutines in Elgm.Native. */
typedef struct {
    void (*gemm)(flag, flag, count, count, count, input, input, count, input, count, input, double *, count);
    void (*gemv)(flag, count, count, input, input, count, input, count, input, double *, count);
    void (*syrk)(flag, flag, count, count, input, input, count, input, double *, count);
    void (*trsm)(flag, flag, flag, flag, count, count, input, input, count, double *, count);
    void (*trsv)(flag, flag, flag, count, input, count, double *, count);
    void (*potrf)(flag, count, double *, count, int *);
} elgm_blas;

static elgm_blas provider;

/* Call once, before any factorisation. */
ELGM_EXPORT void elgm_use_blas(const elgm_blas *routines)
{
    provider = *routines;
}

ELGM_EXPORT void dgemm_(flag transa, flag transb, count m, count n, count k, input alpha, input a, count lda, input b,
                        count ldb, input beta, double *c, count ldc)
{
    provider.gemm(transa, transb, m, n, k, alpha, a, lda, b, ldb, beta, c, ldc);
}

ELGM_EXPORT void dgemv_(flag trans, count m, count n, input alpha, input a, count lda, input x, count incx, input beta,
                        double *y, count incy)
{
    provider.gemv(trans, m, n, alpha, a, lda, x, incx, beta, y, incy);
}

ELGM_EXPORT void dsyrk_(flag uplo, flag trans, count n, count k, input alpha, input a, count lda, input beta, double *c,
                        count ldc)
{
    provider.syrk(uplo, trans, n, k, alpha, a, lda, beta, c, ldc);
}

ELGM_EXPORT void dtrsm_(flag side, flag uplo, flag trans, flag diag, count m, count n, input alpha, input a, count lda,
                        double *b, count ldb)
{
    provider.trsm(side, uplo, trans, diag, m, n, alpha, a, lda, b, ldb);
}

ELGM_EXPORT void dtrsv_(flag uplo, flag trans, flag diag, count n, input a, count lda, double *x, count incx)
{
    provider.trsv(uplo, trans, diag, n, a, lda, x, incx);
}

ELGM_EXPORT void dpotrf_(flag uplo, count n, double *a, count lda, int *info)
{
    provider.potrf(uplo, n, a, lda, info);
}
