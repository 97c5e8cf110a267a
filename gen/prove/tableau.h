/* A small linear program in high-precision floats. It only searches; nothing trusts it. */
#ifndef PROVE_TABLEAU_H
#define PROVE_TABLEAU_H

#include "base/numbers.h"

#include <stdbool.h>

/* `program` is [A b; c 0], with entries near 1. Maximizes c.x subject to x >= 0 and, for each row,
 * A x = b, or A x <= b where is_inequality says so. False if infeasible. */
bool tableau_solve(const arb_mat_t program, const bool *is_inequality, arb_ptr x, slong prec);

#endif
