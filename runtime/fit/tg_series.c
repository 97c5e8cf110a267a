/* A program's function on an interval. An exponential stays an exponent for as long as it can. */
#include "tg_taylor.h"

/* The logarithm of sign * a. */
static void tg_series_log(tg_series *out, const tg_series *a, int sign, int n)
{
    tg_series part;
    if (a->is_exponent) {
        tg_set_constant(&part, tg_log(sign > 0 ? a->factor : tg_neg(a->factor)));
        tg_plain_sum(out, a, &part);
    } else {
        tg_plain_inverse(&part, a, n);
        tg_integrate_along(out, tg_log(sign > 0 ? a->centre : tg_neg(a->centre)), &part, a, n);
    }
}

TG_HOT int tg_is_number(const tg_series *s)
{
    return !s->is_exponent && s->degree == 0 && s->shortfall == 0;
}

static void tg_series_product(tg_series *out, const tg_series *a, const tg_series *b, int n)
{
    tg_series spare;
    if (tg_is_number(a) || (b->is_exponent && !a->is_exponent)) {
        const tg_series *other = a;
        a = b;
        b = other;
    }
    tg_number factor = tg_constant(b->centre.value, b->centre.rest, b->error, 0);
    int sign = a->is_exponent && fabs(a->centre.value) > 300 ? tg_series_sign(b) : 0;
    if (tg_is_number(b) && tg_is_zero(factor) && tg_says_something(a)) {
        tg_set_constant(out, tg_exact(0));
    } else if (a->is_exponent && b->is_exponent) {
        tg_plain_sum(out, a, b);
        tg_raise_e(out, tg_mul(a->factor, b->factor));
    } else if (a->is_exponent && tg_is_number(b)) {
        *out = *a;
        out->factor = tg_mul(a->factor, factor);
    } else if (sign != 0) {
        tg_series_log(&spare, b, sign, n);
        tg_plain_sum(out, a, &spare);
        tg_raise_e(out, sign > 0 ? a->factor : tg_neg(a->factor));
    } else {
        tg_plain_product(out, tg_plain(a, &spare, n), b, n);
    }
}

/* Roughly the logarithm of its size. */
TG_HOT double tg_series_level(const tg_series *s)
{
    return s->is_exponent ? s->centre.value + TG_LN2 * logb(s->factor.value)
                          : TG_LN2 * logb(fabs(s->centre.value) + s->size + s->error);
}

/* a + b as a (1 + b/a), which stays an exponent however large or steep a is. */
static int tg_add_to_exponent(tg_series *out, const tg_series *a, const tg_series *b, int n)
{
    tg_series first, second, one;
    tg_plain_multiple(&first, a, tg_exact(-1), n);
    tg_raise_e(&first, tg_div(tg_exact(1), a->factor));
    tg_series_product(&second, &first, b, n);
    tg_make_plain(&second, n);
    tg_set_constant(&one, tg_exact(1));
    tg_plain_sum(&first, &second, &one);
    tg_series_log(&second, &first, 1, n);
    tg_plain_sum(out, a, &second);
    tg_raise_e(out, a->factor);
    return tg_says_something(out);
}

static void tg_series_sum(tg_series *out, const tg_series *a, const tg_series *b, int n)
{
    tg_series spare[2];
    if ((a->is_exponent && (a->size > 0.25 || a->centre.value > 300)) ||
        (b->is_exponent && (b->size > 0.25 || b->centre.value > 300))) {
        double lead = tg_series_level(a) - tg_series_level(b);
        const tg_series *larger = lead > 0 ? a : b;
        if (larger->is_exponent && (fabs(lead) > 12 || larger->centre.value > 300) &&
            tg_add_to_exponent(out, larger, lead > 0 ? b : a, n))
            return;
    }
    tg_plain_sum(out, tg_plain(a, &spare[0], n), tg_plain(b, &spare[1], n));
}

static void tg_multiply_out(tg_series *out, const tg_series *a, long count, int n)
{
    tg_series base, product;
    if (count < 0)
        tg_plain_inverse(&base, a, n);
    else
        base = *a;
    tg_set_constant(out, tg_exact(1));
    for (long left = count < 0 ? -count : count, is_first = 1; left > 0; left /= 2) {
        if (left % 2 && !is_first)
            tg_plain_product(&product, out, &base, n);
        if (left % 2)
            *out = is_first ? base : product;
        is_first &= left % 2 == 0;
        if (left > 1) {
            tg_plain_product(&product, &base, &base, n);
            base = product;
        }
    }
}

static void tg_series_power(tg_series *out, const tg_series *a, tg_number exponent, int n)
{
    tg_series logarithm;
    int is_whole = tg_is_whole(exponent), sign = tg_series_sign(a);
    if (is_whole && (sign == 0 || (!a->is_exponent && fabs(exponent.value) < 8.5))) {
        tg_multiply_out(out, tg_plain(a, &logarithm, n), (long)floor(exponent.value + 0.5), n);
    } else if (a->is_exponent && is_whole && fabs(exponent.value) < 2.5) {
        tg_plain_multiple(out, a, exponent, n);
        tg_raise_e(out, tg_pow(a->factor, exponent));
    } else {
        sign = is_whole ? sign : 1;
        tg_series_log(&logarithm, a, sign, n);
        tg_plain_multiple(out, &logarithm, exponent, n);
        tg_raise_e(out, tg_exact(sign < 0 && tg_is_odd(exponent) ? -1 : 1));
    }
}

/* A lower bound on |a|, which stays in range where a does not. */
static double tg_least_size(const tg_series *a)
{
    if (tg_series_sign(a) == 0)
        return 0;
    if (!a->is_exponent)
        return (fabs(a->centre.value) - tg_stray(a)) * (1 - 1e-12);
    return (fabs(a->factor.value) - tg_radius(a->factor)) * (1 - 1e-12) *
           exp(tg_smaller(a->centre.value - tg_stray(a), 300));
}

static void tg_series_exp(tg_series *out, const tg_series *a, int n)
{
    if (a->is_exponent && a->factor.value < 0 && tg_least_size(a) > 750) {
        tg_set_range(out, tg_make(0, 0, TG_TINY));
        return;
    }
    *out = *a;
    tg_make_plain(out, n);
    tg_raise_e(out, tg_exact(1));
}

/* A rotation keeps lengths, so the error is at most the integral of both defects. */
static void tg_series_wave(tg_series *out, const tg_series *p, int is_sine, int n)
{
    double slope[TG_SERIES_DEGREE + 1], re[TG_SERIES_DEGREE + 1] = {1};
    double im[TG_SERIES_DEGREE + 1] = {0};
    tg_number sine = tg_sin(p->centre), cosine = tg_cos(p->centre);
    tg_number value = is_sine ? sine : cosine, rate = is_sine ? cosine : tg_neg(sine);
    int is_sound = tg_says_something(p);
    n = p->degree > 0 ? n : 0;
    tg_slopes_of(p, slope);
    for (int k = 0; k < n; k++) {
        tg_add_shifted(re, slope, p->degree, -im[k], k, n);
        tg_add_shifted(im, slope, p->degree, re[k], k, n);
        re[k + 1] *= tg_reciprocal(k + 1);
        im[k + 1] *= tg_reciprocal(k + 1);
        out->c[k + 1] = value.value * re[k + 1] + rate.value * im[k + 1];
    }
    double size = tg_sum_of_terms(re, n) + tg_sum_of_terms(im, n);
    double cut = (tg_product_tail(slope, p->degree, re, n, n) +
                  tg_product_tail(slope, p->degree, im, n, n)) /
                 (n + 1);
    tg_settle_series(out, value, n,
                     cut + TG_SERIES_NOISE * p->size * (1 + size) + p->error + tg_dust(p) +
                         (2 * DBL_EPSILON + tg_radius(value) + tg_radius(rate)) * size,
                     cut + p->shortfall);
    if (is_sound && !(out->error < 1))
        tg_set_range(out, tg_make(0, 0, 1));
}

/* Where the argument keeps far from 0, the limit and a bound on the distance from it may do better
 * than a polynomial. */
static void tg_series_sigmoid(tg_series *out, const tg_series *a, int is_erfc, int n)
{
    tg_series spare, square, rate, other;
    double least = tg_least_size(a);
    int sign = tg_series_sign(a);
    const tg_series *p = tg_plain(a, &spare, n);
    tg_plain_product(&square, p, p, n);
    if (is_erfc) {
        tg_plain_multiple(&rate, &square, tg_exact(-1), n);
        tg_raise_e(&rate, TG_ERFC_SLOPE);
        tg_make_plain(&rate, n);
    } else {
        tg_set_constant(&rate, tg_exact(1));
        tg_plain_sum(&other, &square, &rate);
        tg_plain_inverse(&rate, &other, n);
    }
    tg_integrate_along(out, is_erfc ? tg_fine_erfc(p->centre) : tg_atan(p->centre), &rate, p, n);
    if (!(least > 1))
        return;
    double gap = 1.001 * (is_erfc ? exp(-least * least) : 1 / least) + TG_TINY;
    if (!tg_says_something(out) || gap < out->error)
        tg_set_range(out, is_erfc ? tg_make(1 - sign, 0, gap)
                                  : tg_make(sign * 1.5707963267948966, 0, gap + 1e-16));
}

/* A number that is exactly 0 hides the other factor, as an indicator must. The generator puts it
 * first. */
static void tg_series_step(tg_instance *in, const tg_step *steps, int i, int n)
{
    const tg_step *step = &steps[i];
    tg_series *out = &in->programs.series[i];
    const tg_series *all = in->programs.series;
    tg_series spare;
    switch (step->operation) {
    case TG_STEP_NUMBER:
        tg_set_constant(out, *tg_numbers(in, step->first));
        break;
    case TG_STEP_ADD:
        tg_series_sum(out, &all[step->first], &all[step->second], n);
        break;
    case TG_STEP_MULTIPLY:
        if (steps[step->first].operation == TG_STEP_NUMBER &&
            tg_is_zero(*tg_numbers(in, steps[step->first].first)))
            tg_set_constant(out, tg_exact(0));
        else
            tg_series_product(out, &all[step->first], &all[step->second], n);
        break;
    case TG_STEP_POWER:
        tg_series_power(out, &all[step->first], *tg_numbers(in, step->second), n);
        break;
    case TG_STEP_EXP:
        tg_series_exp(out, &all[step->first], n);
        break;
    case TG_STEP_LOG:
        tg_series_log(out, &all[step->first], 1, n);
        break;
    case TG_STEP_SIN:
    case TG_STEP_COS:
        tg_series_wave(out, tg_plain(&all[step->first], &spare, n), step->operation == TG_STEP_SIN,
                       n);
        break;
    default:
        tg_series_sigmoid(out, &all[step->first], step->operation == TG_STEP_ERFC, n);
    }
}

TG_SHARED tg_series *tg_series_of(tg_instance *in, tg_program program, tg_number x, double radius,
                                  int degree)
{
    tg_series *all = in->programs.series;
    tg_set_constant(&all[0], x);
    all[0].c[1] = all[0].size = radius;
    all[0].degree = radius > 0;
    for (int i = 1; i < program.step_count; i++)
        tg_series_step(in, &TG_MODEL(in)->steps[program.steps], i, degree);
    return &all[program.step_count - 1];
}
