/* The kernels of the dual function, measured from the start of one piece. Those of one shape are
 * added up, so that what cancels between the rows does so before any error is taken off. */
#include "tg_curves.h"

#define TG_LARGEST_MIXED_LOG 230.0

static int tg_same_shape(const tg_instance *in, const tg_kernel *a, const tg_kernel *b)
{
    const tg_kernel_term *s = &TG_MODEL(in)->kernels[a->source],
                         *t = &TG_MODEL(in)->kernels[b->source];
    if (a->kind != b->kind || a->order != b->order || a->rate.value != b->rate.value)
        return 0;
    if (s->zero != t->zero && (in->place[s->zero] < 0 || in->place[s->zero] != in->place[t->zero]))
        return 0;
    return s->rate == t->rate || (tg_compare(a->rate, b->rate) == TG_SAME &&
                                  tg_compare(tg_abs(tg_numbers(in, s->rate)[1]),
                                             tg_abs(tg_numbers(in, t->rate)[1])) == TG_SAME);
}

/* Adds y * the kernel's coefficient * `factor`, in the shape of `shape`. */
static void tg_join(tg_instance *in, const tg_kernel *shape, double y, tg_estimate factor)
{
    tg_kernel *k = in->mix.kernel, *end = k + in->mix.kernel_count;
    while (k < end && !tg_same_shape(in, k, shape))
        k++;
    if (k == end) {
        *k = *shape;
        k->coefficient.re = k->coefficient.im = k->error = k->log_size = 0;
        in->mix.kernel_count++;
    }
    double size = tg_modulus(shape->coefficient), most = tg_modulus(factor.value) + factor.error;
    double error = (shape->error + tg_noise(in) * size) * most + size * factor.error;
    k->coefficient =
        tg_total(k->coefficient, tg_scaled(tg_product(shape->coefficient, factor.value), y));
    k->error += tg_larger(fabs(y) * tg_larger(error, DBL_MIN), DBL_MIN);
    k->slop = tg_larger(k->slop, shape->slop);
}

/* A power is measured from its zero. Where that is the end of the piece, the two must coincide
 * exactly, so the whole piece is taken as stretched to its rounded width. */
static void tg_move_zero(tg_instance *in, tg_kernel *k, int piece)
{
    const tg_model *model = TG_MODEL(in);
    const tg_piece *own = &in->piece[piece];
    int zero = model->kernels[k->source].zero;
    double closeness = 1;
    if (in->place[zero] == in->place[own->cut])
        return;
    tg_number shift = tg_sub(*tg_numbers(in, model->cuts[own->cut].length),
                             *tg_numbers(in, model->cuts[zero].length));
    k->kind = TG_KERNEL_POWER;
    k->shift = shift.value;
    k->doubt = tg_radius(shift) / fabs(shift.value);
    if (own->width > 0 && in->place[zero] == in->place[own->cut] + 1) {
        k->shift = -own->width;
        in->mix.stretch = own->doubt / own->width + 2 * DBL_EPSILON;
        return;
    }
    if (k->shift < 0)
        closeness = k->shift + in->mix.end < 0 ? k->shift / (k->shift + in->mix.end) : INFINITY;
    double doubt = (fabs(k->rate.value) + k->order + TG_ORDER(in) + 1) * closeness * k->doubt;
    k->error += doubt < 1e-3 ? 1.01 * doubt * (fabs(k->coefficient.re) + k->error) : INFINITY;
}

/* With y = y0 + y1, exp(z y) y^n/n! is the sum over m of the kernel of order n - m at y0 times
 * that of order m at y1. The integrals up to y0 join the polynomial. */
static void tg_mix_kernel(tg_instance *in, int index, int piece)
{
    const tg_kernel_term *term = &TG_MODEL(in)->kernels[index];
    tg_kernel own = in->curves.kernel[index];
    double y = in->dual[term->row], taken = in->mix.exponent * TG_LN2;
    double log_factor = own.log_size - taken, size = tg_modulus(own.coefficient), share = y;
    tg_distance d = tg_between(in, in->extent[term->span].first, piece);
    own.error += 2 * DBL_EPSILON * (fabs(own.log_size) + taken) * size;
    tg_kernel shape = own;
    if (term->zero != TG_NONE)
        tg_move_zero(in, &shape, piece);
    if (d.value == 0) {
        double factor = log_factor != 0 ? exp(log_factor) : 1;
        tg_join(in, &shape, y, tg_estimate_of(factor, 0, log_factor != 0 ? 0 : -TG_TINY));
        return;
    }
    tg_estimate f[TG_MAX_ORDER + 1];
    tg_integrals_near(&own, TG_ORDER(in), d, log_factor, f);
    for (int n = 0; n < TG_ORDER(in); share *= tg_reciprocal(++n)) {
        tg_estimate e = f[TG_ORDER(in) - n];
        double error =
            (own.error + tg_noise(in) * size) * (tg_modulus(e.value) + e.error) + size * e.error;
        in->mix.polynomial[n] +=
            share * tg_product(own.coefficient, e.value).re - (fabs(share) * error + TG_TINY);
    }
    for (shape.order = 0; shape.order <= term->order; shape.order++) {
        own.order = term->order - shape.order;
        if (shape.order > 0)
            tg_integrals_near(&own, 0, d, log_factor, f);
        tg_join(in, &shape, y, f[0]);
    }
}

/* Growing exponentials would overflow, so the piece takes a common factor out. */
static void tg_take_out_factor(tg_instance *in, int piece)
{
    double largest = 0;
    for (int i = 0; i < TG_SIZE(in, KERNELS); i++) {
        const tg_kernel_term *term = &TG_MODEL(in)->kernels[i];
        const tg_kernel *k = &in->curves.kernel[i];
        if (in->dual[term->row] == 0 || k->error == 0)
            continue;
        double rise = k->kind == TG_KERNEL_EXP ? tg_larger(k->rate.value, 0) : 0;
        if (tg_covers(in, term->span, piece))
            largest = tg_larger(largest, k->log_size +
                                             rise * tg_into(in, term->span, tg_point_at(piece, 0)));
        else if (term->continues && tg_is_past(in, term->span, piece))
            largest =
                tg_larger(largest, tg_ending_of(in, i)[2 * TG_ORDER(in)] + TG_LARGEST_MIXED_LOG);
    }
    if (largest <= TG_LARGEST_MIXED_LOG)
        return;
    in->mix.exponent = (int)tg_smaller((largest - TG_LARGEST_MIXED_LOG) / TG_LN2, 1e9);
    for (int k = 0; k <= TG_DEGREE(in); k++)
        in->mix.polynomial[k] = ldexp(in->mix.polynomial[k], -in->mix.exponent) -
                                (in->mix.polynomial[k] < 0 ? TG_TINY : 0);
}

/* Allows for every length in the piece being off by the same small factor. */
static TG_RARE void tg_allow_for_stretch(tg_instance *in, int piece)
{
    double stretch = in->mix.stretch * (TG_SIZE(in, CELL) + TG_MAX_KERNEL_ORDER) < 1e-3
                         ? 1.01 * in->mix.stretch
                         : INFINITY;
    in->mix.end = in->piece[piece].width;
    for (int k = 1; k <= TG_DEGREE(in); k++)
        in->mix.polynomial[k] -= k * stretch * fabs(in->mix.polynomial[k]);
    TG_EACH_KERNEL (in, k) {
        double powers = TG_ORDER(in) + k->order + 1, size = tg_modulus(k->coefficient) + k->error;
        if (k->kind == TG_KERNEL_EXP)
            k->slop += stretch * (fabs(k->rate.value) + k->frequency);
        else if (k->shift + in->mix.end != 0)
            powers += fabs(k->rate.value) * tg_larger(1, fabs(k->shift / (k->shift + in->mix.end)));
        k->error += powers * stretch * size;
    }
}

TG_SHARED void tg_mix_kernels(tg_instance *in, int piece)
{
    tg_take_out_factor(in, piece);
    for (int i = 0; i < TG_SIZE(in, KERNELS); i++) {
        const tg_kernel_term *term = &TG_MODEL(in)->kernels[i];
        if (in->dual[term->row] == 0 || in->curves.kernel[i].error == 0)
            continue;
        if (tg_covers(in, term->span, piece))
            tg_mix_kernel(in, i, piece);
        else if (term->continues && tg_is_past(in, term->span, piece))
            tg_mix_ending(in, i, term->span, term->row, piece);
    }
    if (in->mix.stretch > 0)
        tg_allow_for_stretch(in, piece);
}
