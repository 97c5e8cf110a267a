/* The dual function of a solve, for plotting. */
#ifndef PAGE_REPORT_DUAL_H
#define PAGE_REPORT_DUAL_H

#include "solve/solution.h"

/* For each length u, sum y_j G_j(u) - H(u) as a share of the size of its terms; at a jump, the
 * least of the value and its limits. NaN where no extreme tail may end, or none can be evaluated.
 * For an infeasible problem H is left out. The solution is not changed. */
void report_dual_values(const solution *s, const double *lengths, int count, double *values);

#endif
