/* An emitted solver, built by its own Makefile and loaded into this process. */
#ifndef BENCH_EMITTED_H
#define BENCH_EMITTED_H

#include "adapter.h"
#include "specimen.h"

typedef struct {
    const char *name;
    char *folder; /* holds solver.tail, and the output of `gen` in out/ */
    void *library;
    const adapter *adapter;
} emitted;

void emitted_init(emitted *e, const specimen *s);
void emitted_clear(emitted *e);

typedef enum { WARM, COLD } warmth;

/* The mean time of a solve, at the best of several passes. Every solve must be optimal. */
double emitted_seconds(const emitted *e, const workload *w, warmth start);

double emitted_bound(const emitted *e, const setting *at);

long emitted_code_bytes(const emitted *e); /* code and constants, with the runtime */

#endif
