/* The model's kernels as the params leave them, and their part in a column. */
#include "tg_curves.h"

#define TG_LARGEST_LOG 230.0 /* of a coefficient */

/* Whether |v|^power log|v|^logs will do at v = 0: integrable, or bounded where there is no shape.
 * Only at the threshold may a function without a shape grow without bound. */
static tg_status tg_check_origin(const tg_instance *in, const tg_kernel *k, int at_threshold)
{
    int must_integrate = TG_ORDER(in) > 0 || at_threshold;
    tg_order order = tg_compare(k->rate, tg_exact(-must_integrate));
    (void)in;
    if (order == TG_ABOVE || (order == TG_SAME && !must_integrate && k->order == 0))
        return TG_OPTIMAL;
    return order == TG_IN_DOUBT ? TG_INEXACT : TG_BAD_PARAMETER;
}

static int tg_ends_at_zero(const tg_instance *in, const tg_kernel_term *term)
{
    int end = in->extent[term->span].end;
    return term->zero != TG_NONE && !tg_is_endless(in, term->span) &&
           in->place[in->piece[end].cut] == in->place[term->zero];
}

static tg_status tg_place_power(const tg_instance *in, const tg_kernel_term *term, tg_kernel *k)
{
    tg_number shift = tg_start_past(in, term->span, term->zero);
    int is_singular = tg_is_zero(shift);
    k->kind = is_singular ? TG_KERNEL_SINGULAR : TG_KERNEL_POWER;
    k->shift = shift.value;
    k->doubt = is_singular ? 0 : tg_radius(shift) / fabs(shift.value);
    k->error += (TG_ORDER(in) + 1) * 1.01 * k->doubt * fabs(k->coefficient.re);
    if (!(k->doubt < 1e-4))
        return tg_is_finite(shift) ? TG_INEXACT : TG_BAD_PARAMETER;
    if (k->error == 0 || !(is_singular || tg_ends_at_zero(in, term)))
        return TG_OPTIMAL;
    int start = tg_side_start(in, tg_side_of_cut(in, term->zero));
    return tg_check_origin(
        in, k, is_singular && in->place[term->zero] == start / (TG_ORDER(in) == 0 ? 2 : 1));
}

/* The first integrals at a distance that is in doubt, each of which changes at the rate of the one
 * before. */
TG_SHARED void tg_integrals_near(const tg_kernel *k, int most, tg_distance d, double log_factor,
                                 tg_estimate *f)
{
    double reach = d.doubt + (2 * DBL_EPSILON + k->doubt) * d.value, in_y = reach;
    tg_kernel_integrals(k, 0, most, d.value, log_factor, f);
    if (k->kind != TG_KERNEL_EXP) {
        double room = fabs(d.value + k->shift) - reach;
        in_y = room > 0 ? reach / room : INFINITY;
    }
    double speed = fabs(k->rate.value) + k->frequency + k->slop;
    double size = speed * (fabs(f[0].value.re) + fabs(f[0].value.im) + f[0].error);
    if (k->order > 0) {
        double y = tg_kernel_variable(k, d.value), most_y = fabs(y) + in_y;
        size = 1.001 * exp(k->rate.value * y + log_factor) * (k->order + speed * most_y) / k->order;
        for (int n = 1; n < k->order; n++)
            size *= most_y * tg_reciprocal(n);
    }
    double sway = in_y * size * (speed * in_y < 1 ? 1 + 2 * speed * in_y : INFINITY);
    for (int j = 0; j <= most; j++) {
        f[j].error += sway;
        sway = reach * (fabs(f[j].value.re) + fabs(f[j].value.im) + f[j].error);
    }
}

static void tg_set_ending(tg_instance *in, const tg_kernel_term *term, int index)
{
    const tg_kernel *k = &in->curves.kernel[index];
    tg_extent extent = in->extent[term->span];
    tg_distance d = tg_between(in, extent.first, extent.end);
    tg_estimate f[TG_MAX_ORDER + 1];
    double *ending = tg_ending_of(in, index), size = tg_modulus(k->coefficient), share = 1;
    double taken = tg_larger(tg_kernel_log_size(k, TG_ORDER(in), d.value) - TG_LARGEST_LOG, 0);
    if (tg_ends_at_zero(in, term))
        tg_kernel_integrals(k, 1, TG_ORDER(in), -k->shift, -taken, f);
    else
        tg_integrals_near(k, TG_ORDER(in), d, -taken, f);
    ending[2 * TG_ORDER(in)] = k->log_size + taken;
    for (int n = 0; n < TG_ORDER(in); share *= tg_reciprocal(++n)) {
        tg_estimate e = f[TG_ORDER(in) - n];
        ending[n] = share * tg_product(k->coefficient, e.value).re;
        ending[TG_ORDER(in) + n] =
            share * ((size + k->error) * e.error + k->error * tg_modulus(e.value));
    }
}

TG_HOT tg_status tg_place_kernel(tg_instance *in, int index)
{
    const tg_kernel_term *term = &TG_MODEL(in)->kernels[index];
    const tg_number *size = tg_numbers(in, term->size), *rate = tg_numbers(in, term->rate);
    tg_kernel *k = &in->curves.kernel[index];
    k->kind = TG_KERNEL_EXP;
    k->order = term->order;
    k->source = index;
    k->rate = rate[0];
    if (term->rate >= TG_FIRST_INPUT && tg_compare(rate[0], rate[0]) != TG_SAME)
        k->rate.grain = -term->rate; /* a name, by which it is known to equal itself */
    k->frequency = fabs(rate[1].value);
    k->slop = 2 * (tg_radius(rate[0]) + tg_radius(rate[1]));
    k->coefficient =
        tg_complex_of(size[0].value, size[1].value * ((rate[1].value > 0) - (rate[1].value < 0)));
    k->log_size = size[2].value;
    k->flattened = k->rises = 0;
    k->shift = k->doubt = k->error = 0;
    if (in->extent[term->span].end == 0)
        return TG_OPTIMAL;
    double modulus = tg_modulus(k->coefficient), error = tg_radius(size[0]) + tg_radius(size[1]);
    double doubt = tg_radius(size[2]) + (TG_ORDER(in) + k->order + 12) * TG_ROUNDOFF;
    k->error = error + (modulus + error) * doubt * (1 + doubt);
    if (doubt >= 1) { /* only the most that it can be is known */
        k->coefficient = tg_complex_of(0, 0);
        k->error = 2 * (modulus + error);
        k->log_size += 2 * (doubt + DBL_EPSILON * fabs(k->log_size));
    }
    k->error += modulus + error > 0 ? DBL_MIN : 0; /* only an absent kernel has none */
    if (!(k->error + fabs(k->log_size) + fabs(rate[0].value) + k->frequency + k->slop <= DBL_MAX))
        return TG_BAD_PARAMETER;
    if (k->log_size != 0 && fabs(k->log_size) < TG_LARGEST_LOG && k->error > 0) {
        double factor = exp(k->log_size);
        k->coefficient = tg_scaled(k->coefficient, factor);
        k->error = 1.001 * k->error * factor + TG_TINY;
        k->log_size = 0;
    }
    tg_status status = TG_OPTIMAL;
    if (term->zero != TG_NONE)
        status = tg_place_power(in, term, k);
    else if (tg_sign(rate[0]) == TG_IN_DOUBT || tg_sign(rate[1]) == TG_IN_DOUBT)
        status = TG_INEXACT;
    if (term->continues && status == TG_OPTIMAL && tg_has_end(in, term->span))
        tg_set_ending(in, term, index);
    return status;
}

TG_SHARED tg_status tg_place_kernels(tg_instance *in)
{
    tg_status worst = TG_OPTIMAL;
    TG_FOR_FEW (int i = 0; i < TG_SIZE(in, KERNELS); i++) {
        tg_status status = tg_place_kernel(in, i);
        worst = status > worst ? status : worst;
    }
    return worst;
}

/* Roughly the logarithm of a kernel at a point, if that is positive. */
TG_SHARED TG_RARE double tg_kernel_log_reach(const tg_instance *in, int kernel, tg_point at)
{
    const tg_kernel_term *term = &TG_MODEL(in)->kernels[kernel];
    const tg_kernel *k = &in->curves.kernel[kernel];
    if (k->error > 0 && tg_covers(in, term->span, at.piece))
        return k->log_size + tg_kernel_log_size(k, TG_ORDER(in), tg_into(in, term->span, at));
    if (k->error > 0 && term->continues && tg_is_past(in, term->span, at.piece))
        return tg_ending_of(in, kernel)[2 * TG_ORDER(in)] + TG_LARGEST_LOG;
    return 0;
}

TG_SHARED tg_jet tg_kernel_jet(const tg_instance *in, int kernel, tg_point at, int exponent)
{
    const tg_kernel_term *term = &TG_MODEL(in)->kernels[kernel];
    const tg_kernel *k = &in->curves.kernel[kernel];
    tg_jet jet = {0, 0, 0};
    if (!(k->error > 0))
        return jet;
    if (!tg_covers(in, term->span, at.piece))
        return term->continues && tg_is_past(in, term->span, at.piece)
                   ? tg_ending_jet(in, kernel, term->span, at, exponent)
                   : jet;
    int order = TG_ORDER(in);
    double v = tg_larger(tg_into(in, term->span, at), 0),
           log_factor = k->log_size - exponent * TG_LN2;
    tg_estimate f[TG_MAX_ORDER + 1], series[3];
    tg_kernel_integrals(k, order > 2 ? order - 2 : 0, order, v, log_factor, f);
    if (order < 2 && tg_is_plain(k)) {
        double fall = k->kind != TG_KERNEL_EXP, pace = fall > 0 ? 1 / (v + k->shift) : 1;
        series[1].value = tg_scaled(f[0].value, k->rate.value * pace);
        series[2].value = tg_scaled(series[1].value, 0.5 * (k->rate.value - fall) * pace);
    } else if (order < 2) {
        tg_kernel_series(k, v, 1, log_factor, 3 - order, series);
    }
    jet.value = tg_product(k->coefficient, f[order].value).re;
    jet.slope =
        tg_product(k->coefficient, order > 0 ? f[order - (order > 0)].value : series[1].value).re;
    jet.bend = order > 1
                   ? tg_product(k->coefficient, f[order > 1 ? order - 2 : 0].value).re
                   : (2 - order) * tg_product(k->coefficient, series[order > 0 ? 1 : 2].value).re;
    return jet;
}

/* As large as the kernel could be at a point, whatever the phase of its wave. */
TG_SHARED TG_RARE double tg_kernel_size(const tg_instance *in, int kernel, tg_point at,
                                        int exponent)
{
    const tg_kernel_term *term = &TG_MODEL(in)->kernels[kernel];
    const tg_kernel *k = &in->curves.kernel[kernel];
    tg_estimate f[TG_MAX_ORDER + 1];
    if (!tg_covers(in, term->span, at.piece))
        return fabs(tg_kernel_jet(in, kernel, at, exponent).value);
    tg_kernel_integrals(k, TG_ORDER(in), TG_ORDER(in), tg_larger(tg_into(in, term->span, at), 0),
                        k->log_size - exponent * TG_LN2, f);
    return tg_modulus(k->coefficient) * tg_modulus(f[TG_ORDER(in)].value);
}
