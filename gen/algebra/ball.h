/* Rigorous evaluation. Every result contains the true value; where the expression is undefined, or
 * not known to be smooth on the ball, the result is not finite. Params must be substituted. */
#ifndef ALGEBRA_BALL_H
#define ALGEBRA_BALL_H

#include "algebra/expr.h"

void expr_ball(arb_t value, const expr *e, const arb_t x, slong prec); /* x NULL for a constant */

/* Applies a function of one argument in place. */
void ball_function(arb_t value, expr_kind kind, slong prec);

/* Whether a quick ball shows that a constant is defined. */
bool expr_has_finite_ball(const expr *e);

/* The first `length` Taylor coefficients, at any point of the ball x. */
void expr_series(arb_poly_t series, const expr *e, const arb_t x, slong length, slong prec);

/* A Taylor model on middle +- radius: for each |h| <= radius, e(middle + h) lies in model(h), with
 * the last of its `length` coefficients standing for Lagrange's remainder. False if not finite. */
bool expr_taylor_model(arb_poly_t model, const expr *e, const arf_t middle, const arf_t radius,
                       slong length, slong prec);

/* The nearest double to a constant, for heuristics and display. */
double expr_approximate(const expr *e);

#endif
