/* Writes a constant so that equal values tend to look the same: logarithms of primes, powers and
 * hyperbolic functions as exponentials, and each argument in one way only. */
#ifndef ALGEBRA_NORMAL_FORM_H
#define ALGEBRA_NORMAL_FORM_H

#include "algebra/identity.h"

/* e must be defined. The result has the same value, unless the search's pool has failed. */
const expr *normal_form(identity_search *s, const expr *e);

/* The sine or cosine of a sum, with a positive argument and its multiple of pi taken out. */
const expr *normal_wave(identity_search *s, expr_kind kind, const expr *argument);

/* The b of a term q * log(b) with a rational q, which goes to *share; else NULL. */
const expr *normal_logarithm(expr_pool *pool, const expr *term, const expr **share);

#endif
