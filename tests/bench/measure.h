/* Clocks, summaries and the form of the tables. */
#ifndef BENCH_MEASURE_H
#define BENCH_MEASURE_H

#include <stdbool.h>

#define MICRO 1e6
#define MILLI 1e3

double seconds_now(void);

typedef struct {
    double seconds;
    double peak_megabytes;
} command_cost;

/* The quickest of `runs` runs of a shell command in `folder`. It must succeed. */
command_cost command_measure(const char *folder, const char *command, int runs);

/* The value with this share of the others below it: 0.5 is the median. Sorts the values. */
double rank_value(double *values, int count, double share);

/* Starts a Markdown table; `columns` is like "problem | time". */
void print_heading(const char *title, const char *columns);

const char *verdict(bool met);

#endif
