/* Bounds the dual function from below on one interval by a polynomial in s, 0 <= s <= 1. Every
 * rounding error on the way is already paid for in w->mix. */
#include "tg_internal.h"

/* Fills q with the polynomial at t = reach * s, divided by a power of two that keeps it and
 * the kernels in range. A negative coefficient stays negative even if it underflows. */
TG_HOT void tg_stretch_polynomial(tg_workspace *w, tg_cell *cell, const double *c, int degree,
                                  double reach, double *q)
{
    const tg_piece *piece = &w->piece[cell->piece];
    double power = 1;
    cell->exponent = 0;
    if (reach <= piece->plain && reach * w->state.plain >= 1) {
        TG_FOR (int k = 0; k <= degree; k++, power *= reach)
            q[k] = c[k] * power;
    } else {
        int binary;
        double mantissa = frexp(reach, &binary), size = -1e9;
        for (int k = 0; k <= degree; k++)
            if (c[k] != 0)
                size = tg_larger(size, logb(c[k]) + k * (double)binary);
        TG_EACH_KERNEL (w, cell->piece, k)
            if (k->mixed_error > 0 && !k->flattened)
                size = tg_larger(tg_larger(size, 330),
                                 logb(tg_modulus(k->mixed) + k->mixed_error) +
                                     tg_kernel_log_size(k, TG_ORDER(w), reach) / TG_LN2);
        cell->exponent = (int)tg_smaller(size - 330, 1e9);
        if (tg_has_kernels(w, cell->piece) && reach < piece->plain)
            cell->exponent = 0;
        for (int k = 0; k <= degree; k++, power *= mantissa)
            q[k] = ldexp(c[k], k * binary - cell->exponent) * power;
    }
    TG_FOR (int k = 0; k <= degree; k++)
        if (fabs(q[k]) < TG_TINY)
            q[k] = c[k] < 0 ? -TG_TINY : 0;
}

TG_SHARED void tg_model_cell(tg_workspace *w, tg_cell *cell)
{
    const double *c = w->mix;
    int has_kernels = tg_has_kernels(w, cell->piece);
    if (has_kernels) {
        double *flat = w->mix + TG_DEGREE(w) + 1;
        memcpy(flat, c, sizeof(double) * (size_t)(TG_DEGREE(w) + 1));
        tg_flatten_kernels(w, cell, flat);
        c = flat;
    }
    int degree = TG_DEGREE(w);
    while (!TG_IS_SMALL(w) && degree > 0 && c[degree] == 0)
        degree--;
    cell->degree = degree;
    double reach = cell->start + cell->width;
    double q[TG_ROOM(TG_DEGREE(w) + 1)];
    tg_stretch_polynomial(w, cell, c, degree,
                          reach > 0 ? reach : tg_smaller(1, 0.5 * w->piece[cell->piece].plain), q);
    double inverse = reach > 0 ? 1 / reach : 0;
    if (cell->start > 0)
        tg_shift(q, degree, degree, cell->start * inverse);
    double power = 1, size = 0;
    cell->rest_holds = !has_kernels;
    TG_FOR (int k = 0; k <= degree; k++, power *= cell->width * inverse) {
        cell->rest_holds &= q[k] >= 0;
        size += fabs(q[k]);
        w->cell[k] = q[k] * power;
    }
    cell->holds = 0;
    cell->usable = size <= DBL_MAX;
    cell->rest_holds &= cell->usable;
    if (has_kernels && cell->usable)
        tg_add_kernel_models(w, cell, c);
}
