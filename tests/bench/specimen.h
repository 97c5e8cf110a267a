/* A problem to be timed, and the values of its params to time it at. */
#ifndef BENCH_SPECIMEN_H
#define BENCH_SPECIMEN_H

#include "solve/solution.h"

typedef struct {
    char *name;
    problem problem;
    double (*curve)(double x, const double *params); /* if the grid must integrate it afresh */
} specimen;

void specimen_read(specimen *s, const char *path);
void specimen_parse(specimen *s, const char *name, const char *text);
void specimen_clear(specimen *s);

enum { MOST_PARAMS = 12 };

typedef struct {
    double values[MOST_PARAMS]; /* in the order of the file */
} setting;

/* The defaults, but for `changes` such as "c=1 d=2". */
setting setting_of(specimen *s, const char *changes);

/* In the generator's own process, where the inner state can be seen. */
void specimen_solve(specimen *s, const setting *at, solution *out);

typedef struct {
    setting *items;
    int count;
} workload;

/* The range over which one param moves, while the others keep their defaults. */
typedef struct {
    const char *param;
    double low, high;
} span;

/* Evenly over the span, in a shuffled order so that branches are not learnt. */
workload workload_spread(specimen *s, span range, int count);

/* A seeded walk through the span, each step being at most `step`. */
workload workload_walk(specimen *s, span range, double step, int count);

workload workload_single(setting only);
void workload_clear(workload *w);

#endif
