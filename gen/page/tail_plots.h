/* Plots of what a sample says about its far tail. */
#ifndef PAGE_TAIL_PLOTS_H
#define PAGE_TAIL_PLOTS_H

#include "calibrate/flaws.h"

/* The sample must hold two different values. Where it is too small for a plot, a note says so. */
void tail_plot_band(FILE *out, const sample *s, double threshold);
void tail_plot_hill(FILE *out, const sample *s, const flaws *f);

#endif
