/* Kernel estimates of the density and its derivatives at a point, with bootstrap intervals.
 *
 * The kernel is that of a local polynomial fit, so it stays right where the window is cut short by
 * the threshold or the edge of the data. The work is logarithmic in the size of the sample. */
#ifndef CALIBRATE_DENSITY_H
#define CALIBRATE_DENSITY_H

#include "calibrate/interval.h"
#include "calibrate/random.h"
#include "calibrate/sample.h"

enum { DENSITY_FEWEST = 20 }; /* observations above the point */

typedef struct {
    double at;
    int derivative; /* up to LIMIT_ORDER */
    double floor;   /* no observation below this is used; at most `at` */
    double alpha;
    int replicates;
} density_request;

typedef struct {
    interval interval;
    double standard_error;
    double bandwidth;
    bool coarse; /* the observations are rounded too coarsely for this window */
} density_estimate;

/* False with fewer than DENSITY_FEWEST observations above the point, or if a result overflows. */
bool density_estimate_at(density_estimate *out, const sample *s, density_request request,
                         random_source *source);

#endif
