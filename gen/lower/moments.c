#include "lower/moments.h"

#include "algebra/ball.h"
#include "algebra/scalar.h"

enum { HIGHEST_CENTRED = 6, MOMENT_BITS = 512 };

bool read_polynomial_row(reduction *r, int j, const expr *centre, polynomial *g)
{
    const row *w = &r->rows[j];
    const expr *own = j == r->mass_row ? expr_integer(&r->pool, 1) : w->function;
    bool may_open = (w->low && mentions_unlimited(r->unlimited, w->low)) ||
                    (w->high && mentions_unlimited(r->unlimited, w->high));
    return own && !own->has_switch && !w->infinite && !may_open &&
           !mentions_unlimited(r->unlimited, own) && expr_polynomial(&r->pool, own, centre, g);
}

bool fixes_its_power(const row *w, const polynomial *g)
{
    const expr *lead = g->coefficients[g->degree];
    return w->low && w->high && expr_same(w->low, w->high) && lead->kind == EXPR_NUMBER &&
           !expr_is(lead, 0);
}

/* The value that the bounds leave the row, roughly. */
static const expr *middle_of(expr_pool *pool, const row *w)
{
    if (!w->low || !w->high || w->low == w->high)
        return w->high ? w->high : w->low;
    return expr_mul(pool, expr_fraction(pool, 1, 2), expr_add(pool, w->low, w->high));
}

/* The first row that is one polynomial of this degree, about the origin, or NULL. */
static const row *find_moment(reduction *r, int degree, const expr *origin, polynomial *g)
{
    for (const row *w = r->rows; w < r->rows + r->row_count; w++) {
        bool is_bounded = degree == 1 ? w->low && w->high : w->high != NULL;
        if (is_bounded && w->function && !w->function->has_switch &&
            !mentions_unlimited(r->unlimited, middle_of(&r->pool, w)) &&
            expr_polynomial(&r->pool, w->function, origin, g) && g->degree == degree &&
            !g->coefficients[degree]->has_param)
            return w;
    }
    return NULL;
}

/* Without a mean, the centre of an even moment stands in for it. */
first_moments read_first_moments(reduction *r)
{
    expr_pool *pool = &r->pool;
    const row *mass = &r->rows[r->mass_row], *w;
    first_moments m = {NULL, NULL};
    polynomial g;
    if (!mass->low || mass->low->has_param || !scalar_equal(pool, mass->low, mass->high) ||
        !scalar_is_positive(pool, mass->low))
        return m;
    if ((w = find_moment(r, 1, NULL, &g)))
        m.mean = expr_div(
            pool, expr_sub(pool, expr_div(pool, middle_of(pool, w), mass->low), g.coefficients[0]),
            g.coefficients[1]);
    for (int n = 2; !m.mean && n <= HIGHEST_CENTRED; n += 2)
        if (find_moment(r, n, NULL, &g))
            m.mean = expr_div(pool, g.coefficients[n - 1],
                              expr_mul(pool, expr_integer(pool, -n), g.coefficients[n]));
    if (!m.mean)
        return m;
    m.mean = expr_simplify(pool, m.mean);
    if (!(w = find_moment(r, 2, m.mean, &g)))
        return m;
    const expr *excess = expr_sub(pool, expr_div(pool, w->high, mass->low), g.coefficients[0]);
    m.variance = expr_simplify(pool, expr_div(pool, excess, g.coefficients[2]));
    return m;
}

/* NULL unless it is a finite constant. */
static const expr *nearby_rational(expr_pool *pool, const expr *e)
{
    if (e->has_param || e->kind == EXPR_NUMBER)
        return e->has_param ? NULL : e;
    arb_t ball;
    arb_init(ball);
    expr_ball(ball, e, NULL, MOMENT_BITS);
    e = arb_is_finite(ball) ? expr_dyadic(pool, arb_midref(ball)) : NULL;
    arb_clear(ball);
    return e;
}

static const expr *next_moment(reduction *r, const moment_run *run)
{
    expr_pool *pool = &r->pool;
    const expr *next = NULL;
    polynomial g;
    for (int j = 0; j < r->row_count && !next; j++) {
        if (!read_polynomial_row(r, j, NULL, &g) || g.degree != run->count ||
            !fixes_its_power(&r->rows[j], &g))
            continue;
        const expr *left = r->rows[j].low;
        for (int k = 0; k < g.degree; k++)
            left = expr_sub(pool, left, expr_mul(pool, g.coefficients[k], run->items[k]));
        next = nearby_rational(pool, expr_div(pool, left, g.coefficients[g.degree]));
    }
    return next;
}

moment_run read_moment_run(reduction *r)
{
    moment_run run = {.count = 0};
    while (run.count <= LIMIT_DEGREE && (run.items[run.count] = next_moment(r, &run)))
        run.count++;
    return run;
}
