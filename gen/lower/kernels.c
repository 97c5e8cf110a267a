/* Exponentials, waves, powers and logarithms, written about the start of their span. */
#include "lower/builder.h"

#include "algebra/ball.h"
#include "algebra/scalar.h"
#include "base/memory.h"
#include "reduce/antiderivative.h"

#include <stdlib.h>

#define LARGEST_FOLDED_LOG 200.0
#define LARGEST_CARRIED 1e200

typedef struct {
    const expr *re, *im, *log_size;
} kernel_size;

static const expr *scaled(builder_state *b, const expr *e, bool as_error)
{
    e = b->factor ? expr_mul(b->pool, b->factor, e) : e;
    return as_error ? error_of_size(b, e) : e;
}

/* Where no param has a say, adds the Taylor polynomial at the end of the cell, from the exact
 * antiderivatives. Returns false if that is left to the runtime. */
static bool carry_on_exactly(builder_state *b, const expr *g, const cell *c, bool as_error)
{
    expr_pool *pool = b->pool;
    int order = b->r->order;
    if (c->high.count == 0 || order == 0)
        return true;
    if (g->has_param || !fixed_width(b, c) || c->low.items[0].at->has_param)
        return false;
    integration_range range = {c->low.items[0].at, c->high.items[0].at, fixed_width(b, c)};
    const expr *taylor[LIMIT_ORDER];
    expr_list nonzero = {0};
    bool fits = !pool->failure.failed, was_fine = fits;
    for (int k = 0; k < order && fits; k++) {
        antiderivative a = antiderivative_of(pool, g, order - k, range, &nonzero);
        taylor[k] = a.value;
        tg_number n = lower_constant(pool, taylor[k]);
        fits = expr_is(a.rest, 0) && fabs(n.value) + n.error < LARGEST_CARRIED &&
               !pool->failure.failed;
    }
    free(nonzero.items);
    if (was_fine && !fits)
        pool->failure = (failure){0};
    for (int k = 0; k < order && fits; k++)
        add_term(b, add_span_after(b, c), k, scaled(b, taylor[k], as_error));
    return fits;
}

static void add_kernel(builder_state *b, tg_kernel_term term, kernel_size size, part_note note)
{
    expr_pool *pool = b->pool;
    lowered *l = b->out;
    if (expr_is(size.re, 0) && expr_is(size.im, 0))
        return;
    if (!size.log_size->has_param && fabs(expr_approximate(size.log_size)) < LARGEST_FOLDED_LOG) {
        const expr *factor = expr_call(pool, EXPR_EXP, size.log_size);
        size = (kernel_size){expr_mul(pool, factor, size.re), expr_mul(pool, factor, size.im),
                             expr_integer(pool, 0)};
    }
    const expr *numbers[] = {scaled(b, size.re, note.is_error), scaled(b, size.im, note.is_error),
                             size.log_size};
    int at = l->kernel_count;
    term.row = b->row;
    term.size = add_numbers(b, numbers, 3);
    APPEND(l->kernel_notes, at, note);
    APPEND(l->kernels, l->kernel_count, term);
}

/* A linear function of x at the start of a cell. */
static const expr *at_start(builder_state *b, const expr *line, const cell *c, const expr *origin)
{
    expr_pool *pool = b->pool;
    const expr *value = expr_simplify(pool, expr_substitute(pool, line, origin, NULL));
    const expr *slope = linear_slope(pool, line);
    return expr_is(slope, 0)
               ? value
               : expr_add(pool, value, expr_mul(pool, slope, start_past(b, c, origin)));
}

static void add_exponential(builder_state *b, const form *f, const cell *c, bool as_error)
{
    expr_pool *pool = b->pool;
    polynomial p = {0, {f->factor}};
    part_note note = {form_function(pool, f), as_error};
    const expr *origin = expand_at_start(b, f->factor, c, &p);
    const expr *rates[] = {linear_slope(pool, f->growth), linear_slope(pool, f->phase)};
    const expr *phase = at_start(b, f->phase, c, origin),
               *log_size = at_start(b, f->growth, c, origin);
    const expr *cosine = expr_call(pool, EXPR_COS, phase), *sine = expr_call(pool, EXPR_SIN, phase);
    bool is_sine = f->kind == FORM_EXP_SIN;
    if (!rates[0]->has_param)
        b->top_rate = fmax(b->top_rate, expr_approximate(rates[0]));
    note_snap(b, rates[0]);
    note_snap(b, rates[1]);
    tg_kernel_term term = {
        .span = add_span(b, c), .rate = add_numbers(b, rates, 2), .zero = TG_NONE};
    term.continues = !carry_on_exactly(b, note.function, c, as_error);
    for (term.order = 0; term.order <= p.degree; term.order++) {
        const expr *own =
            expr_div(pool, p.coefficients[term.order], integrated_power(pool, 0, term.order));
        add_kernel(b, term,
                   (kernel_size){expr_mul(pool, own, is_sine ? sine : cosine),
                                 expr_mul(pool, own, is_sine ? expr_neg(pool, cosine) : sine),
                                 log_size},
                   note);
    }
}

typedef struct {
    const form *form;
    const expr *zero, *slope;
    polynomial about_zero;
    part_note note;
} power;

/* The distance from the zero at the start of the cell, or 1 if the cell starts there. */
static const expr *reference_length(builder_state *b, const power *p, const cell *c, int side)
{
    expr_pool *pool = b->pool;
    const expr *distance = expr_mul(pool, expr_integer(pool, side), start_past(b, c, p->zero));
    if (!distance->has_param)
        return scalar_demand_sign(pool, distance) == 0 ? expr_integer(pool, 1) : distance;
    return side < 0 ? distance
                    : expr_add(pool, distance,
                               expr_call(pool, EXPR_NONNEGATIVE, expr_neg(pool, distance)));
}

/* The product of the factors that are indicators of params, which hide whatever they multiply. */
static const expr *indicators_in(expr_pool *pool, const expr *e)
{
    expr_list factors = expr_operands(e, EXPR_MUL);
    const expr *product = expr_integer(pool, 1);
    for (int i = 0; i < factors.count; i++)
        if (expr_is_indicator(factors.items[i]) && !factors.items[i]->has_x)
            product = expr_mul(pool, product, factors.items[i]);
    free(factors.items);
    return product;
}

/* With y the kernel's logarithm and L that of the base at the reference length, (L + y)^m is the
 * sum of m!/(m - n)! L^(m-n) y^n/n!. A negative base leaves a number undefined where it should. */
static void add_power_side(builder_state *b, const power *p, const cell *c, int side)
{
    expr_pool *pool = b->pool;
    const form *f = p->form;
    const expr *slope = expr_mul(pool, expr_integer(pool, side), p->slope),
               *zero = expr_integer(pool, 0);
    signum known = scalar_sign(pool, slope);
    if (sign_is_negative(known) &&
        (f->logs > 0 || !(f->exponent->has_param || expr_is_integer(f->exponent)))) {
        cell undefined = *c;
        undefined.enabled = expr_mul(pool, c->enabled, indicators_in(pool, f->factor));
        add_zone(b, TG_UNDEFINED, add_span(b, &undefined), TG_NONE);
        return;
    }
    const expr *unit =
        sign_is_known(known)
            ? expr_integer(pool, sign_is_negative(known) ? -1 : 1)
            : expr_sub(pool,
                       expr_mul(pool, expr_integer(pool, 2), expr_call(pool, EXPR_POSITIVE, slope)),
                       expr_integer(pool, 1));
    const expr *length = reference_length(b, p, c, side);
    const expr *log_base = expr_call(
        pool, EXPR_LOG, expr_mul(pool, f->logs > 0 ? slope : expr_mul(pool, unit, slope), length));
    const expr *lift = expr_is(unit, 1) ? unit : expr_pow(pool, unit, f->exponent);
    tg_kernel_term term = {.span = add_span(b, c), .zero = add_cut(b, p->zero, TG_JOINT)};
    term.continues = !carry_on_exactly(b, p->note.function, c, p->note.is_error);
    for (int n = 0; n <= p->about_zero.degree; n++) {
        const expr *rates[] = {
            expr_simplify(pool, expr_add(pool, f->exponent, expr_integer(pool, n))), zero};
        const expr *own = expr_div(pool, expr_mul(pool, p->about_zero.coefficients[n], lift),
                                   integrated_power(pool, 0, f->logs));
        term.rate = expr_is(own, 0) ? TG_NONE : add_numbers(b, rates, 2);
        for (term.order = f->logs; term.order >= 0; term.order--) {
            add_kernel(b, term, (kernel_size){own, zero, expr_mul(pool, f->exponent, log_base)},
                       p->note);
            own = expr_div(pool, expr_mul(pool, own, log_base),
                           expr_integer(pool, f->logs - term.order + 1));
        }
        lift = expr_mul(pool, lift, expr_mul(pool, expr_integer(pool, side), length));
    }
}

/* Without a shape the zero is a point of its own. A power that is unbounded there forbids an atom;
 * the runtime allows that only at the threshold. */
static void add_power_point(builder_state *b, const power *p, const cell *point)
{
    expr_pool *pool = b->pool;
    for (int n = 0; n <= p->about_zero.degree; n++) {
        const expr *c = p->about_zero.coefficients[n];
        const expr *fall =
            expr_simplify(pool, expr_sub(pool, expr_integer(pool, -n), p->form->exponent));
        const expr *is_flat = is_zero_formula(pool, fall);
        cell untame = *point;
        untame.enabled = expr_simplify(
            pool,
            expr_mul(pool, expr_call(pool, p->form->logs ? EXPR_NONNEGATIVE : EXPR_POSITIVE, fall),
                     expr_call(
                         pool, EXPR_POSITIVE,
                         expr_call(pool, EXPR_ABS, b->factor ? expr_mul(pool, b->factor, c) : c))));
        untame.enabled = expr_mul(pool, point->enabled, untame.enabled);
        if (!expr_is(untame.enabled, 0))
            add_zone(b, b->may_cancel_at_zero ? TG_UNKNOWN : TG_FORBIDDEN, add_span(b, &untame),
                     TG_NONE);
        if (p->form->logs == 0 && !expr_is(is_flat, 0))
            add_polynomial(
                b, expr_mul(pool, is_flat, expr_mul(pool, c, expr_pow_si(pool, p->slope, -n))),
                point, p->note.is_error);
    }
}

static void add_power(builder_state *b, const form *f, const cell *c, bool as_error)
{
    expr_pool *pool = b->pool;
    splitter *s = &b->r->splitter;
    power p = {f,
               linear_zero(pool, f->base),
               linear_slope(pool, f->base),
               {0, {f->factor}},
               {form_function(pool, f), as_error}};
    cell rising = *c, falling = *c, point = *c;
    expr_polynomial(pool, f->factor, p.zero, &p.about_zero);
    note_snap(b, f->exponent);
    if (cell_restrict(s, &rising, (edge){p.zero, false}, true))
        add_power_side(b, &p, &rising, 1);
    if (cell_restrict(s, &falling, (edge){p.zero, false}, false))
        add_power_side(b, &p, &falling, -1);
    if (cell_restrict(s, &point, (edge){p.zero, true}, true) &&
        cell_restrict(s, &point, (edge){p.zero, true}, false) && b->r->order == 0)
        add_power_point(b, &p, &point);
}

void add_form(builder_state *b, const form *f, zone within, bool as_error)
{
    cell c;
    if (!narrow(b, within, &c))
        return;
    if (f->kind == FORM_POLYNOMIAL)
        add_polynomial(b, f->factor, &c, as_error);
    else
        (f->kind == FORM_POWER ? add_power : add_exponential)(b, f, &c, as_error);
}

/* The runtime compares these as doubles, so no two may share one. */
static double exact_double(builder_state *b, const expr *e, bool *fits)
{
    double value = expr_approximate(e);
    for (int i = 0; i < b->exact_doubles.count; i++)
        if (expr_approximate(b->exact_doubles.items[i]) == value) {
            *fits &= scalar_equal(b->pool, b->exact_doubles.items[i], e);
            return value;
        }
    APPEND(b->exact_doubles.items, b->exact_doubles.count, e);
    return value;
}

bool add_growth(builder_state *b, const growth *g, tg_growth_term *term)
{
    const expr *zero = expr_integer(b->pool, 0), *numbers[] = {zero, zero, g->power};
    bool fits = true;
    *term = (tg_growth_term){.logs = exact_double(b, g->logs, &fits)};
    for (int i = 0; i < g->part_count; i++) {
        bool is_linear = expr_is(g->parts[i].stretch, 1);
        fits &= is_linear || term->stretch == 0;
        numbers[is_linear] = g->parts[i].rate;
        if (!is_linear)
            term->stretch = exact_double(b, g->parts[i].stretch, &fits);
    }
    term->numbers = fits ? add_numbers(b, numbers, 3) : TG_NONE;
    return fits && term->stretch != 1;
}
