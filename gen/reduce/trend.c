#include "reduce/trend.h"

#include "algebra/ball.h"
#include "algebra/expand.h"
#include "algebra/scalar.h"
#include "algebra/simplify.h"

enum { TREND_TERMS = 6 };

bool refuse_growth(expr_pool *pool, place at)
{
    return fail(&pool->failure, at,
                "could not decide the limit of this as x %s; it must be bounded, or grow on the "
                "scale exp(k x^s) x^r log(x)^n, or that with log(x)^s for x^s",
                pool->is_mirrored ? "falls" : "grows");
}

/* Integration does not build a wave up as it does a steady term, so a wave counts as the steady
 * function with an integral of its size. With an exponential factor, its own size is a bound. */
static growth effective_growth(expr_pool *pool, const asymptotic_term *term, int order)
{
    if (asymptotic_is_steady(term) || term->growth.part_count > 0)
        return term->growth;
    growth damping = growth_of(pool, -order, 0);
    return growth_product(pool, &term->growth, &damping);
}

/* A wave whose integral is again a wave of the size that effective_growth gives. */
static bool keeps_crests(const asymptotic_term *term)
{
    const growth *g = &term->growth;
    return !asymptotic_is_steady(term) &&
           (g->part_count == 0 || (g->part_count == 1 && expr_is(g->parts[0].stretch, 1)));
}

static trend leading_trend(expr_pool *pool, const asymptotic *a, int damping)
{
    trend t = {.negligible = !a->has_rest, .growth = a->rest};
    for (int i = 0; i < a->count; i++) {
        const asymptotic_term *term = &a->terms[i];
        growth g = effective_growth(pool, term, damping);
        int order = t.negligible ? 1 : growth_compare(pool, &g, &t.growth);
        if (order > 0) {
            t = (trend){false, g, asymptotic_is_steady(term) ? term->coefficient : NULL,
                        keeps_crests(term)};
        } else if (order == 0) {
            t.lead = NULL;
            t.crests &= keeps_crests(term);
        }
    }
    t.negligible = t.negligible || growth_sign(pool, &t.growth) < 0;
    return t;
}

static trend monomial_trend(expr_pool *pool, const expr *coefficient, int power)
{
    return (trend){scalar_demand_sign(pool, coefficient) == 0, growth_of(pool, power, 0),
                   coefficient, false};
}

static trend function_trend(reduction *r, const expr *g, approach toward, place at)
{
    expr_pool *pool = &r->pool;
    polynomial p;
    pool->at = at;
    const expr *value =
        toward.point ? scalar_settled(pool, expr_substitute(pool, g, toward.point, NULL)) : NULL;
    if (value)
        return monomial_trend(pool, expr_simplify(pool, value), 0);
    if (!toward.point && expr_polynomial(pool, g, NULL, &p)) {
        while (p.degree > 0 && scalar_demand_sign(pool, p.coefficients[p.degree]) == 0)
            p.degree--;
        return monomial_trend(pool, p.coefficients[p.degree], p.degree);
    }
    expander x;
    asymptotic a;
    trend t = {.negligible = true};
    expander_init(&x, pool, TREND_TERMS);
    if (expand_somewhere(&x, &a, g, toward))
        t = leading_trend(pool, &a, toward.point ? 0 : r->order);
    else if (toward.point)
        fail(&pool->failure, x.at.line ? x.at : at,
             "could not decide the limit of this at the threshold");
    else
        refuse_growth(pool, x.at.line ? x.at : at);
    expander_clear(&x);
    return t;
}

static trend density_trend(reduction *r, const row *w, tail_end end)
{
    expr_pool *pool = &r->pool;
    if (end_is_far(end) || scalar_demand_order(pool, w->point, r->threshold) != 0)
        return (trend){.negligible = true};
    trend t = {false, growth_of(pool, -density_power(r, w), 0), expr_integer(pool, density_sign(w)),
               false};
    for (int i = 2; i <= density_power(r, w); i++)
        t.lead = expr_div(pool, t.lead, expr_integer(pool, i));
    return t;
}

trend trend_of(reduction *r, const row_piece *p, int j, tail_end end)
{
    expr_pool *pool = &r->pool;
    if (r->rows[j].point)
        return density_trend(r, &r->rows[j], end);
    approach toward = end_is_far(end) ? AT_INFINITY : (approach){r->threshold, 1};
    trend t = function_trend(r, p->values[j], toward, r->rows[j].at);
    if (end_is_far(end) || t.negligible)
        return t;
    /* Near 0, the integral of u^-r log(1/u)^n is about u^(1-r) log(1/u)^n/(1 - r). */
    t.crests = false;
    for (int i = 0; i < r->order; i++) {
        t.growth.power = expr_simplify(pool, expr_sub(pool, t.growth.power, expr_integer(pool, 1)));
        if (t.lead)
            t.lead = expr_simplify(pool, expr_neg(pool, expr_div(pool, t.lead, t.growth.power)));
    }
    return t;
}
