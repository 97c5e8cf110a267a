/* The host's answers, which the script writes into a C file for the board to compare with. */
#ifndef FIRMWARE_RUNS_H
#define FIRMWARE_RUNS_H

typedef struct {
    double c; /* the param that moves */
    double bound, gap;
    const double *dual;
} host_run;

/* The first is at the defaults, the second a small step away, and the rest far from both. */
extern const host_run host_runs[];
extern const int host_run_count;

#endif
