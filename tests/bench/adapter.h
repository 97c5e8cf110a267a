/* What the benchmark asks of any emitted solver, whatever its params and sizes. */
#ifndef BENCH_ADAPTER_H
#define BENCH_ADAPTER_H

#include <stddef.h>

typedef struct {
    size_t workspace_bytes;
    /* Solves for each row of `stride` doubles, zeroing the workspace before each if `cold`. Returns
     * how many were not optimal. */
    int (*solve_rows)(const double *rows, int stride, int count, int cold, double *bounds);
} adapter;

#endif
