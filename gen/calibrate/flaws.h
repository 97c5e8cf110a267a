/* Signs that a sample is not what the bounds assume: independent draws, each recorded as it was.
 */
#ifndef CALIBRATE_FLAWS_H
#define CALIBRATE_FLAWS_H

#include "calibrate/clusters.h"
#include "calibrate/ties.h"

typedef struct {
    double cap;       /* the largest value, if observations pile up at it; else INFINITY */
    size_t cap_count; /* how many do; 0 without a cap */
    double step;      /* to which the tail is rounded; 0 if none shows */
    int digits;       /* the significant digits to which it is rounded besides; 0 if none show */
    bool is_coarse;   /* the step leaves many ties in the tail, as exact counts would have */
    clustering clustering;
    filler_list fillers;
} flaws;

flaws flaws_find(const sample *s);

/* The step near x, which grows with x where the data keep a fixed number of digits. */
double flaws_step_at(const flaws *f, double x);

typedef struct {
    char *items[MOST_FILLERS + 2];
    int count;
} flaw_warnings;

/* A clause for each of the fillers, the cap and the clusters, with values as the file has them. */
flaw_warnings flaws_describe(const flaws *f, const sample *s);
void flaw_warnings_clear(flaw_warnings *w);

/* "signed returns" or "negative losses", if the other tail may be the one meant; else NULL. */
const char *flaws_sign_doubt(const sample *s);

#endif
