/* The asymptotic expansion of a smooth function at infinity, or beside a point. */
#ifndef ALGEBRA_EXPAND_H
#define ALGEBRA_EXPAND_H

#include "algebra/asymptotic.h"
#include "algebra/sign.h"

/* X is x at infinity, where `point` is NULL; else x = point + side/X. */
typedef struct {
    const expr *point;
    int side;
} approach;

#define AT_INFINITY ((approach){NULL, 0})

/* Expands, raising `from` and the number of terms until that succeeds with a leading term. */
bool expand_somewhere(expander *x, asymptotic *out, const expr *e, approach toward);

/* The same beside a point, with only terms c X^r log(X)^n and a remainder that is a pure power. */
bool expand_integrable(expander *x, asymptotic *out, const expr *e, approach toward);

/* Raises `from` by a step. False once it is absurdly large. */
bool expander_advance(expander *x);

/* Raises `from` so that 1/from is under half of high - low; `high` may be NULL. */
void expander_fit(expander *x, const expr *low, const expr *high);

/* The sign of e for all X >= from, raising `from` as needed; unknown if it has none. */
signum expand_sign(expander *x, const expr *e, approach toward);

#endif
