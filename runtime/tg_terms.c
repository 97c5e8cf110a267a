/* Turns each term that is not a polynomial into kernels about the start of a piece. */
#include "tg_internal.h"

#define TG_LARGEST_LOG 230.0 /* of a stored coefficient */

static tg_number tg_from_origin(const tg_workspace *w, const tg_term *term, int p)
{
    int cut = w->piece[p].cut;
    return w->cut_place[term->origin] == w->cut_place[cut]
               ? tg_exact(0)
               : tg_sub(tg_cut(w, cut), tg_cut(w, term->origin));
}

/* The power of two to take out of a piece for the sake of an exponential term. */
TG_SHARED int tg_term_exponent(const tg_workspace *w, const tg_term *term, int piece)
{
    const tg_number *shape = tg_numbers(w, term->shape);
    double excess =
        shape[0].value + shape[1].value * tg_from_origin(w, term, piece).value - TG_LARGEST_LOG;
    return excess > 0 ? (int)tg_smaller(excess / TG_LN2, 1e9) : 0;
}

static int tg_same_shape(const tg_kernel *a, const tg_kernel *b)
{
    return a->kind == b->kind && a->order == b->order && a->frequency == b->frequency &&
           a->shift == b->shift && tg_growth_compare(&a->growth, &b->growth) == 0;
}

static void tg_append_kernel(tg_workspace *w, int p, const tg_kernel *shape, tg_complex coefficient,
                             double error)
{
    if (coefficient.re == 0 && coefficient.im == 0 && error == 0)
        return;
    int index = w->state.kernel_count++;
    tg_kernel *k = &w->kernel[index];
    *k = *shape;
    k->coefficient = coefficient;
    k->error = error + (TG_ORDER(w) + k->order + 8) * (TG_ROUNDOFF + w->piece[p].doubt) *
                           tg_modulus(coefficient);
    k->twin = index;
    TG_EACH_KERNEL (w, p, other)
        if (tg_same_shape(k, other)) {
            k->twin = other->twin;
            w->kernel[k->twin].slop = tg_larger(w->kernel[k->twin].slop, 2 * k->slop);
            break;
        }
    k->next = w->piece[p].kernels;
    w->piece[p].kernels = index;
}

static tg_kernel tg_blank_kernel(tg_kernel_kind kind, const tg_term *term)
{
    tg_kernel k;
    memset(&k, 0, sizeof k);
    k.kind = kind;
    k.row = term->row;
    return k;
}

/* exp(exponent), in the scale of the piece. */
static tg_number tg_scaled_exp(const tg_workspace *w, int p, tg_number exponent)
{
    tg_number ln2 = tg_make(TG_LN2, 2.3190468138462996e-17, 1e-32);
    if (w->piece[p].exponent != 0)
        exponent = tg_sub(exponent, tg_mul(tg_exact(w->piece[p].exponent), ln2));
    return tg_exp(exponent);
}

static int tg_add_exponential(tg_workspace *w, const tg_term *term, int p)
{
    const tg_number *shape = tg_numbers(w, term->shape);
    tg_number v = tg_from_origin(w, term, p);
    tg_number size = tg_scaled_exp(w, p, tg_add(shape[0], tg_mul(shape[1], v)));
    tg_complex turn = tg_complex_of(1, 0);
    tg_number phase = tg_exact(0);
    if (!tg_is_zero(shape[2]) || !tg_is_zero(shape[3])) {
        phase = tg_add(shape[2], tg_mul(shape[3], v));
        turn = tg_complex_of(cos(phase.value), sin(phase.value));
        phase.error += 2 * TG_LIBM_ERROR;
    }
    if (term->kind == TG_EXP_SIN)
        turn = tg_complex_of(turn.im, -turn.re);
    tg_kernel k = tg_blank_kernel(TG_KERNEL_EXP, term);
    k.growth.rate = tg_sign(shape[1]) == 0 ? tg_exact(0) : shape[1];
    k.frequency = tg_sign(shape[3]) == 0 ? 0 : fabs(shape[3].value);
    turn.im *= k.frequency > 0 ? (shape[3].value > 0) - (shape[3].value < 0) : 0;
    k.slop = 2 * (tg_radius(shape[1]) + tg_radius(shape[3])) +
             (fabs(shape[1].value) + k.frequency) * w->piece[p].doubt;
    if (k.growth.rate.value > 0)
        w->piece[p].plain = tg_smaller(w->piece[p].plain, 200 / k.growth.rate.value);
    tg_load_polynomial(w, term, v);
    double factorial = 1;
    for (k.order = 0; k.order <= term->degree; factorial *= ++k.order) {
        double c = factorial * w->shifted[k.order];
        double c_error = factorial * w->shifted[TG_DEGREE(w) + 1 + k.order];
        double error = c_error * size.value +
                       (fabs(c) + c_error) * (tg_radius(size) + size.value * tg_radius(phase));
        k.growth.power = tg_exact(k.order);
        tg_append_kernel(w, p, &k, tg_scaled(turn, c * size.value), error);
    }
    return tg_is_finite(shape[0]) && tg_is_finite(shape[1]) && tg_is_finite(phase);
}

/* Whether |v|^power log|v|^logs will do at v = 0: integrable, or bounded where there is no shape.
 * Only at the threshold may a function without a shape grow without bound. */
static int tg_tame_at_zero(const tg_workspace *w, tg_number power, int logs, int at_threshold)
{
    (void)w;
    if (TG_ORDER(w) > 0 || at_threshold)
        return tg_compare(power, tg_exact(-1)) > 0;
    return tg_sign(power) > 0 || (tg_sign(power) == 0 && logs == 0);
}

/* The relative error that the error of the shift brings to a power kernel. */
static double tg_shift_doubt(const tg_workspace *w, const tg_kernel *k, tg_number v, int p)
{
    double width = w->piece[p].width;
    double closeness = v.value < 0 && k->shift != -width ? v.value / (v.value + width) : 1;
    return (fabs(k->growth.power.value) + k->order + TG_ORDER(w) + 1) * fabs(closeness) *
           ((v.value != 0 ? tg_radius(v) / fabs(v.value) : 0) + w->piece[p].doubt);
}

/* With y the kernel's logarithm and L = log|s0 v| at its start, (L + y)^m = sum of
 * m!/(m - n)! L^(m-n) y^n/n!. */
static void tg_append_log_powers(tg_workspace *w, int p, tg_kernel *k, int logs, tg_number factor,
                                 tg_number log_base, double doubt)
{
    for (int n = 2; n <= logs; n++)
        factor = tg_mul(factor, tg_exact(n));
    for (k->order = logs; k->order >= 0; k->order--) {
        k->growth.logs = k->order;
        tg_append_kernel(w, p, k, tg_complex_of(factor.value, 0),
                         tg_radius(factor) + doubt * fabs(factor.value));
        if (k->order > 0)
            factor = tg_div(tg_mul(factor, log_base), tg_exact(logs - k->order + 1));
    }
}

static int tg_add_power(tg_workspace *w, const tg_term *term, int p)
{
    const tg_number *shape = tg_numbers(w, term->shape);
    tg_piece *piece = &w->piece[p];
    tg_number v = tg_from_origin(w, term, p);
    int singular = tg_is_zero(v);
    int ends_at_origin =
        piece->width > 0 && w->cut_place[term->origin] == w->cut_place[piece->cut] + 1;
    tg_number reference = singular ? tg_exact(piece->width > 0 ? 1 : tg_sign(shape[0])) : v;
    tg_number base = tg_mul(shape[0], reference);
    tg_kernel k = tg_blank_kernel(singular ? TG_KERNEL_SINGULAR : TG_KERNEL_POWER, term);
    k.shift = ends_at_origin ? -piece->width : v.value;
    k.slop = 2 * tg_radius(shape[1]);
    if (!(base.value > 0) && (term->logs > 0 || !tg_is_whole(shape[1])))
        return 0;
    tg_number log_base = tg_log(tg_abs(base));
    tg_number factor = tg_scaled_exp(w, p, tg_mul(shape[1], log_base));
    if (base.value < 0 && fmod(floor(shape[1].value + 0.5), 2) != 0)
        factor = tg_neg(factor);
    for (int n = 0; n <= term->degree; n++, factor = tg_mul(factor, reference)) {
        tg_number c = tg_coefficient(w, term, n);
        if (tg_is_zero(c))
            continue;
        k.growth.power = tg_add(shape[1], tg_exact(n));
        if (tg_is_whole(k.growth.power))
            k.growth.power = tg_exact(floor(k.growth.power.value + 0.5));
        if ((singular || ends_at_origin) &&
            !tg_tame_at_zero(w, k.growth.power, term->logs, singular && piece->cut == 0))
            return 0;
        if (singular && piece->width == 0 && !tg_tame_at_zero(w, k.growth.power, term->logs, 0))
            piece->closed = 1;
        if (k.growth.power.value > 1 && k.shift >= 0)
            piece->plain = tg_smaller(piece->plain, (singular ? 1 : k.shift) *
                                                        exp(150 / k.growth.power.value) / 2);
        k.order = term->logs;
        tg_append_log_powers(w, p, &k, term->logs, tg_mul(c, factor), log_base,
                             tg_shift_doubt(w, &k, v, p));
    }
    return tg_is_finite(shape[1]) && tg_is_finite(log_base);
}

static int tg_add_far(tg_workspace *w, const tg_term *term, int p)
{
    const tg_number *shape = tg_numbers(w, term->shape);
    tg_number c = tg_mul(tg_coefficient(w, term, 0), tg_scaled_exp(w, p, tg_exact(0)));
    tg_kernel k = tg_blank_kernel(TG_KERNEL_FAR, term);
    k.growth.stretch_rate = shape[0].value;
    k.growth.stretch = shape[1].value;
    k.growth.rate = shape[2];
    k.growth.power = shape[3];
    k.growth.logs = shape[4].value;
    tg_append_kernel(w, p, &k, tg_complex_of(c.value, 0), tg_radius(c));
    w->piece[p].opaque = 1;
    return 1;
}

/* Returns 0 if the params leave the term undefined or not integrable on the piece. */
TG_SHARED int tg_add_kernels(tg_workspace *w, const tg_term *term, int piece)
{
    if (term->kind == TG_POWER)
        return tg_add_power(w, term, piece);
    return term->kind == TG_FAR ? tg_add_far(w, term, piece) : tg_add_exponential(w, term, piece);
}

/* Adds the kernels' integrals at the end of a piece to the low coefficients of the next. */
TG_SHARED void tg_carry_kernels(tg_workspace *w, int piece)
{
    double log_factor = (w->piece[piece].exponent - w->piece[piece + 1].exponent) * TG_LN2;
    TG_EACH_KERNEL (w, piece, k) {
        double size = tg_modulus(k->coefficient) + k->error;
        /* The coefficient joins the exponent, since either alone may be out of range. */
        double moved = size < 1e-100 && size > 1e-300 && k->growth.rate.value > 0 ? log(size) : 0;
        double rest = moved != 0 ? 1 / size : 1;
        for (int n = 0; n < TG_ORDER(w); n++, rest *= tg_reciprocal(n)) {
            tg_estimate e =
                tg_kernel_integral(k, TG_ORDER(w) - n, w->piece[piece].width, log_factor + moved);
            int at = (piece + 1) * TG_BLOCK(w) + n * TG_STRIDE(w) + k->row;
            double value = tg_times(tg_scaled(k->coefficient, rest), e.value).re;
            w->coefficient[at] += value;
            w->error[at] += size * rest * e.error + k->error * rest * tg_modulus(e.value) +
                            TG_ROUNDOFF * fabs(w->coefficient[at]) + TG_TINY;
        }
    }
}
