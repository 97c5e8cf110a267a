/* The objective under the sample itself, to set beside a bound. */
#ifndef ADVISE_OWN_ESTIMATE_H
#define ADVISE_OWN_ESTIMATE_H

#include "calibrate/sample.h"
#include "reduce/reduction.h"

/* A mean counts only the tail, as the bound does. NaN if it is undefined or too long to evaluate.
 * The reduction must be concrete. */
double own_estimate(const reduction *r, const sample *s);

#endif
