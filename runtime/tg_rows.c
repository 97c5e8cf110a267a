/* The bounds of the rows, and the pieces that a bound of zero rules out. */
#include "tg_internal.h"

/* Whether sign * row >= 0 on every open piece, plainly so from its coefficients. */
static int tg_row_keeps_sign(tg_workspace *w, int row, double sign)
{
    for (int p = 0; p < w->state.piece_count; p++) {
        if (w->piece[p].closed)
            continue;
        TG_EACH_KERNEL (w, p, k)
            if (k->row == row)
                return 0;
        for (int i = p * TG_BLOCK(w) + row; i < (p + 1) * TG_BLOCK(w); i += TG_STRIDE(w))
            if (!(sign * w->coefficient[i] >= w->error[i]))
                return 0;
    }
    return 1;
}

/* A row that is never negative and is bounded by 0, such as P(x > b) = 0, forbids every tail that
 * makes it positive. No finite multiplier could say that, so those pieces are closed instead. */
static int tg_close_forbidden(tg_workspace *w, int row, int bound, double sign)
{
    if (bound == TG_NONE || w->forbids[row] || !tg_is_zero(*tg_numbers(w, bound)) ||
        !tg_row_keeps_sign(w, row, sign))
        return 0;
    for (int p = 0; p < w->state.piece_count; p++) {
        int powers = w->piece[p].width > 0 ? TG_DEGREE(w) + 1 : 1;
        for (int k = 0, i = p * TG_BLOCK(w) + row; k < powers; k++, i += TG_STRIDE(w))
            if (!w->piece[p].closed && sign * w->coefficient[i] > w->error[i])
                w->piece[p].closed = w->forbids[row] = 1;
    }
    return w->forbids[row];
}

/* A row whose bounds are 0 takes its unit from its size under a typical tail. */
static void tg_measure_unitless_rows(tg_workspace *w)
{
    double length = tg_typical_length(w);
    int mass = TG_MODEL(w)->mass_row;
    TG_FOR (int j = 0; j < TG_ROWS(w); j++) {
        int has_unit =
            (isfinite(w->low[j]) && w->low[j] != 0) || (isfinite(w->high[j]) && w->high[j] != 0);
        if (has_unit || w->forbids[j])
            continue;
        double size = 0;
        for (int i = 0; i < 3 && size == 0; i++) {
            int p = i == 0 ? tg_first_piece(w) : w->state.piece_count - 1;
            tg_point point = tg_locate(w, p, (i == 2 ? 2.7 : 0.9) * length);
            if (!w->piece[point.piece].opaque) {
                tg_evaluate(w, point, 0, w->probe);
                size = fabs(w->probe[j] / w->probe[mass]);
            }
        }
        if (size > 1e-200 && size < 1e200)
            w->unit[j] /= size;
    }
}

TG_SHARED tg_status tg_read_rows(tg_workspace *w)
{
    tg_status status = TG_OPTIMAL;
    int has_zero = 0, has_unitless = 0;
    w->unit[TG_ROWS(w)] = 1;
    TG_FOR (int j = 0; j < TG_ROWS(w); j++) {
        const tg_row *row = &TG_MODEL(w)->rows[j];
        tg_number low = row->low == TG_NONE ? tg_exact(0) : *tg_numbers(w, row->low);
        tg_number high = row->high == TG_NONE ? tg_exact(0) : *tg_numbers(w, row->high);
        if (!tg_is_finite(low) || !tg_is_finite(high))
            return TG_BAD_PARAMETER;
        if (row->low != TG_NONE && row->high != TG_NONE && tg_compare(low, high) > 0)
            status = TG_INFEASIBLE;
        double size = tg_larger(fabs(low.value), fabs(high.value));
        w->unit[j] = size > 1e-300 ? 1 / size : 1;
        w->high[j] = row->high == TG_NONE ? INFINITY : high.value * w->unit[j];
        w->low[j] =
            row->low == TG_NONE ? -INFINITY : tg_smaller(low.value * w->unit[j], w->high[j]);
        w->dropped[j] = w->forbids[j] = 0;
        has_zero |= w->high[j] == 0 || (w->low[j] == 0 && j != TG_MODEL(w)->mass_row);
        has_unitless |= size == 0 && !row->infinite;
    }
    while (has_zero) {
        has_zero = 0;
        TG_FOR (int j = 0; j < TG_ROWS(w); j++)
            has_zero |= tg_close_forbidden(w, j, TG_MODEL(w)->rows[j].high, 1) ||
                        tg_close_forbidden(w, j, TG_MODEL(w)->rows[j].low, -1);
    }
    if (has_unitless)
        tg_measure_unitless_rows(w);
    return status;
}

TG_SHARED void tg_erase_row(tg_workspace *w, int row)
{
    for (int i = row; i < w->state.piece_count * TG_BLOCK(w); i += TG_STRIDE(w))
        w->coefficient[i] = w->error[i] = 0;
    for (int i = 0; TG_KERNELS(w) > 0 && i < w->state.kernel_count; i++)
        if (w->kernel[i].row == row)
            w->kernel[i].coefficient.re = w->kernel[i].coefficient.im = w->kernel[i].error = 0;
    for (int p = w->state.piece_count - 1; TG_KERNELS(w) > 0 && p >= 0 && w->piece[p].opaque; p--) {
        w->piece[p].opaque = 0;
        TG_EACH_KERNEL (w, p, k)
            w->piece[p].opaque |= k->kind == TG_KERNEL_FAR && k->error > 0;
    }
}

/* Dropping a constraint can only raise the bound, so it is safe whatever the reason. */
TG_SHARED void tg_drop_row(tg_workspace *w, int row)
{
    w->dropped[row] = 1;
    w->low[row] = -INFINITY;
    w->high[row] = INFINITY;
    tg_erase_row(w, row);
}

/* B(dual), rounded up. `size` gets the sum of the sizes of its terms. */
TG_SHARED double tg_dual_value(const tg_workspace *w, double *size)
{
    double sum = 0, error = 0;
    *size = 0;
    TG_FOR (int j = 0; j < TG_ROWS(w); j++) {
        double y = w->dual[j];
        int name = y > 0 ? TG_MODEL(w)->rows[j].high : TG_MODEL(w)->rows[j].low;
        if (y == 0)
            continue;
        if (name == TG_NONE)
            return INFINITY;
        tg_number bound = *tg_numbers(w, name);
        sum += y * bound.value;
        *size += fabs(y * bound.value);
        error += fabs(y) * tg_radius(bound) + (bound.value != 0 ? TG_TINY : 0);
    }
    return sum + (error + (TG_ROWS(w) + 4) * TG_ROUNDOFF * *size);
}
