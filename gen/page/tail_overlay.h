/* The band and a generalized Pareto fit, as series to draw over the data's survival function. */
#ifndef PAGE_TAIL_OVERLAY_H
#define PAGE_TAIL_OVERLAY_H

#include "calibrate/band.h"
#include "calibrate/tail_fit.h"
#include "page/plot.h"

enum { OVERLAY_STEPS = 4 * BAND_RANKS + 2, OVERLAY_POINTS = 120 };

/* The series point into it. */
typedef struct {
    double step_x[OVERLAY_STEPS], high[OVERLAY_STEPS], low[OVERLAY_STEPS];
    double fit_x[OVERLAY_POINTS], fit[OVERLAY_POINTS];
} tail_overlay;

/* Each reaches from the threshold to the end of the axis. `sign` is -1 to undo the sample's
 * negation, where the axis is in the user's x. */
plot_series overlay_band(tail_overlay *o, const band *b, const axis *x, int sign);
plot_series overlay_fit(tail_overlay *o, const pareto_fit *fit, const axis *x, int sign);

void overlay_describe_fit(FILE *out, const pareto_fit *fit);

#endif
