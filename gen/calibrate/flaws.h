/* Signs that a sample is not what the bounds assume: independent draws, each recorded as it was.
 * observations_read in gen/cli prints the warnings. */
#ifndef CALIBRATE_FLAWS_H
#define CALIBRATE_FLAWS_H

#include "calibrate/clusters.h"
#include "calibrate/ties.h"

typedef struct {
    double cap;       /* the largest value, if observations pile up at it; else INFINITY */
    size_t cap_count; /* how many do; 0 without a cap */
    double step;      /* to which the tail is rounded; 0 if none shows */
    int digits;       /* the significant digits to which it is rounded besides; 0 if none show */
    clustering clustering;
    filler_list fillers;
} flaws;

flaws flaws_find(const sample *s);

/* The step near x, which grows with x where the data keep a fixed number of digits. */
double flaws_step_at(const flaws *f, double x);

/* A line for each of the cap, the clusters and the fillers, with values as the file has them. */
void flaws_print_warnings(FILE *out, const flaws *f, const sample *s, const char *path);

#endif
