#include "lower/table_ends.h"

#include "algebra/ball.h"
#include "algebra/scalar.h"
#include "base/memory.h"
#include "lower/panel.h"
#include "reduce/trend.h"

enum { NEAR_TERMS = 6, FAR_TERMS = 5, END_BITS = 128, NEAREST_EXPONENT = 48 };

static bool is_exponential(const growth *g)
{
    return (g->part_count == 0 || (g->part_count == 1 && expr_is(g->parts[0].stretch, 1))) &&
           expr_is_count(g->power, LIMIT_DEGREE) && expr_is(g->logs, 0);
}

/* log|coefficient * g(x)|. */
static double log_size(double coefficient_log, const growth *g, double x)
{
    arb_t value;
    arb_init(value);
    arb_set_d(value, x);
    growth_value(value, g, value, END_BITS);
    arb_log(value, value, END_BITS);
    double size = arb_is_finite(value) ? arf_get_d(arb_midref(value), ARF_RND_NEAR) : NAN;
    arb_clear(value);
    return coefficient_log + size;
}

static double log_of(const expr *constant)
{
    arb_t value;
    arb_init(value);
    expr_ball(value, constant, NULL, END_BITS);
    arb_abs(value, value);
    arb_log(value, value, END_BITS);
    double result = arf_get_d(arb_midref(value), ARF_RND_NEAR);
    arb_clear(value);
    return result;
}

/* The rest must be small beside the terms, and the terms must not cancel. */
static bool is_accurate(const asymptotic *a, double x, double floor)
{
    double sum = 0, size = 0, first = -INFINITY;
    for (int i = 0; i < a->count; i++) {
        const asymptotic_term *t = &a->terms[i];
        double own = log_size(log_of(t->coefficient), &t->growth, x);
        first = i == 0 ? own : first;
        size += exp(own - first);
        double phase = expr_approximate(t->frequency) * x;
        sum += exp(own - first) * copysign(1, expr_approximate(t->coefficient)) *
               (t->sine ? sin(phase) : cos(phase));
    }
    double rest = a->has_rest
                      ? log_size((mag_get_d_log2_approx(&a->rest_size) + 1) * M_LN2, &a->rest, x)
                      : -INFINITY;
    return size <= 20 * fabs(sum) &&
           (rest <= log(floor) || rest <= first + log(0.1 * PANEL_ACCURACY * fabs(sum)));
}

/* The least C with rest <= C g from `from` on, or NULL if that cannot be shown. */
static const expr *rest_against(expander *x, const asymptotic *a, const growth *g, const arb_t from)
{
    arb_t ratio;
    arf_t size;
    arb_init(ratio);
    arf_init(size);
    bool falls = growth_ratio_falls(x->pool, ratio, &a->rest, g, from);
    arf_set_mag(size, &a->rest_size);
    arb_mul_arf(ratio, ratio, size, END_BITS);
    arb_get_abs_ubound_arf(size, ratio, 20);
    if (arf_cmpabs_2exp_si(size, -1000) < 0)
        arf_set_si_2exp_si(size, 1, -1000);
    const expr *factor = falls ? expr_dyadic(x->pool, size) : NULL;
    arb_clear(ratio);
    arf_clear(size);
    return factor;
}

/* coefficient * X^power log(X)^logs, where X is `base`, or 1/base if `inverted`. */
static form power_form(expr_pool *pool, const expr *coefficient, const growth *g, const expr *base,
                       bool inverted)
{
    const expr *zero = expr_integer(pool, 0);
    int logs = (int)*fmpq_numref(g->logs->number);
    if (logs == 0 && expr_is(g->power, 0))
        return (form){FORM_POLYNOMIAL, coefficient, zero, zero, NULL, zero, 0};
    return (form){
        FORM_POWER, inverted && logs % 2 ? expr_neg(pool, coefficient) : coefficient,    zero, zero,
        base,       inverted ? expr_simplify(pool, expr_neg(pool, g->power)) : g->power, logs};
}

/* A whole power needs no kernel at run time. */
static form as_polynomial(expr_pool *pool, form power)
{
    if (power.kind == FORM_POWER)
        power.factor = expr_mul(pool, power.factor, expr_pow(pool, power.base, power.exponent));
    power.kind = FORM_POLYNOMIAL;
    return power;
}

double add_singular_end(builder_state *b, const expr *f, zone interval, int side, double floor)
{
    expr_pool *pool = b->pool;
    approach toward = {side > 0 ? interval.low : interval.high, side};
    expander x;
    asymptotic a;
    bool found = false;
    expander_init(&x, pool, NEAR_TERMS);
    expander_fit(&x, interval.low, interval.high);
    while (!found && expand_integrable(&x, &a, f, toward)) {
        double from = arf_get_d(arb_midref(x.from), ARF_RND_NEAR);
        found = is_accurate(&a, from, floor) || from >= ldexp(1, NEAREST_EXPONENT);
        if (!found && !expander_advance(&x))
            break;
    }
    const expr *error = found && a.has_rest ? rest_against(&x, &a, &a.rest, x.from) : NULL;
    double width = 1 / arf_get_d(arb_midref(x.from), ARF_RND_NEAR);
    expander_clear(&x);
    if (!found) {
        fail(&pool->failure, f->at, "could not bound this near x = %.10g",
             expr_users_x(pool, expr_approximate(toward.point)));
        return width;
    }
    const expr *inner = expr_add(pool, toward.point, expr_double(pool, side * width));
    const expr *base =
        expr_mul(pool, expr_integer(pool, side), expr_sub(pool, expr_x(pool), toward.point));
    zone within = side > 0 ? (zone){interval.low, inner} : (zone){inner, interval.high};
    if (side < 0 && b->cell->high.count > 0 &&
        scalar_equal(pool, b->cell->high.items[0].at, interval.high))
        within.high = NULL; /* the cell itself says whether its end belongs to it */
    for (int i = 0; i < a.count + a.has_rest; i++) {
        form term = i < a.count
                        ? power_form(pool, a.terms[i].coefficient, &a.terms[i].growth, base, true)
                        : power_form(pool, error, &a.rest, base, true);
        if (side > 0 && term.logs == 0 && expr_is_count(term.exponent, PANEL_DEGREE))
            term = as_polynomial(pool, term);
        add_form(b, &term, within, i == a.count);
    }
    return width;
}

static bool grows(expr_pool *pool, const growth *g)
{
    return growth_sign(pool, g) > 0;
}

/* It is still far from nothing where a table must end, as exp(-sqrt(log(x))) is. */
static bool lingers(expr_pool *pool, const growth *g)
{
    growth inverse = growth_of(pool, -1, 0);
    return growth_compare(pool, g, &inverse) > 0;
}

static bool suits_the_far_end(expr_pool *pool, const asymptotic_term *t)
{
    bool is_closed = asymptotic_is_power_log(t) || is_exponential(&t->growth);
    return is_closed || (asymptotic_is_steady(t) && lingers(pool, &t->growth));
}

/* A bump such as exp(-(x - 7)^2) is tiny long before it is over. */
static bool is_past_its_peak(expander *x, const asymptotic *a)
{
    growth one = growth_of(x->pool, 0, 0);
    return !a->has_rest || !growth_beats_powers(&a->rest) || grows(x->pool, &a->rest) ||
           rest_against(x, a, &one, x->from);
}

bool far_end_init(far_end *e, builder_state *b, const expr *f)
{
    expander *x = &e->expander;
    asymptotic *a = &e->expansion;
    expander_init(x, b->pool, b->options.tabulate_all ? ASYMPTOTIC_TERMS / 2 : FAR_TERMS);
    bool found = false;
    while (!found && expand_somewhere(x, a, f, AT_INFINITY)) {
        e->has_waves = false;
        for (int i = 0; i < a->count; i++)
            e->has_waves |=
                !asymptotic_is_steady(&a->terms[i]) && !suits_the_far_end(b->pool, &a->terms[i]);
        asymptotic_keep(x, a, suits_the_far_end);
        found = x->status == EXPANSION_FINE && is_past_its_peak(x, a);
        if (!found && !expander_advance(x))
            break;
    }
    e->at = f->at;
    e->from = arf_get_d(arb_midref(x->from), ARF_RND_NEAR);
    if (!found)
        return refuse_growth(b->pool, x->at.line ? x->at : f->at);
    e->opaque = a->has_rest && a->rest.part_count > 0 && grows(b->pool, &a->rest);
    for (int i = 0; i < a->count; i++)
        e->opaque |= !asymptotic_is_power_log(&a->terms[i]) && !is_exponential(&a->terms[i].growth);
    return true;
}

void far_end_clear(far_end *e)
{
    expander_clear(&e->expander);
}

bool far_end_suffices(const far_end *e, double x, double floor)
{
    return x >= e->from && !e->opaque && is_accurate(&e->expansion, x, floor);
}

static bool add_envelope_term(builder_state *b, const growth *g, const expr *coefficient)
{
    tg_envelope_term term = {.coefficient = TG_NONE};
    bool fits = add_growth(b, g, &term.growth) &&
                (coefficient->has_param || tg_is_finite(lower_constant(b->pool, coefficient)));
    if (fits) {
        term.coefficient = add_number(b, coefficient);
        APPEND(b->out->envelopes, b->out->envelope_count, term);
    }
    return fits;
}

static bool add_bounded_term(builder_state *b, const growth *g, const expr *size)
{
    return size && tg_is_finite(lower_constant(b->pool, size)) &&
           add_envelope_term(b, g, error_of_size(b, size));
}

void add_envelope(builder_state *b, far_end *e, tg_table *table)
{
    const asymptotic *a = &e->expansion;
    expander *x = &e->expander;
    growth one = growth_of(b->pool, 0, 0);
    bool fits = true;
    table->envelope = b->out->envelope_count;
    table->envelope_from = e->from;
    for (int i = 0; i < a->count && fits; i++) {
        const asymptotic_term *t = &a->terms[i];
        fits = (asymptotic_is_steady(t) ? add_envelope_term : add_bounded_term)(b, &t->growth,
                                                                                t->coefficient);
    }
    if (fits && a->has_rest)
        fits = add_bounded_term(b, &a->rest, rest_against(x, a, &a->rest, x->from)) ||
               add_bounded_term(b, &one, rest_against(x, a, &one, x->from));
    if (!fits)
        b->out->envelope_count = table->envelope;
    table->envelope_count = b->out->envelope_count - table->envelope;
    if (!fits && e->opaque)
        refuse_growth(b->pool, e->at);
}

/* The coefficient's size joins the exponent, since exp(1000 - x) has no room in a double. */
static form exponential_form(expr_pool *pool, const asymptotic_term *t)
{
    const growth *g = &t->growth;
    const expr *x = expr_x(pool), *zero = expr_integer(pool, 0);
    const expr *offset = expr_double(pool, g->part_count && fabs(log_of(t->coefficient)) > 50
                                               ? round(log_of(t->coefficient))
                                               : 0);
    const expr *rest =
        expr_mul(pool, t->coefficient, expr_call(pool, EXPR_EXP, expr_neg(pool, offset)));
    form_kind kind = t->sine                                     ? FORM_EXP_SIN
                     : g->part_count || !asymptotic_is_steady(t) ? FORM_EXP_COS
                                                                 : FORM_POLYNOMIAL;
    return (form){kind,
                  expr_mul(pool, rest, expr_pow(pool, x, g->power)),
                  g->part_count ? expr_add(pool, offset, expr_mul(pool, g->parts[0].rate, x))
                                : zero,
                  expr_mul(pool, t->frequency, x),
                  NULL,
                  zero,
                  0};
}

/* Bounds a rest that has an exponential factor and falls, by a plainer function that falls half as
 * fast at x: exp(-k (x' - x)), or (x'/x)^-k. Failing that, by a constant. */
static bool bound_falling_rest(far_end *e, const expr *x, const arb_t from, form *bound)
{
    expr_pool *pool = e->expander.pool;
    const asymptotic *a = &e->expansion;
    double at = expr_approximate(x);
    double slope = (log_size(0, &a->rest, at) - log_size(0, &a->rest, at * 1.001)) / 0.001;
    bool is_steep = scalar_demand_order(pool, a->rest.parts[0].stretch, expr_integer(pool, 1)) >= 0;
    const expr *zero = expr_integer(pool, 0);
    for (double k = fmin(slope, is_steep ? 200 : 30) / 2;; k = k > 1 ? k / 4 : 0) {
        growth g = growth_of(pool, 0, 0);
        const expr *rate = expr_double(pool, k > 0 ? -(float)(is_steep ? k / at : k) : 0);
        if (is_steep && k > 0)
            g.parts[g.part_count++] = (growth_part){rate, expr_integer(pool, 1)};
        else
            g.power = rate;
        const expr *size = rest_against(&e->expander, a, &g, from);
        if (size && g.part_count)
            *bound = exponential_form(pool, &(asymptotic_term){g, size, zero, false});
        else if (size)
            *bound = (form){FORM_POWER,
                            expr_mul(pool, size, expr_pow(pool, x, rate)),
                            zero,
                            zero,
                            expr_div(pool, expr_x(pool), x),
                            rate,
                            0};
        if (size || !(k > 0))
            return size != NULL;
    }
}

static void add_far_rest(builder_state *b, far_end *e, const expr *x)
{
    expr_pool *pool = b->pool;
    const asymptotic *a = &e->expansion;
    arb_t from;
    form bound;
    bool found;
    arb_init(from);
    arb_set_d(from, fmax(e->from, expr_approximate(x) * (1 - 1e-14)));
    if (a->rest.part_count > 0) {
        found = bound_falling_rest(e, x, from, &bound);
    } else {
        growth g = a->rest;
        g.logs = expr_double(pool, fmax(0, ceil(expr_approximate(g.logs))));
        const expr *size = rest_against(&e->expander, a, &g, from);
        found = size && expr_is_count(g.logs, LIMIT_LOG_POWER);
        if (found)
            bound = power_form(pool, size, &g, expr_x(pool), false);
    }
    if (found)
        add_form(b, &bound, (zone){x, NULL}, true);
    else
        refuse_growth(pool, e->at);
    arb_clear(from);
}

void add_far_end(builder_state *b, far_end *e, const expr *x)
{
    expr_pool *pool = b->pool;
    const asymptotic *a = &e->expansion;
    for (int i = 0; i < a->count; i++) {
        const asymptotic_term *t = &a->terms[i];
        form f = is_exponential(&t->growth)
                     ? exponential_form(pool, t)
                     : power_form(pool, t->coefficient, &t->growth, expr_x(pool), false);
        add_form(b, &f, (zone){x, NULL}, false);
    }
    if (a->has_rest)
        add_far_rest(b, e, x);
}
