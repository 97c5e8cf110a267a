/* The host's answers, which the script writes into a C file for the board to compare with. */
#ifndef FIRMWARE_RUNS_H
#define FIRMWARE_RUNS_H

#ifdef ONLY_CERTIFIES
#define HOST_DUAL(...)                                                                             \
    , (const double[])                                                                             \
    {                                                                                              \
        __VA_ARGS__                                                                                \
    }
#else
#define HOST_DUAL(...)
#endif

typedef struct {
    double c; /* the param that moves */
    double bound, gap;
#ifdef ONLY_CERTIFIES
    const double *dual;
#endif
} host_run;

/* The first is at the defaults, the second a small step away, and the rest far from both. */
extern const host_run host_runs[];
extern const int host_run_count;

#endif
