/* An expression compiled to double arithmetic, to be evaluated at every observation. */
#ifndef CALIBRATE_FORMULA_H
#define CALIBRATE_FORMULA_H

#include "algebra/expr.h"

typedef struct formula_step formula_step;

typedef struct {
    formula_step *steps;
    int count;
} formula;

/* The expression may hold x, but no param and no quantile. */
void formula_compile(formula *g, const expr *e);
void formula_clear(formula *g);

/* NaN where it is undefined. Uses the formula as scratch space. */
double formula_at(formula *g, double x);

typedef struct {
    double low, high;
} range;

/* Encloses, up to rounding, the values that it takes from `start` on. */
range formula_range(formula *g, double start);

/* The value of an expression without x; for a rational, the nearest double. */
double formula_constant(const expr *e);

#endif
