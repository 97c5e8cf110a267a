/* Why a bound is infinite, lies far past the data or falls short of their own estimate, and what
 * would help. */
#ifndef ADVISE_REACH_H
#define ADVISE_REACH_H

#include "calibrate/calibrate.h"
#include "solve/solution.h"

typedef struct {
    const reduction *reduction;     /* concrete */
    const sample *sample;           /* NULL without data */
    const calibration *calibration; /* likewise */
    bool has_options;               /* the user gives --index, and writes no problem file */
} reach_context;

/* A paragraph that the caller frees, or NULL if there is nothing to say. */
char *reach_explain(const reach_context *c, tg_status status, double bound);

#endif
