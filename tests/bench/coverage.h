/* The part of the section `coverage` that is about the band. */
#ifndef BENCH_COVERAGE_H
#define BENCH_COVERAGE_H

void print_band_coverage(void);

#endif
