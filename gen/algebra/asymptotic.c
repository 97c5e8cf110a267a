#include "algebra/asymptotic.h"

#include "algebra/ball.h"
#include "algebra/scalar.h"
#include "algebra/simplify.h"
#include "base/memory.h"

#include <math.h>
#include <stdlib.h>

enum { SIZE_BITS = 128, LONG_COEFFICIENT = 12, STEEP_POWER = 8, GENTLER_POWERS = 7 };
#define LARGEST_EXPONENT ((slong)1 << (FLINT_BITS - 4))

void expander_init(expander *x, expr_pool *pool, int max_terms)
{
    *x = (expander){.pool = pool, .max_terms = max_terms};
    arb_init(x->from);
    arb_set_si(x->from, 4);
}

void expander_clear(expander *x)
{
    arb_clear(x->from);
}

bool expander_stop(expander *x, expansion_status status)
{
    if (x->status == EXPANSION_FINE) {
        x->status = status;
        x->at = x->pool->at;
    }
    return false;
}

static void store_size(expander *x, asymptotic *a, const mag_t size)
{
    mag_init(&a->rest_size);
    if (mag_cmp_2exp_si(size, LARGEST_EXPONENT) > 0)
        expander_stop(x, EXPANSION_TOO_EARLY);
    else if (mag_cmp_2exp_si(size, -LARGEST_EXPONENT) < 0)
        mag_set_ui_2exp_si(&a->rest_size, 1, -LARGEST_EXPONENT);
    else
        mag_set(&a->rest_size, size);
}

static void add_rest(expander *x, asymptotic *a, const mag_t size, const growth *g)
{
    if (!a->has_rest) {
        a->has_rest = true;
        a->rest = *g;
        store_size(x, a, size);
        return;
    }
    bool is_larger = growth_compare(x->pool, g, &a->rest) > 0;
    arb_t ratio;
    mag_t total;
    arb_init(ratio);
    mag_init(total);
    if (!growth_ratio_falls(x->pool, ratio, is_larger ? &a->rest : g, is_larger ? g : &a->rest,
                            x->from))
        expander_stop(x, EXPANSION_TOO_EARLY);
    arb_get_mag(total, ratio);
    mag_mul(total, total, is_larger ? &a->rest_size : size);
    mag_add(total, total, is_larger ? size : &a->rest_size);
    store_size(x, a, total);
    if (is_larger)
        a->rest = *g;
    arb_clear(ratio);
    mag_clear(total);
}

static void size_of(mag_t size, const expr *constant)
{
    arb_t value;
    arb_init(value);
    expr_ball(value, constant, NULL, SIZE_BITS);
    arb_get_mag(size, value);
    arb_clear(value);
}

void asymptotic_absorb(expander *x, asymptotic *a, const asymptotic_term *term)
{
    mag_t size;
    mag_init(size);
    size_of(size, term->coefficient);
    add_rest(x, a, size, &term->growth);
    mag_clear(size);
}

bool asymptotic_is_steady(const asymptotic_term *term)
{
    return expr_is(term->frequency, 0);
}

bool asymptotic_is_power_log(const asymptotic_term *term)
{
    return asymptotic_is_steady(term) && term->growth.part_count == 0 &&
           expr_is_count(term->growth.logs, LIMIT_LOG_POWER);
}

void asymptotic_keep(expander *x, asymptotic *a,
                     bool (*keeps)(expr_pool *, const asymptotic_term *))
{
    int kept = 0;
    for (int i = 0; i < a->count; i++)
        if (keeps(x->pool, &a->terms[i]))
            a->terms[kept++] = a->terms[i];
        else
            asymptotic_absorb(x, a, &a->terms[i]);
    a->count = kept;
}

void asymptotic_plain_rest(expander *x, asymptotic *a)
{
    if (!a->has_rest || (a->rest.part_count == 0 && expr_is(a->rest.logs, 0)))
        return;
    growth plain = growth_of(x->pool, -STEEP_POWER, 0);
    if (!growth_beats_powers(&a->rest)) {
        double power = expr_approximate(a->rest.power);
        double room = fmin(fabs((power < 0 ? 0 : 1) - power), 1) / 2;
        plain.power = a->rest.power;
        if (growth_compare(x->pool, &a->rest, &plain) > 0)
            plain.power = expr_add(x->pool, plain.power, expr_double(x->pool, (float)room));
    }
    arb_t ratio;
    mag_t size;
    arb_init(ratio);
    mag_init(size);
    /* A lognormal decay is steep only absurdly far out. */
    bool is_gentle = growth_beats_powers(&a->rest) && growth_part_is_log(&a->rest.parts[0]);
    bool falls = growth_ratio_falls(x->pool, ratio, &a->rest, &plain, x->from);
    for (int i = 0; !falls && is_gentle && i < GENTLER_POWERS; i++) {
        plain.power = expr_mul(x->pool, plain.power, expr_fraction(x->pool, 1, 2));
        falls = growth_ratio_falls(x->pool, ratio, &a->rest, &plain, x->from);
    }
    if (!falls)
        expander_stop(x, EXPANSION_TOO_EARLY);
    arb_get_mag(size, ratio);
    mag_mul(size, size, &a->rest_size);
    store_size(x, a, size);
    a->rest = plain;
    arb_clear(ratio);
    mag_clear(size);
}

static int term_order(expr_pool *pool, const asymptotic_term *a, const asymptotic_term *b)
{
    int order = -growth_compare(pool, &a->growth, &b->growth);
    if (order == 0)
        order = scalar_demand_order(pool, a->frequency, b->frequency);
    return order != 0 ? order : a->sine - b->sine;
}

/* Sorts the terms and merges like ones. Returns how many are left. */
static int merge_terms(expr_pool *pool, asymptotic_term *terms, int count)
{
    int kept = 0;
    for (int i = 0; i < count; i++) {
        asymptotic_term term = terms[i];
        int at = kept, order = 1;
        while (at > 0 && (order = term_order(pool, &terms[at - 1], &term)) > 0)
            at--;
        if (at > 0 && order == 0) {
            terms[at - 1].coefficient = expr_add(pool, terms[at - 1].coefficient, term.coefficient);
            continue;
        }
        for (int j = kept++; j > at; j--)
            terms[j] = terms[j - 1];
        terms[at] = term;
    }
    return kept;
}

/* Beside a remainder of its own order a coefficient need not be exact, and under nested functions
 * its formula would double in length at each level. */
static void shorten_coefficient(expander *x, asymptotic *a, asymptotic_term *term)
{
    if (term->coefficient->size <= LONG_COEFFICIENT || !a->has_rest ||
        growth_compare(x->pool, &term->growth, &a->rest) != 0)
        return;
    arb_t value;
    arb_init(value);
    expr_ball(value, term->coefficient, NULL, SIZE_BITS);
    if (arb_rel_accuracy_bits(value) > SIZE_BITS / 2 &&
        FLINT_ABS(arf_abs_bound_lt_2exp_si(arb_midref(value))) < LIMIT_SIGN_BITS) {
        term->coefficient = expr_dyadic(x->pool, arb_midref(value));
        add_rest(x, a, arb_radref(value), &term->growth);
    }
    arb_clear(value);
}

/* Sets the terms of `out`, whose remainder is already in place. Those that do not fit join it, and
 * so do those whose sign is in doubt. */
void asymptotic_collect(expander *x, asymptotic *out, asymptotic_term *terms, int count)
{
    out->count = 0;
    count = merge_terms(x->pool, terms, count);
    for (int i = 0; i < count && x->status == EXPANSION_FINE; i++) {
        bool fits = out->count < x->max_terms &&
                    !(out->has_rest && growth_compare(x->pool, &terms[i].growth, &out->rest) < 0);
        if (fits) {
            terms[i].coefficient = expr_simplify(x->pool, terms[i].coefficient);
            shorten_coefficient(x, out, &terms[i]);
            x->work += terms[i].coefficient->size;
        }
        signum sign = fits || expr_is(terms[i].coefficient, 0)
                          ? scalar_sign(x->pool, terms[i].coefficient)
                          : SIGN_UNKNOWN;
        if (sign_is_zero(sign))
            continue;
        if (sign_is_known(sign))
            out->terms[out->count++] = terms[i];
        else
            asymptotic_absorb(x, out, &terms[i]);
    }
    x->work += count;
    if (x->work > LIMIT_EXPANSION_STEPS)
        expander_stop(x, EXPANSION_BEYOND);
    if (x->pool->failure.failed)
        expander_stop(x, EXPANSION_UNDEFINED);
}

void asymptotic_monomial(expander *x, asymptotic *out, const expr *coefficient, const growth *g)
{
    asymptotic_term term = {*g, coefficient, expr_integer(x->pool, 0), false};
    out->has_rest = false;
    asymptotic_collect(x, out, &term, 1);
}

void asymptotic_constant(expander *x, asymptotic *out, const expr *value)
{
    growth one = growth_of(x->pool, 0, 0);
    asymptotic_monomial(x, out, value, &one);
}

void asymptotic_bound(expander *x, asymptotic *out, const mag_t size, const growth *g)
{
    out->count = 0;
    out->has_rest = true;
    out->rest = *g;
    store_size(x, out, size);
}

void asymptotic_envelope(expander *x, asymptotic *out, const asymptotic *a, int first)
{
    int count = a->count;
    *out = *a;
    out->count = 0;
    for (int i = first; i < count; i++)
        asymptotic_absorb(x, out, &out->terms[i]);
}

void asymptotic_add(expander *x, asymptotic *out, const asymptotic *a, const asymptotic *b)
{
    asymptotic_term terms[2 * ASYMPTOTIC_TERMS];
    int count = a->count + b->count;
    for (int i = 0; i < count; i++)
        terms[i] = i < a->count ? a->terms[i] : b->terms[i - a->count];
    asymptotic sum = *a;
    if (b->has_rest)
        add_rest(x, &sum, &b->rest_size, &b->rest);
    asymptotic_collect(x, &sum, terms, count);
    *out = sum;
}

void asymptotic_scale(expander *x, asymptotic *out, const asymptotic *a, const expr *factor)
{
    asymptotic constant;
    asymptotic_constant(x, &constant, factor);
    asymptotic_mul(x, out, a, &constant);
}

static asymptotic_term wave_term(expr_pool *pool, asymptotic_term term, const expr *frequency,
                                 int sign)
{
    term.frequency = expr_simplify(pool, frequency);
    int direction = scalar_demand_sign(pool, term.frequency);
    if (direction <= 0)
        term.frequency =
            expr_simplify(pool, expr_mul(pool, expr_integer(pool, direction), frequency));
    sign *= term.sine ? direction : 1;
    term.coefficient = expr_mul(pool, expr_fraction(pool, sign, 2), term.coefficient);
    return term;
}

/* Writes one or two terms; the product of two waves is a sum of two. */
static int multiply_terms(expr_pool *pool, const asymptotic_term *a, const asymptotic_term *b,
                          asymptotic_term *out)
{
    asymptotic_term term = {growth_product(pool, &a->growth, &b->growth),
                            expr_mul(pool, a->coefficient, b->coefficient),
                            expr_add(pool, a->frequency, b->frequency), a->sine != b->sine};
    if (asymptotic_is_steady(a) || asymptotic_is_steady(b)) {
        out[0] = term;
        return 1;
    }
    out[0] = wave_term(pool, term, term.frequency, a->sine && b->sine ? -1 : 1);
    out[1] = wave_term(pool, term, expr_sub(pool, a->frequency, b->frequency),
                       !a->sine && b->sine ? -1 : 1);
    return 2;
}

static void add_rest_times(expander *x, asymptotic *out, const asymptotic *a, const asymptotic *b)
{
    if (!a->has_rest)
        return;
    asymptotic envelope;
    asymptotic_envelope(x, &envelope, b, 0);
    if (!envelope.has_rest)
        return;
    mag_t size;
    mag_init(size);
    mag_mul(size, &a->rest_size, &envelope.rest_size);
    growth g = growth_product(x->pool, &a->rest, &envelope.rest);
    add_rest(x, out, size, &g);
    mag_clear(size);
}

void asymptotic_mul(expander *x, asymptotic *out, const asymptotic *a, const asymptotic *b)
{
    asymptotic product = {.count = 0};
    asymptotic_term *terms = memory_resized(NULL, 2 * (size_t)(a->count * b->count), sizeof *terms);
    int count = 0;
    if (x->status == EXPANSION_FINE) {
        add_rest_times(x, &product, a, b);
        add_rest_times(x, &product, b, a);
        for (int i = 0; i < a->count; i++)
            for (int j = 0; j < b->count; j++)
                count += multiply_terms(x->pool, &a->terms[i], &b->terms[j], terms + count);
    }
    asymptotic_collect(x, &product, terms, count);
    free(terms);
    *out = product;
}

/* The least that the coefficient of term i can be, taken with its partner of the same wave.
 * Returns how many terms that used. */
static int least_coefficient(expr_pool *pool, arb_t least, const asymptotic *a, int i)
{
    const asymptotic_term *term = &a->terms[i];
    expr_ball(least, term->coefficient, NULL, 2 * SIZE_BITS);
    if (asymptotic_is_steady(term))
        return 1;
    bool paired = i + 1 < a->count && growth_compare(pool, &term->growth, &term[1].growth) == 0 &&
                  scalar_equal(pool, term->frequency, term[1].frequency);
    arb_t partner;
    arb_init(partner);
    if (paired)
        expr_ball(partner, term[1].coefficient, NULL, 2 * SIZE_BITS);
    arb_hypot(least, least, partner, 2 * SIZE_BITS);
    arb_neg(least, least);
    arb_clear(partner);
    return 1 + paired;
}

/* Abel's summation: each term's growth gains on the next one's from `from` on, so it is enough
 * that every partial sum is positive there. A negative term that is not yet falling behind the one
 * before it is charged to the first instead, which lowers every partial sum. */
bool asymptotic_stays_positive(expander *x, const asymptotic *a, bool strictly)
{
    arb_t sum, lowest, charged, unit, least, ratio;
    arb_ptr const all[] = {sum, lowest, charged, unit, least, ratio};
    for (size_t i = 0; i < sizeof all / sizeof(arb_ptr); i++)
        arb_init(all[i]);
    arb_one(unit);
    const growth *last = NULL;
    bool positive = x->status == EXPANSION_FINE && (a->count > 0 || !strictly);
    for (int i = 0; positive && i < a->count + a->has_rest;) {
        const growth *g = i < a->count ? &a->terms[i].growth : &a->rest;
        if (i < a->count) {
            i += least_coefficient(x->pool, least, a, i);
        } else {
            arb_zero(least);
            arf_set_mag(arb_midref(least), &a->rest_size);
            arb_neg(least, least);
            i++;
        }
        if (!last || growth_ratio_falls(x->pool, ratio, g, last, x->from)) {
            if (last)
                arb_mul(unit, unit, ratio, 2 * SIZE_BITS);
            arb_addmul(sum, least, unit, 2 * SIZE_BITS);
            arb_min(lowest, last ? lowest : sum, sum, 2 * SIZE_BITS);
            last = g;
        } else if (!arb_is_nonnegative(least)) {
            positive = growth_ratio_falls(x->pool, ratio, g, &a->terms[0].growth, x->from);
            arb_abs(least, least);
            arb_addmul(charged, least, ratio, 2 * SIZE_BITS);
        }
        positive = positive && arb_gt(lowest, charged);
    }
    for (size_t i = 0; i < sizeof all / sizeof(arb_ptr); i++)
        arb_clear(all[i]);
    return positive;
}
