/* Keeps CHOLMOD's OpenMP loops on the calling thread.
 *
 * Before SuiteSparse 6, CHOLMOD asks for four threads several times per supernode, whatever OMP_NUM_THREADS says. Even a
 * team of one costs GCC's runtime an allocation and a system call, which makes a mixed model's factorisation five times
 * slower. So CHOLMOD is given these three entry points, in the way that blas.c gives it BLAS. */

#define _GNU_SOURCE
#include "serial.h"

#ifndef __linux__ /* where the linker binds CHOLMOD to its own runtime, whatever is defined here */

int elgm_exchange_parallel_levels(int levels)
{
    return levels;
}

#else

#include <dlfcn.h>

#include "export.h"

ELGM_EXPORT void GOMP_parallel(void (*body)(void *), void *data, unsigned threads, unsigned flags)
{
    (void)threads;
    (void)flags;
    body(data);
}

ELGM_EXPORT int omp_get_num_threads(void)
{
    return 1;
}

ELGM_EXPORT int omp_get_thread_num(void)
{
    return 0;
}

/* A host that is itself linked to OpenMP comes first in the linker's search, so the real runtime is told as well. Its
 * functions are looked up because CHOLMOD may have been built without it. */
static int (*get_levels)(void);
static void (*set_levels)(int);

__attribute__((constructor)) static void find_openmp(void)
{
    get_levels = (int (*)(void))dlsym(RTLD_DEFAULT, "omp_get_max_active_levels");
    set_levels = (void (*)(int))dlsym(RTLD_DEFAULT, "omp_set_max_active_levels");
}

int elgm_exchange_parallel_levels(int levels)
{
    if (!get_levels || !set_levels)
        return 0;
    int previous = get_levels();
    set_levels(levels);
    return previous;
}

#endif
