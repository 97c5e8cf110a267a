/* Problems and formulas from text, and random ones, for the tests that run in process. */
#ifndef TESTS_FORMULAS_H
#define TESTS_FORMULAS_H

#include "calibrate/random.h"
#include "read/problem.h"

#define LENGTH_OF(array) ((int)(sizeof(array) / sizeof((array)[0])))

/* Asserts that the text is a problem. */
__attribute__((format(printf, 2, 3))) void problem_from_text(problem *p, const char *format, ...);

/* A formula in x, copied into the pool. It may use the params p and q, of index 0 and 1. */
const expr *formula_from_text(expr_pool *pool, const char *text);

/* Whether two formulas simplify to the same one. */
bool formula_equals(expr_pool *pool, const expr *e, const char *text);

int draw_below(random_source *source, int count);
double draw_between(random_source *source, double low, double high);
double draw_scale(random_source *source, double low, double high); /* uniform in the logarithm */

/* A random nest of every smooth function, defined for x > 0. The caller frees the text. */
char *draw_formula(random_source *source, int depth);

#endif
