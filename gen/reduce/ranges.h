/* The values that params may take. */
#ifndef REDUCE_RANGES_H
#define REDUCE_RANGES_H

#include "read/problem.h"

/* Fills `values` with settings or defaults, and checks them against the params' ranges. */
bool bind_params(expr_pool *pool, const problem *p, const expr *const *settings,
                 const expr **values);

int sign_from_range(expr_pool *pool, const param *declared); /* 0 if it fixes none */

/* Whether the range includes that infinity, and the param is a bound or a cut wherever it stands.
 * If only the second fails, `fault`, which may be NULL, gets the place. */
bool may_be_infinite(const problem *p, int index, int sign, place *fault);

#endif
