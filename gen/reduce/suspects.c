#include "reduce/suspects.h"

#include "algebra/scalar.h"
#include "algebra/simplify.h"
#include "base/memory.h"

#include <stdlib.h>

/* In a longer problem, a row is paired only with those that measure the whole mass. */
enum { MOST_PAIRED_ROWS = 32, MOST_WHOLE_ROWS = 4 };

typedef struct {
    const partition *t;
    reduction *r;
    confinement_list found;
} search;

static bool is_whole_mass(const search *s, int j)
{
    for (int i = 0; i < s->t->count; i++)
        if (!s->t->pieces[i].closed && !expr_is(s->t->pieces[i].values[j], 1))
            return false;
    return true;
}

/* The sign of what one side of a row adds to the bound of a sum; 0 also if it cannot take part. */
static int pull(const search *s, int j, int side)
{
    const expr *bound = row_bound(&s->r->rows[j], side);
    if (!bound || s->r->rows[j].density_at)
        return 0;
    signum sign = scalar_sign(&s->r->pool, bound);
    return side * (sign_is_positive(sign) - sign_is_negative(sign));
}

/* Only one ratio of the weights makes two bounds cancel. */
static void add_pairs(search *s, int j, int k)
{
    expr_pool *pool = &s->r->pool;
    for (int side = -1; side <= 1; side += 2)
        for (int other = -1; other <= 1; other += 2) {
            if (pull(s, j, side) * pull(s, k, other) >= 0)
                continue;
            const expr *weight = expr_integer(pool, side);
            const expr *ratio =
                expr_div(pool, row_bound(&s->r->rows[j], side), row_bound(&s->r->rows[k], other));
            row_share shares[] = {{j, side, weight},
                                  {k, other, expr_neg(pool, expr_mul(pool, weight, ratio))}};
            confinement_append(&s->found, shares, 2);
        }
}

/* Row j on the last open piece with a width, as a polynomial about `origin`; else its degree is 0.
 */
static polynomial last_polynomial(const search *s, int j, const expr *origin)
{
    polynomial g = {0};
    int i = s->t->count - 1;
    while (i >= 0 && (s->t->pieces[i].closed || s->t->pieces[i].is_point))
        i--;
    if (i < 0 || !s->t->pieces[i].values[j]->has_x ||
        !expr_polynomial(&s->r->pool, s->t->pieces[i].values[j], origin, &g))
        g.degree = 0;
    return g;
}

static row_share share_of(expr_pool *pool, int j, const expr *weight)
{
    return (row_share){j, scalar_is_negative(pool, weight) ? -1 : 1, weight};
}

/* Jensen's inequality with no room, as when the variance is 0: a row less its tangent at the mean.
 */
static void add_tangents(search *s, int whole, int linear, int side)
{
    expr_pool *pool = &s->r->pool;
    const expr *mass = s->r->rows[whole].high, *total = row_bound(&s->r->rows[linear], side);
    polynomial line = last_polynomial(s, linear, NULL);
    if (!total || line.degree != 1 || !mass || !scalar_is_positive(pool, mass) ||
        !sign_is_nonzero(scalar_sign(pool, line.coefficients[1])))
        return;
    const expr *level = expr_div(pool, total, mass);
    const expr *mean =
        expr_div(pool, expr_sub(pool, level, line.coefficients[0]), line.coefficients[1]);
    for (int j = 0; j < s->r->row_count; j++) {
        polynomial g = last_polynomial(s, j, mean);
        if (g.degree < 2)
            continue;
        int bend = scalar_is_negative(pool, g.coefficients[2]) ? -1 : 1;
        const expr *sign = expr_integer(pool, bend);
        const expr *slope = expr_div(pool, g.coefficients[1], line.coefficients[1]);
        const expr *offset = expr_sub(pool, expr_mul(pool, slope, level), g.coefficients[0]);
        row_share shares[] = {{j, bend, sign},
                              share_of(pool, linear, expr_neg(pool, expr_mul(pool, sign, slope))),
                              share_of(pool, whole, expr_mul(pool, sign, offset))};
        confinement_append(&s->found, shares, 3);
    }
}

confinement_list suspect_sums(const partition *t, reduction *r)
{
    search s = {t, r, {0}};
    failure earlier = r->pool.failure;
    bool is_short = r->row_count <= MOST_PAIRED_ROWS;
    suspect_empty_stretches(t, r, &s.found);
    for (int k = 0, wholes = 0; k < r->row_count; k++) {
        bool is_whole = is_whole_mass(&s, k) && (k == r->mass_row || wholes++ < MOST_WHOLE_ROWS);
        for (int j = 0; j < r->row_count; j++) {
            if (j != k && (is_short ? j < k : is_whole))
                add_pairs(&s, j, k);
            for (int side = -1; side <= 1 && is_short && is_whole; side += 2)
                add_tangents(&s, k, j, side);
        }
    }
    suspect_linear_rows(t, r, &s.found);
    r->pool.failure = earlier; /* a guess that passes a limit is only a guess less */
    return s.found;
}
