/* Orders of growth as X -> inf: exp(sum of rate X^stretch) X^power log(X)^logs, with exact
 * constants. A part with a negative stretch is rate log(X)^-stretch, as in a lognormal density. */
#ifndef ALGEBRA_GROWTH_H
#define ALGEBRA_GROWTH_H

#include "algebra/expr.h"
#include "base/limits.h"

typedef struct {
    const expr *rate, *stretch; /* neither is 0; a negative stretch is rational, and not -1 */
} growth_part;

typedef struct {
    growth_part parts[LIMIT_GROWING_TERMS]; /* the fastest first */
    int part_count;
    const expr *power, *logs;
} growth;

bool growth_part_is_log(const growth_part *part);

/* Whether its first part outweighs every power, which one like exp(sqrt(log(X))) does not. */
bool growth_beats_powers(const growth *a);

growth growth_of(expr_pool *pool, long power, long logs);
growth growth_product(expr_pool *pool, const growth *a, const growth *b);
growth growth_raised(expr_pool *pool, const growth *a, const expr *exponent);

/* -1, 0 or 1. Orders that cannot be compared are a failure in the pool. */
int growth_compare(expr_pool *pool, const growth *a, const growth *b);
int growth_sign(expr_pool *pool, const growth *a); /* against the constant 1 */

void growth_value(arb_t value, const growth *a, const arb_t x, slong prec);

/* If a/b is proved never to rise on X >= from, where from >= 3, gives its value at `from`. */
bool growth_ratio_falls(expr_pool *pool, arb_t ratio, const growth *a, const growth *b,
                        const arb_t from);

const expr *growth_expr(expr_pool *pool, const growth *a, const expr *x);

#endif
