/* A flat API over CHOLMOD's ordering and supernodal analysis. CHOLMOD's structs change between versions, so only this
 * file, compiled against the installed header, touches them. A pattern is the caller's lower triangle in compressed
 * columns, and is never copied. */

#include <cholmod.h>
#include <stdlib.h>

#include "export.h"
#include "host.h"

/* The values of CholmodStatus in Elgm.Native. */
enum { ELGM_OK, ELGM_OUT_OF_MEMORY, ELGM_FAILED };

/* A symbolic factor with its own cholmod_common, for one thread at a time. */
typedef struct {
    cholmod_common common;
    cholmod_factor *factor;
} elgm_analysis;

/* The layout of CholmodLayout in Elgm.Native. */
typedef struct {
    const int *permutation, *first_column, *first_row, *rows;
    int size, supernodes;
} elgm_layout;

static int failure(const cholmod_common *common)
{
    return common->status == CHOLMOD_OUT_OF_MEMORY || common->status == CHOLMOD_TOO_LARGE ? ELGM_OUT_OF_MEMORY
                                                                                          : ELGM_FAILED;
}

static cholmod_sparse lower_triangle(size_t n, const int *starts, const int *rows)
{
    return (cholmod_sparse){
        .nrow = n, .ncol = n, .nzmax = (size_t)starts[n],
        .p = (void *)starts, .i = (void *)rows,
        .stype = -1, .itype = CHOLMOD_INT, .xtype = CHOLMOD_PATTERN, .dtype = CHOLMOD_DOUBLE,
        .sorted = 1, .packed = 1,
    };
}

ELGM_EXPORT void elgm_cholmod_version(int version[3])
{
    cholmod_version(version);
}

/* An empty analysis, or NULL without memory. */
ELGM_EXPORT elgm_analysis *elgm_analysis_new(void)
{
    elgm_analysis *self = calloc(1, sizeof *self);
    if (!self)
        return NULL;
    cholmod_start(&self->common);
    self->common.print = 0;                       /* warnings would go to standard output */
    self->common.supernodal = CHOLMOD_SUPERNODAL; /* however few the operations */
    return self;
}

ELGM_EXPORT void elgm_analysis_free(elgm_analysis *self)
{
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
ELGM_EXPORT int elgm_analyse(elgm_analysis *self, int n, const int *starts, const int *rows, const int *ordering,
                             elgm_layout *layout)
{
    cholmod_sparse pattern = lower_triangle((size_t)n, starts, rows);
    elgm_save_host_state();
    const cholmod_factor *l = self->factor = analyse(&pattern, ordering, &self->common);
    elgm_restore_host_state();
    if (!l || !l->is_super)
        return failure(&self->common);
    *layout = (elgm_layout){l->Perm, l->super, l->pi, l->s, n, (int)l->nsuper};
    return ELGM_OK;
}
