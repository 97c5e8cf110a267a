/* Asymptotic expansions with explicit remainders. For every X >= from,
 *
 *     f(X) = sum of coefficient * growth(X) * wave(X)  +  theta * rest_size * rest(X),  |theta| <=
 * 1
 *
 * with exact coefficients, so that leading terms cancel exactly. */
#ifndef ALGEBRA_ASYMPTOTIC_H
#define ALGEBRA_ASYMPTOTIC_H

#include "algebra/growth.h"

enum { ASYMPTOTIC_TERMS = 40 };

typedef struct {
    growth growth;
    const expr *coefficient; /* known to be positive, or negative */
    const expr *frequency;   /* the wave is cos or sin(frequency X); 0 for no wave */
    bool sine;
} asymptotic_term;

typedef struct {
    asymptotic_term terms[ASYMPTOTIC_TERMS]; /* the fastest first, and steady before oscillating */
    int count;
    bool has_rest;
    growth rest;
    mag_struct rest_size; /* its exponent is kept small, so that it needs no clearing */
} asymptotic;

typedef enum {
    EXPANSION_FINE,
    EXPANSION_TOO_EARLY, /* a larger `from` may do */
    EXPANSION_CANCELLED, /* more terms may do */
    EXPANSION_BEYOND,    /* the function leaves the scale */
    EXPANSION_UNDEFINED
} expansion_status;

/* Once the status is not fine, results mean nothing. */
typedef struct {
    expr_pool *pool;
    arb_t from; /* exact, and at least 4 */
    int max_terms;
    long work; /* past LIMIT_EXPANSION_STEPS, no expansion succeeds */
    expansion_status status;
    place at; /* of the cause */
} expander;

void expander_init(expander *x, expr_pool *pool, int max_terms);
void expander_clear(expander *x);
bool expander_stop(expander *x, expansion_status status); /* returns false */

/* Results may share storage with the arguments. */
void asymptotic_monomial(expander *x, asymptotic *out, const expr *coefficient, const growth *g);
void asymptotic_constant(expander *x, asymptotic *out, const expr *value);
void asymptotic_bound(expander *x, asymptotic *out, const mag_t size, const growth *g);
void asymptotic_collect(expander *x, asymptotic *out, asymptotic_term *terms, int count);
void asymptotic_add(expander *x, asymptotic *out, const asymptotic *a, const asymptotic *b);
void asymptotic_scale(expander *x, asymptotic *out, const asymptotic *a, const expr *factor);
void asymptotic_mul(expander *x, asymptotic *out, const asymptotic *a, const asymptotic *b);

/* Moves a term into the remainder. */
void asymptotic_absorb(expander *x, asymptotic *a, const asymptotic_term *term);

/* The terms from `first` on and the remainder, as a remainder alone. */
void asymptotic_envelope(expander *x, asymptotic *out, const asymptotic *a, int first);

/* Moves into the remainder each term that `keeps` turns down. */
void asymptotic_keep(expander *x, asymptotic *a,
                     bool (*keeps)(expr_pool *, const asymptotic_term *));

/* Weakens the remainder to a pure power. One that is o(1), or o(X), stays so. */
void asymptotic_plain_rest(expander *x, asymptotic *a);

bool asymptotic_is_steady(const asymptotic_term *term);
bool asymptotic_is_power_log(const asymptotic_term *term); /* c X^r log(X)^n, n a small count */

/* Whether the sum is proved >= 0 for all X >= from, or > 0 if `strictly`. */
bool asymptotic_stays_positive(expander *x, const asymptotic *a, bool strictly);

#endif
