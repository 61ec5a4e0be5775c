#ifndef ELGM_SERIAL_H
#define ELGM_SERIAL_H

/* Sets how many levels of OpenMP parallelism the calling thread may start, and gives the previous setting. */
int elgm_exchange_parallel_levels(int levels);

#endif
