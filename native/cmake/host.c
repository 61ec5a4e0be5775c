/* METIS replaces two signal handlers, and seeds and draws from rand(). Both belong to the host program. */

#define _GNU_SOURCE
#include "host.h"

#ifdef _WIN32 /* which has only signal(), as METIS itself uses to restore them, and a rand() for each thread */

void elgm_save_host_state(void)
{
}

void elgm_restore_host_state(void)
{
}

#else

#include <signal.h>
#include <stdint.h>
#include <stdlib.h>

static struct sigaction on_term, on_abort;

/* In glibc, rand() draws from the state of random(), which can be exchanged. METIS gets one of the usual 128 bytes. */
static int32_t metis_random[32];
static char *host_random;

void elgm_save_host_state(void)
{
    sigaction(SIGTERM, NULL, &on_term);
    sigaction(SIGABRT, NULL, &on_abort);
    host_random = initstate(1, (char *)metis_random, sizeof metis_random);
}

void elgm_restore_host_state(void)
{
    setstate(host_random);
    sigaction(SIGTERM, &on_term, NULL);
    sigaction(SIGABRT, &on_abort, NULL);
}

#endif
