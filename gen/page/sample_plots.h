/* Plots of a sample, for choosing a threshold and a shape by eye. */
#ifndef PAGE_SAMPLE_PLOTS_H
#define PAGE_SAMPLE_PLOTS_H

#include "calibrate/sample.h"

#include <stdint.h>
#include <stdio.h>

/* The sample must hold two different values. Where it is too small for a plot, a note says so. */
void sample_plot_distribution(FILE *out, const sample *s, double threshold);
void sample_plot_density(FILE *out, const sample *s, double threshold, uint64_t seed);
void sample_plot_mean_excess(FILE *out, const sample *s, double threshold);

/* Returns in `ratios` those of the whole sample, for the powers 1 to 4. */
enum { PLOTTED_MOMENTS = 4 };
void sample_plot_maximum_to_sum(FILE *out, const sample *s, uint64_t seed,
                                double ratios[PLOTTED_MOMENTS]);

#endif
