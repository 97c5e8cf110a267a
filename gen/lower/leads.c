/* A function without params has the exact trend that `explain` prints and the checker uses. One
 * with params has a lead for each of its closed forms. */
#include "lower/leads.h"

#include "algebra/expand.h"
#include "algebra/scalar.h"
#include "base/memory.h"
#include "lower/fits.h"
#include "reduce/antiderivative.h"
#include "reduce/trend.h"

#include <stdlib.h>

enum { WAVE_TERMS = 6 };

typedef struct {
    builder_state *b;
    expr_pool *pool;
    int row;
    tg_end end;
    const expr *gate; /* an indicator times a scale, for each lead that is added */
    lead_list leads;
} finder;

static const expr *gated(finder *f, const expr *condition, const expr *value)
{
    return expr_mul(f->pool, expr_mul(f->pool, f->gate, condition), value);
}

/* Nothing that is certain to be slower than the mass row matters. */
static bool is_negligible(finder *f, const growth *g)
{
    int floor = f->end == TG_FAR_SIDE ? 0 : -f->b->r->order;
    signum rate = growth_beats_powers(g) ? scalar_sign(f->pool, g->parts[0].rate) : sign_of(0);
    return sign_is_negative(rate) || (sign_is_zero(rate) && g->part_count <= 1 &&
                                      scalar_less(f->pool, g->power, expr_integer(f->pool, floor)));
}

static void add_lead(finder *f, lead own, const expr *condition)
{
    const expr *zero = expr_integer(f->pool, 0);
    own.value = own.value ? gated(f, condition, own.value) : zero;
    own.swing = own.swing ? gated(f, condition, own.swing) : zero;
    if (!(expr_is(own.value, 0) && expr_is(own.swing, 0)) && !is_negligible(f, &own.growth))
        APPEND(f->leads.items, f->leads.count, own);
}

static const expr *one(finder *f)
{
    return expr_integer(f->pool, 1);
}

static const expr *is_nonzero_formula(finder *f, const expr *e)
{
    const expr *is_zero = is_zero_formula(f->pool, e);
    return is_zero->has_param ? expr_call(f->pool, EXPR_POSITIVE, expr_call(f->pool, EXPR_ABS, e))
                              : expr_sub(f->pool, one(f), is_zero);
}

static const expr *linear_rate(finder *f, const growth *g)
{
    for (int i = 0; i < g->part_count; i++)
        if (expr_is(g->parts[i].stretch, 1))
            return g->parts[i].rate;
    return expr_integer(f->pool, 0);
}

static const expr *from_threshold(finder *f, const growth *g, const expr *coefficient)
{
    if (f->end == TG_NEAR_SIDE)
        return coefficient;
    const expr *exponent = expr_mul(f->pool, linear_rate(f, g), f->b->r->threshold);
    return expr_simplify(f->pool,
                         expr_mul(f->pool, coefficient, expr_call(f->pool, EXPR_EXP, exponent)));
}

/* A wave counts as the steady function whose integral is as large as its own. */
static void add_wave(finder *f, growth g, const expr *size, const expr *frequency)
{
    expr_pool *pool = f->pool;
    int order = f->b->r->order;
    const expr *rate = linear_rate(f, &g), *waves = is_nonzero_formula(f, frequency);
    const expr *squared =
        expr_add(pool, expr_mul(pool, rate, rate), expr_mul(pool, frequency, frequency));
    const expr *slowed =
        expr_mul(pool, size, expr_pow(pool, squared, expr_fraction(pool, -order, 2)));
    if (expr_is(waves, 0))
        return;
    if (g.part_count > !expr_is(rate, 0)) {
        add_lead(f, (lead){.growth = g, .swing = size}, waves);
        return;
    }
    add_lead(f,
             (lead){.growth = g,
                    .swing = expr_mul(pool, slowed, expr_pow_si(pool, rate, order)),
                    .crests = true},
             expr_mul(pool, waves, is_nonzero_formula(f, rate)));
    g.part_count = 0;
    for (int i = 0; i < order; i++) {
        slowed = expr_mul(pool, slowed, g.power);
        g.power = expr_simplify(pool, expr_sub(pool, g.power, one(f)));
    }
    add_lead(f, (lead){.growth = g, .swing = slowed, .crests = true},
             expr_mul(pool, waves, is_zero_formula(pool, rate)));
}

static void add_expansion(finder *f, const expr *g)
{
    expander x;
    asymptotic a;
    expander_init(&x, f->pool, WAVE_TERMS);
    bool found = expand_somewhere(&x, &a, g, AT_INFINITY);
    expander_clear(&x);
    for (int i = 0; found && i < a.count; i++) {
        const asymptotic_term *t = &a.terms[i];
        const expr *size = from_threshold(f, &t->growth, t->coefficient);
        if (asymptotic_is_steady(t))
            add_lead(f, (lead){.growth = t->growth, .value = size}, one(f));
        else
            add_wave(f, t->growth, size, t->frequency);
    }
    if (found && a.has_rest)
        add_lead(f,
                 (lead){.growth = a.rest,
                        .swing = expr_double(f->pool, fmin(mag_get_d(&a.rest_size), 1e300))},
                 one(f));
}

/* False if the function has no expansion there. */
static bool add_exact_trend(finder *f, const expr *g)
{
    const expr **values = memory_zeroed((size_t)f->row + 1, sizeof(const expr *));
    values[f->row] = g;
    trend t = trend_of(f->b->r, &(row_piece){.values = values}, f->row,
                       f->end == TG_FAR_SIDE ? END_FAR : END_NEAR);
    free(values);
    if (f->pool->failure.failed) {
        f->pool->failure = (failure){0};
        return false;
    }
    if (t.negligible)
        return true;
    if (t.lead)
        add_lead(f,
                 (lead){.growth = t.growth,
                        .value = from_threshold(f, &t.growth, t.lead),
                        .is_last = true},
                 one(f));
    else if (f->end == TG_FAR_SIDE)
        add_expansion(f, g);
    else
        add_lead(f, (lead){.growth = t.growth, .swing = one(f)}, one(f));
    return true;
}

/* What cancels must do so first, or x/x would be 0/0. */
static const expr *at_threshold(finder *f, const expr *e)
{
    return expr_substitute(f->pool, expr_simplify(f->pool, e), f->b->r->threshold, NULL);
}

static void add_far_form(finder *f, const form *own)
{
    expr_pool *pool = f->pool;
    bool is_power = own->kind == FORM_POWER;
    polynomial p = {0, {own->factor}};
    expr_polynomial(pool, own->factor, is_power ? linear_zero(pool, own->base) : NULL, &p);
    const expr *rate = linear_slope(pool, own->growth), *frequency = linear_slope(pool, own->phase);
    const expr *size =
        is_power ? expr_pow(pool, linear_slope(pool, own->base), own->exponent)
                 : expr_call(pool, EXPR_EXP, expr_simplify(pool, at_threshold(f, own->growth)));
    const expr *steady = expr_call(pool, own->kind == FORM_EXP_SIN ? EXPR_SIN : EXPR_COS,
                                   at_threshold(f, own->phase));
    for (int n = 0; n <= p.degree; n++) {
        growth g = growth_of(pool, n, own->logs);
        const expr *c = expr_mul(pool, p.coefficients[n], size);
        g.power = expr_simplify(pool, expr_add(pool, g.power, own->exponent));
        if (!expr_is(rate, 0))
            g.parts[g.part_count++] = (growth_part){rate, one(f)};
        add_lead(f, (lead){.growth = g, .value = expr_mul(pool, c, steady), .is_last = is_power},
                 is_zero_formula(pool, frequency));
        add_wave(f, g, c, frequency);
    }
}

static void add_near_value(finder *f, const expr *g, const expr *condition)
{
    int order = f->b->r->order;
    if (!expr_is(condition, 0))
        add_lead(f,
                 (lead){.growth = growth_of(f->pool, -order, 0),
                        .value = expr_mul(f->pool, integrated_power(f->pool, 0, order),
                                          at_threshold(f, g))},
                 condition);
}

static void add_near_form(finder *f, const form *own)
{
    expr_pool *pool = f->pool;
    if (own->kind != FORM_POWER) {
        add_near_value(f, form_function(pool, own), one(f));
        return;
    }
    const expr *zero = linear_zero(pool, own->base);
    const expr *distance = expr_simplify(pool, expr_sub(pool, f->b->r->threshold, zero));
    polynomial p = {0, {own->factor}};
    expr_polynomial(pool, own->factor, zero, &p);
    add_near_value(f, form_function(pool, own), is_nonzero_formula(f, distance));
    for (int n = 0; n <= p.degree; n++) {
        const expr *power = expr_add(pool, own->exponent, expr_integer(pool, n));
        const expr *c = expr_mul(pool, p.coefficients[n],
                                 expr_pow(pool, linear_slope(pool, own->base), own->exponent));
        for (int i = 0; i < f->b->r->order; i++)
            c = expr_div(pool, c, power = expr_add(pool, power, one(f)));
        growth g = growth_of(pool, 0, own->logs);
        g.power = expr_simplify(pool, expr_neg(pool, power));
        add_lead(
            f, (lead){.growth = g, .value = own->logs % 2 ? expr_neg(pool, c) : c, .is_last = true},
            is_zero_formula(pool, distance));
    }
}

/* False unless the function is a scale in the params times one that has none, and an expansion. */
static bool add_if_exact(finder *f, const expr *g)
{
    const expr *rest, *outer = f->gate, *scale = take_scale(f->pool, g, &rest);
    polynomial p;
    if (rest->has_param || expr_polynomial(f->pool, rest, NULL, &p) ||
        (f->end == TG_NEAR_SIDE && f->b->r->threshold->has_param))
        return false;
    f->gate = expr_mul(f->pool, outer, scale);
    bool added = add_exact_trend(f, rest);
    f->gate = outer;
    return added;
}

static void add_function(finder *f, const expr *g)
{
    if (add_if_exact(f, g))
        return;
    form_list forms = {0};
    expr_list terms = expr_operands(closed_forms(f->pool, g, &forms), EXPR_ADD);
    for (int i = 0; i < forms.count; i++)
        (f->end == TG_FAR_SIDE ? add_far_form : add_near_form)(f, &forms.items[i]);
    for (int i = 0; i < terms.count; i++) {
        if (expr_is(terms.items[i], 0) || add_if_exact(f, terms.items[i]))
            continue;
        if (f->end == TG_NEAR_SIDE)
            add_near_value(f, terms.items[i], one(f));
        else
            refuse_growth(f->pool, terms.items[i]->at);
    }
    free(forms.items);
    free(terms.items);
}

/* Far out every cell without an end is on, so those with the same condition cancel exactly. */
static void add_far_cells(finder *f, const cell_list *cells)
{
    bool *taken = memory_zeroed((size_t)cells->count, sizeof(bool));
    for (int i = 0; i < cells->count && !f->pool->failure.failed; i++) {
        const expr *sum = expr_integer(f->pool, 0);
        f->gate = cells->items[i].enabled;
        for (int k = i; k < cells->count && cells->items[i].high.count == 0; k++)
            if (!taken[k] && cells->items[k].high.count == 0 &&
                expr_same(cells->items[k].enabled, f->gate)) {
                sum = expr_add(f->pool, sum, cells->items[k].value);
                taken[k] = true;
            }
        add_function(f, sum);
    }
    free(taken);
}

/* Whether the cell holds the lengths just past 0. */
static const expr *near_gate(finder *f, const cell *c)
{
    bool is_certain = expr_is(c->enabled, 1);
    for (int i = 0; i < c->low.count + c->high.count; i++) {
        bool is_low = i < c->low.count;
        signum past = scalar_compare(
            f->pool, is_low ? c->low.items[i].at : c->high.items[i - c->low.count].at,
            f->b->r->threshold);
        if (is_low ? sign_is_positive(past) : sign_is_nonpositive(past))
            return expr_integer(f->pool, 0);
        is_certain &= is_low ? sign_is_nonpositive(past) : sign_is_positive(past);
    }
    return is_certain ? one(f)
                      : expr_call(f->pool, EXPR_POSITIVE,
                                  symbol_for(f->b, SYMBOL_AT_THRESHOLD, add_span(f->b, c), 0));
}

static lead_list direct_leads(builder_state *b, const row *w, int row_index, tg_end end)
{
    finder f = {b, b->pool, row_index, end, NULL, {0}};
    b->pool->at = w->at;
    if (end == TG_FAR_SIDE) {
        add_far_cells(&f, &w->cells);
        return f.leads;
    }
    for (int i = 0; i < w->cells.count && !b->pool->failure.failed; i++) {
        const cell *c = &w->cells.items[i];
        f.gate = expr_is(c->value, 0) || cell_is_point(b->pool, c) ? expr_integer(b->pool, 0)
                                                                   : near_gate(&f, c);
        if (!expr_is(f.gate, 0))
            add_function(&f, c->value);
    }
    if (w->point) {
        cell c = cell_from(b->pool, b->r->threshold);
        int power = density_power(b->r, w);
        cell_restrict(&b->r->splitter, &c, (edge){w->point, true}, true);
        c.enabled = w->enabled;
        f.gate = near_gate(&f, &c);
        add_lead(&f,
                 (lead){.growth = growth_of(b->pool, -power, 0),
                        .value = integrated_power(b->pool, 0, power)},
                 expr_integer(b->pool, density_sign(w)));
    }
    return f.leads;
}

lead_list leads_of(builder_state *b, int row_index, tg_end end)
{
    row direct = b->r->rows[row_index];
    const cell_list all = direct.cells;
    direct.cells = (cell_list){0};
    for (int i = 0; i < all.count; i++) {
        cell own = part_for_fitting(b, &all.items[i]).direct;
        if (!expr_is(own.enabled, 0))
            APPEND(direct.cells.items, direct.cells.count, own);
    }
    lead_list leads = direct_leads(b, &direct, row_index, end);
    add_fitted_leads(b, row_index, end, &leads);
    free(direct.cells.items);
    return leads;
}
