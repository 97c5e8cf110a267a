/* How the solvers evaluate each row, and what they leave until run time. */
#ifndef EXPLAIN_TREATMENT_H
#define EXPLAIN_TREATMENT_H

#include "explain/notation.h"

/* Adds "treatment", and for a table its size at `settings`, to each of "rows", which are those of
 * the reduction. Sets "dominance_params", and adds to "notes" what solve or gen would refuse. */
void explain_treatments(json_t *explanation, reduction *r, const expr *const *settings);

#endif
