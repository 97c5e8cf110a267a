/* Repeated integrals by Arb's rigorous quadrature, which shares nothing with the reduction. */
#ifndef TESTS_QUADRATURE_H
#define TESTS_QUADRATURE_H

#include "algebra/expr.h"

/* Encloses the integral of (u - t)^(D-1)/(D-1)! g(a + t) over [0, u], or g(a + u) for D = 0. The
 * function must be bounded there, and free of params. */
void quadrature_row(arb_t value, const expr *g, double a, int order, double u);

/* The mean of g under the extreme tail of length u. Asserts that it is known to 13 digits. */
double quadrature_mean(const expr *g, double a, int order, double u);

#endif
