/* Bounds the dual function from below on one interval by a polynomial in s, 0 <= s <= 1. Every
 * rounding error on the way is already paid for in the mix. */
#include "tg_curves.h"

/* Roughly the base-2 logarithm of the largest kernel's model. */
TG_HOT double tg_kernels_size(const tg_instance *in, const tg_cell *cell)
{
    double size = -1e9;
#if TG_HAS(KERNELS)
    TG_EACH_KERNEL (in, k) {
        double reach = cell->start + (k->rises && !cell->at_atom ? 0 : cell->width);
        double own = tg_kernel_log_size(k, TG_ORDER(in), reach) * (1 / TG_LN2);
        if (!k->flattened && own > 300)
            size =
                tg_larger(size, tg_larger(330, own + logb(tg_modulus(k->coefficient) + k->error)));
    }
#endif
    (void)in;
    (void)cell;
    return size;
}

static TG_RARE void tg_rescale_polynomial(const tg_instance *in, tg_cell *cell, const double *c,
                                          double reach, double size)
{
    int binary, own;
    double mantissa = frexp(reach, &binary), power = 1;
    for (int k = 0; k <= TG_SIZE(in, DEGREE); k++)
        if (frexp(c[k], &own) != 0)
            size = tg_larger(size, own + k * (double)binary);
    cell->exponent = (int)tg_larger(tg_smaller(size - 330, 1e9), 0);
    for (int k = 0; k <= TG_DEGREE(in); k++, power *= mantissa)
        cell->bound[k] = ldexp(c[k], k * binary - cell->exponent) * power;
}

/* The polynomial at t = reach * s, divided by a power of two that keeps it and the kernels in
 * range, is shifted to the start and then shrunk to the width. A negative coefficient stays so even
 * if it underflows. */
TG_HOT void tg_model_polynomial(const tg_instance *in, tg_cell *cell, const double *restrict c)
{
    double reach = cell->start + cell->width, power = 1;
    double q[TG_ROOM(DEGREE)], size = tg_kernels_size(in, cell);
    if (reach == 0 || (tg_is_plain_length(in, reach) && size < 0)) {
        cell->exponent = 0;
        TG_FOR_POWERS (int k = 0; k <= TG_DEGREE(in); k++, power *= reach)
            q[k] = c[k] * power;
    } else {
        tg_rescale_polynomial(in, cell, c, reach, size);
        TG_FOR_POWERS (int k = 0; k <= TG_DEGREE(in); k++)
            q[k] = cell->bound[k];
    }
    TG_FOR_POWERS (int k = 0; k <= TG_DEGREE(in); k++)
        q[k] = c[k] < 0 ? tg_smaller(q[k], -TG_TINY) : q[k];
    double inverse = reach > 0 ? 1 / reach : 0, share = cell->width * inverse, total = 0;
    if (cell->start > 0)
        tg_shift(q, TG_DEGREE(in), TG_DEGREE(in), cell->start * inverse);
    power = 1;
    TG_FOR_POWERS (int k = 0; k <= TG_DEGREE(in); k++, power *= share) {
        total += fabs(q[k]);
        cell->bound[k] = q[k] * power;
        if (q[k] < 0)
            cell->bound[k] = tg_smaller(cell->bound[k], -DBL_MIN);
    }
    cell->usable = total <= DBL_MAX;
}

/* If a derivative of the curves is never negative, they lie above their Taylor polynomial up to it.
 * `own` is the polynomial's part of the bound. */
TG_HOT int tg_truncation_holds(const tg_instance *in, const tg_cell *cell, const double *own)
{
    int fewest = TG_DEGREE(in) + 1, most = TG_ORDER(in);
    while (fewest > TG_ORDER(in) && own[fewest - 1] >= 0)
        fewest--;
#if TG_HAS(TABLES)
    if (in->mix.table_count > 0 && (fewest > most || !tg_tables_help(in)))
        return 0;
#endif
    while (in->mix.table_count == 0 && most <= TG_DEGREE(in) &&
           most < TG_ORDER(in) + TG_TAYLOR_TERMS && cell->bound[most] > TG_TINY)
        most++;
#if TG_HAS(KERNELS)
    while (fewest <= most && !tg_kernels_help(in, fewest - TG_ORDER(in)))
        fewest++;
#endif
    return fewest <= most;
}

/* If the first D Taylor coefficients are non-negative at the start, and the D-th derivative is
 * from there on, so is the dual function. */
TG_HOT tg_reach tg_test_rest(tg_instance *in, const tg_cell *cell, const double *c,
                             const double *own, double slack)
{
    int starts_well = cell->tries_rest && cell->usable && cell->width > 0;
    slack += cell->start > 0 ? TG_TINY : 0; /* a negative coefficient may have underflowed */
    TG_FOR_POWERS (int k = 0; k < TG_ORDER(in); k++, slack *= TG_SIZE(in, CELL))
        starts_well &= cell->bound[k] >= slack;
    if (!starts_well)
        return TG_NO_FURTHER;
    int truncation_holds = !in->mix.is_opaque && tg_truncation_holds(in, cell, own);
    if (truncation_holds && in->mix.table_count == 0)
        return TG_PAST_SEAMS;
    if (cell->tries_far && tg_far_tail_holds(in, cell->piece, c, cell->start))
        return TG_PAST_SEAMS;
    return truncation_holds ? TG_TO_NEXT_CUT : TG_NO_FURTHER;
}

TG_SHARED void tg_model_cell(tg_instance *in, tg_cell *cell)
{
    double c[TG_ROOM(DEGREE)], own[TG_ROOM(DEGREE)], slack = 0, total = 0;
    cell->holds = cell->is_mirrored = 0;
    TG_FOR_POWERS (int k = 0; k <= TG_DEGREE(in); k++)
        c[k] = in->mix.polynomial[k];
#if TG_HAS(KERNELS)
    tg_flatten_kernels(in, cell, c);
#endif
    tg_model_polynomial(in, cell, c);
    cell->degree = TG_SIZE(in, CELL) - 1;
    TG_FOR_POWERS (int k = 0; k <= TG_DEGREE(in); k++)
        own[k] = cell->bound[k];
    TG_FOR_POWERS (int k = TG_DEGREE(in) + 1; k < TG_SIZE(in, CELL); k++)
        cell->bound[k] = 0;
#if TG_HAS(TABLES)
    slack = tg_add_table_models(in, cell);
#endif
#if TG_HAS(KERNELS)
    if (in->mix.kernel_count > 0 && cell->usable)
        tg_add_kernel_models(in, cell);
#endif
    TG_FOR_POWERS (int k = 0; k < TG_SIZE(in, CELL); k++)
        total += fabs(cell->bound[k]);
    if (TG_HAS(KERNELS) && cell->is_mirrored)
        TG_FOR_POWERS (int k = 0; k < TG_SIZE(in, CELL); k++)
            total += fabs(cell->mirrored[k]);
    cell->usable &= total <= DBL_MAX;
    cell->holds &= total <= DBL_MAX;
    cell->rest_holds = tg_test_rest(in, cell, c, own, slack);
}
