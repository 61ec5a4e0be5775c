/* A flat API over CHOLMOD's supernodal Cholesky factorisation. CHOLMOD's structs change between versions, so only this
 * file, compiled against the installed header, touches them. Matrices are the caller's lower triangles in compressed
 * columns, and are never copied. */

#include <cholmod.h>
#include <stdlib.h>

#include "export.h"
#include "host.h"
#include "serial.h"

/* The values of CholmodStatus in Elgm.Native. */
enum { ELGM_OK, ELGM_NOT_POSITIVE_DEFINITE, ELGM_OUT_OF_MEMORY, ELGM_FAILED };

/* A factor with its own cholmod_common, for one thread at a time. */
typedef struct {
    cholmod_common common;
    cholmod_factor *factor;
    cholmod_dense *scratch;
} elgm_factor;

/* The layout of CholmodLayout in Elgm.Native. */
typedef struct {
    const int *permutation, *first_column, *first_row, *first_value, *rows;
    int size, supernodes;
} elgm_layout;

static int failure(const cholmod_common *common)
{
    return common->status == CHOLMOD_OUT_OF_MEMORY || common->status == CHOLMOD_TOO_LARGE ? ELGM_OUT_OF_MEMORY
                                                                                          : ELGM_FAILED;
}

static cholmod_sparse lower_triangle(size_t n, const int *starts, const int *rows, const double *values)
{
    return (cholmod_sparse){
        .nrow = n, .ncol = n, .nzmax = (size_t)starts[n],
        .p = (void *)starts, .i = (void *)rows, .x = (void *)values,
        .stype = -1, .itype = CHOLMOD_INT, .xtype = values ? CHOLMOD_REAL : CHOLMOD_PATTERN, .dtype = CHOLMOD_DOUBLE,
        .sorted = 1, .packed = 1,
    };
}

ELGM_EXPORT void elgm_cholmod_version(int version[3])
{
    cholmod_version(version);
}

/* An empty factor, or NULL without memory. */
ELGM_EXPORT elgm_factor *elgm_factor_new(void)
{
    elgm_factor *self = calloc(1, sizeof *self);
    if (!self)
        return NULL;
    cholmod_start(&self->common);
    self->common.print = 0;                       /* warnings would go to standard output */
    self->common.supernodal = CHOLMOD_SUPERNODAL; /* always LL'; the simplicial LDL' accepts an indefinite matrix */
    self->common.quick_return_if_not_posdef = 1;
#if CHOLMOD_MAIN_VERSION >= 4
    self->common.nthreads_max = 1;
#endif
    return self;
}

ELGM_EXPORT void elgm_factor_free(elgm_factor *self)
{
    cholmod_free_dense(&self->scratch, &self->common);
    cholmod_free_factor(&self->factor, &self->common);
    cholmod_finish(&self->common);
    free(self);
}

/* CHOLMOD tries nested dissection only where it would pay within one factorisation, but a fit makes hundreds. */
static cholmod_factor *analyse(cholmod_sparse *pattern, const int *given, cholmod_common *common)
{
    common->nmethods = 1;
    common->method[0].ordering = given ? CHOLMOD_GIVEN : CHOLMOD_AMD;
    if (given)
        return cholmod_analyze_p(pattern, (int *)given, NULL, 0, common);
    cholmod_factor *best = cholmod_analyze(pattern, common);
    double flops = common->fl;
    if (!best || flops < 3000.0 * (double)pattern->nrow || flops < 2e7)
        return best;
    common->method[0].ordering = CHOLMOD_METIS;
    cholmod_factor *dissected = cholmod_analyze(pattern, common); /* NULL if CHOLMOD was built without METIS */
    int better = dissected && common->fl < flops;
    cholmod_free_factor(better ? &best : &dissected, common);
    return better ? dissected : best;
}

/* Orders the pattern and finds its supernodes. The caller holds a process-wide lock. */
ELGM_EXPORT int elgm_factor_analyse(elgm_factor *self, int n, const int *starts, const int *rows, const int *ordering,
                                    elgm_layout *layout)
{
    cholmod_sparse pattern = lower_triangle((size_t)n, starts, rows, NULL);
    elgm_save_host_state();
    const cholmod_factor *l = self->factor = analyse(&pattern, ordering, &self->common);
    elgm_restore_host_state();
    if (!l || !l->is_super)
        return failure(&self->common);
    *layout = (elgm_layout){l->Perm, l->super, l->pi, l->px, l->s, n, (int)l->nsuper};
    return ELGM_OK;
}

/* Takes over the analysis of another factor, which is only read. */
ELGM_EXPORT int elgm_factor_adopt(elgm_factor *self, const elgm_factor *analysed)
{
    self->factor = cholmod_copy_factor(analysed->factor, &self->common);
    if (self->factor)
        self->scratch = cholmod_allocate_dense(1, self->factor->maxesize, 1, CHOLMOD_REAL, &self->common);
    return self->scratch ? ELGM_OK : failure(&self->common);
}

/* Factorises a matrix that is already in the analysis's order, and points *result at the supernodes' values. */
ELGM_EXPORT int elgm_factor_refactor(elgm_factor *self, const int *starts, const int *rows, const double *values,
                                     const double **result)
{
    cholmod_factor *l = self->factor;
    cholmod_sparse matrix = lower_triangle(l->n, starts, rows, values);
    double no_ridge[2] = {0, 0};
    int levels = elgm_exchange_parallel_levels(0);
    int succeeded = cholmod_super_numeric(&matrix, NULL, no_ridge, l, &self->common);
    elgm_exchange_parallel_levels(levels);
    if (!succeeded)
        return failure(&self->common);
    *result = l->x;
    return l->minor < l->n ? ELGM_NOT_POSITIVE_DEFINITE : ELGM_OK;
}

/* Overwrites x, in the analysis's order, with L \ x or L' \ x. */
ELGM_EXPORT int elgm_factor_solve(elgm_factor *self, int transposed, double *x)
{
    size_t n = self->factor->n;
    cholmod_dense column = {
        .nrow = n, .ncol = 1, .nzmax = n, .d = n, .x = x, .xtype = CHOLMOD_REAL, .dtype = CHOLMOD_DOUBLE,
    };
    int succeeded = transposed ? cholmod_super_ltsolve(self->factor, &column, self->scratch, &self->common)
                               : cholmod_super_lsolve(self->factor, &column, self->scratch, &self->common);
    return succeeded ? ELGM_OK : failure(&self->common);
}
