/* The figures of a report. */
#ifndef PAGE_REPORT_PLOTS_H
#define PAGE_REPORT_PLOTS_H

#include "page/report.h"

void report_plot_distribution(FILE *out, const report_input *in);
void report_plot_dual(FILE *out, const report_input *in);
void report_plot_sweep(FILE *out, const report_input *in);

#endif
