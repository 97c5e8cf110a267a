/* roots_of_function: expansions settle the two ends, and Taylor models sweep what lies between. */
#include "algebra/roots.h"

#include "algebra/ball.h"
#include "algebra/expand.h"
#include "algebra/isolate.h"
#include "algebra/scalar.h"
#include "base/memory.h"

#include <math.h>
#include <stdlib.h>

enum { ROOT_BITS = 256, MODEL_TERMS = 10, NEAR_TERMS = 2, FAR_TERMS = 6, LONGEST_TO_NAME = 400 };

/* An exact point on that side of the end, and no further from it than 1/from. */
static bool step_inside(expr_pool *pool, arf_t point, const expr *end, int side, const arf_t from)
{
    const expr *zone = expr_div(pool, expr_integer(pool, side), expr_dyadic(pool, from));
    /* An odd fraction keeps the sweep's own points off the zeros that have short names. */
    const expr *target = expr_add(pool, end, expr_mul(pool, expr_fraction(pool, 7, 9), zone));
    slong fineness = arf_abs_bound_lt_2exp_si(from) + 4;
    arb_t ball;
    arb_init(ball);
    bool placed = false;
    for (slong prec = ROOT_BITS; !placed && prec <= LIMIT_SIGN_BITS; prec *= 2) {
        expr_ball(ball, target, NULL, prec + fineness);
        placed = arb_is_finite(ball) && mag_cmp_2exp_si(arb_radref(ball), -fineness) < 0;
    }
    arf_set(point, arb_midref(ball));
    arb_clear(ball);
    return placed;
}

/* Gives the sign of e beside an end, and an exact point up to which that sign holds. */
static signum sign_near_end(expr_pool *pool, const expr *e, const expr *low, const expr *high,
                            int side, arf_t reach)
{
    const expr *end = side > 0 ? low : high;
    expander x;
    /* Beside a point the exact coefficients soon grow long, and the first is mostly enough. */
    expander_init(&x, pool, end ? NEAR_TERMS : FAR_TERMS);
    expander_fit(&x, low, high);
    while (!end && arf_cmp_d(arb_midref(x.from), 2 * expr_approximate(low) + 1) < 0 &&
           expander_advance(&x))
        ;
    signum sign = expand_sign(&x, e, (approach){end, side});
    arf_set(reach, arb_midref(x.from));
    if (end && !step_inside(pool, reach, end, side, arb_midref(x.from)))
        sign = SIGN_UNKNOWN;
    expander_clear(&x);
    return sign;
}

typedef struct {
    expr_pool *pool;
    const expr *function;
    sign_chart *chart;
    int sign; /* at the left end of what is still to be searched */
} search;

/* A short fraction, or one times pi, that lies at about x and is exactly a zero of e; else NULL. */
static const expr *exact_zero_near(expr_pool *pool, const expr *e, double x)
{
    const long denominator = 720720;
    for (int of_pi = 0; of_pi < 2; of_pi++) {
        double guess = x * (double)denominator / (of_pi ? M_PI : 1);
        if (!(fabs(guess) < 1e15) || fabs(guess - round(guess)) > 1e-6)
            continue;
        const expr *point = expr_mul(pool, expr_fraction(pool, (long)round(guess), denominator),
                                     of_pi ? expr_pi(pool) : expr_integer(pool, 1));
        if (scalar_is_zero(pool, expr_substitute(pool, e, point, NULL)))
            return point;
    }
    return NULL;
}

/* A root that has a short name is given by it, so that it can meet other cuts exactly. */
static const expr *named_root(search *s, const arf_t middle, const arf_t radius)
{
    expr_pool *pool = s->pool;
    const expr *root = isolate_bracketed(pool, s->function, middle, radius);
    const expr *name = exact_zero_near(pool, s->function, expr_approximate(root));
    if (!name)
        return root;
    const expr *distance =
        expr_call(pool, EXPR_ABS, expr_sub(pool, name, expr_dyadic(pool, middle)));
    return scalar_less(pool, distance, expr_dyadic(pool, radius)) ? name : root;
}

/* Whether e is proved to have no zero on the interval, or just one, which is then recorded. */
static bool settle_interval(search *s, const arf_t middle, const arf_t radius)
{
    arb_poly_t model;
    arb_t h, value;
    arb_poly_init(model);
    arb_init(h);
    arb_init(value);
    slong depth = arf_is_zero(middle)
                      ? 0
                      : arf_abs_bound_lt_2exp_si(middle) - arf_abs_bound_lt_2exp_si(radius);
    slong prec = ROOT_BITS + FLINT_MAX(depth, 0);
    bool settled = expr_taylor_model(model, s->function, middle, radius, MODEL_TERMS, prec);
    arb_add_error_arf(h, radius);
    arb_poly_evaluate(value, model, h, prec);
    if (settled && arb_contains_zero(value)) {
        arb_add_arf(h, h, middle, ARF_PREC_EXACT);
        expr_series(model, s->function, h, 2, prec);
        arb_poly_get_coeff_arb(value, model, 1);
        settled = !arb_contains_zero(value);
        arb_set_arf(h, middle);
        arb_add_arf(h, h, radius, ARF_PREC_EXACT);
        expr_ball(value, s->function, h, prec);
        settled &= !arb_contains_zero(value);
        if (settled && arb_sgn_nonzero(value) != s->sign) {
            s->chart->signs[s->chart->roots.count] = s->sign;
            APPEND(s->chart->roots.items, s->chart->roots.count, named_root(s, middle, radius));
            s->sign = -s->sign;
        }
    }
    settled = settled && arb_sgn_nonzero(value) == s->sign;
    arb_poly_clear(model);
    arb_clear(h);
    arb_clear(value);
    return settled;
}

/* Leaves `left` where it gave up, if it did. */
static bool sweep(search *s, arf_t left, const arf_t right)
{
    arf_t radius, room, middle;
    arf_init(radius);
    arf_init(room);
    arf_init(middle);
    arf_one(radius);
    for (int steps = 0, failures = 0;
         steps < LIMIT_ROOT_INTERVALS && failures < 1200 && arf_cmp(left, right) < 0 &&
         s->chart->roots.count < LIMIT_PIECES;
         steps++) {
        arf_sub(room, right, left, ARF_PREC_EXACT, ARF_RND_DOWN);
        arf_mul_2exp_si(room, room, -1);
        arf_min(radius, radius, room);
        arf_add(middle, left, radius, ARF_PREC_EXACT, ARF_RND_DOWN);
        bool settled = settle_interval(s, middle, radius);
        if (settled)
            arf_add(left, middle, radius, ARF_PREC_EXACT, ARF_RND_DOWN);
        failures += settled ? -(failures > 0) : 1;
        arf_mul_2exp_si(radius, radius, settled ? 1 : -1);
        arf_set_round(radius, radius, 30, ARF_RND_DOWN);
    }
    bool done = arf_cmp(left, right) >= 0;
    arf_clear(radius);
    arf_clear(room);
    arf_clear(middle);
    return done;
}

/* Lowers *first to the point, if that lies past `low` and is exactly a zero of the function. */
static void offer_zero(const search *s, const expr *point, const expr *low, const expr **first)
{
    if (point && scalar_less(s->pool, low, point) &&
        (!*first || scalar_less(s->pool, point, *first)) &&
        scalar_is_zero(s->pool, expr_substitute(s->pool, s->function, point, NULL)))
        *first = point;
}

/* A function that is written in x - c often touches zero at c. */
static void offer_centres(const search *s, const expr *e, const expr *low, const expr **first)
{
    polynomial p;
    if (!e || !e->has_x || e->kind == EXPR_X)
        return;
    if (!expr_polynomial(s->pool, e, NULL, &p)) {
        offer_centres(s, e->left, low, first);
        offer_centres(s, e->right, low, first);
    } else if (p.degree == 1) {
        const expr *ratio = expr_div(s->pool, p.coefficients[0], p.coefficients[1]);
        offer_zero(s, expr_neg(s->pool, ratio), low, first);
    }
}

/* A zero where e is flat stops the sweep. If it has a name, the search can go on past it. */
static const expr *flat_zero(const search *s, const arf_t stop, const expr *low, const expr *high)
{
    const expr *first = high;
    offer_zero(s, exact_zero_near(s->pool, s->function, arf_get_d(stop, ARF_RND_NEAR)), low,
               &first);
    if (first == high && s->function->size <= LONGEST_TO_NAME)
        offer_centres(s, s->function, low, &first);
    return first != high && s->chart->roots.count < LIMIT_PIECES ? first : NULL;
}

/* Appends the zeros between `low` and `high`, stepping over at most `touches` flat ones. */
static void search_between(search *s, const expr *low, const expr *high, int touches)
{
    expr_pool *pool = s->pool;
    expr_list *roots = &s->chart->roots;
    place at = pool->at;
    int known = roots->count;
    const expr *flat = NULL;
    arf_t left, right;
    arf_init(left);
    arf_init(right);
    signum first_sign = sign_near_end(pool, s->function, low, high, 1, left);
    signum last_sign = sign_near_end(pool, s->function, low, high, -1, right);
    s->sign = sign_is_positive(first_sign) - sign_is_negative(first_sign);
    if (!sign_is_known(first_sign) || (!sign_is_known(last_sign) && high)) {
        fail(&pool->failure, at, "could not decide the sign of this near x = %.10g",
             expr_users_x(pool, expr_approximate(!sign_is_known(first_sign) ? low : high)));
    } else if (!sign_is_known(last_sign)) {
        fail(&pool->failure, at,
             "this may change sign again and again as x %s; only finitely many kinks and "
             "poles can be handled, so confine it with a factor such as I(%s)",
             pool->is_mirrored ? "falls" : "grows", pool->is_mirrored ? "x >= -100" : "x <= 100");
    } else if (s->sign != 0 && !sweep(s, left, right)) {
        flat = touches > 0 ? flat_zero(s, left, low, high) : NULL;
        if (!flat)
            fail(&pool->failure, at,
                 "could not isolate the zeros of this near x = %.10g: it may touch zero without "
                 "crossing, or have more than %d zeros",
                 expr_users_x(pool, arf_get_d(left, ARF_RND_NEAR)), LIMIT_PIECES);
    } else if (!sign_is(last_sign, s->sign)) {
        fail(&pool->failure, at, "could not account for every zero of this %s x = %.10g",
             expr_users_way(pool, -1), expr_users_x(pool, arf_get_d(right, ARF_RND_NEAR)));
    }
    arf_clear(left);
    arf_clear(right);
    if (!flat)
        return;
    roots->count = known;
    search_between(s, low, flat, 0);
    if (roots->count == LIMIT_PIECES)
        fail(&pool->failure, at, "this has more than the limit of %d zeros", LIMIT_PIECES);
    if (pool->failure.failed)
        return;
    s->chart->signs[roots->count] = s->sign;
    APPEND(roots->items, roots->count, flat);
    search_between(s, flat, high, touches - 1);
}

bool roots_of_function(expr_pool *pool, const expr *e, const expr *low, const expr *high,
                       sign_chart *chart)
{
    *chart = (sign_chart){.signs = memory_zeroed(LIMIT_PIECES + 1, sizeof(int))};
    search s = {pool, e, chart, 0};
    search_between(&s, low, high, LIMIT_FLAT_ZEROS);
    chart->signs[chart->roots.count] = s.sign;
    return !pool->failure.failed;
}
