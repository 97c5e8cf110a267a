/* The bounds of the rows. */
#include "tg_internal.h"

/* So that the bounds are near 1. One that looks like a stand-in for infinity is passed over, and
 * tg_refit_units puts that right if it binds after all. */
TG_SHARED tg_scale tg_scale_row(const tg_number *low, const tg_number *high)
{
    double of_low = low ? fabs(low->value) : 0, of_high = high ? fabs(high->value) : 0;
    double size = tg_larger(of_low, of_high), other = tg_smaller(of_low, of_high);
    size = size > 1e4 * other && size * other > 1 ? other : size;
    tg_scale scale;
    scale.unit = size > 1e-300 ? 1 / size : 1;
    scale.high = high ? high->value * scale.unit : INFINITY;
    scale.low = low ? tg_smaller(low->value * scale.unit, scale.high) : -INFINITY;
    return scale;
}

TG_SHARED tg_status tg_read_rows(tg_workspace *w)
{
    tg_status status = TG_OPTIMAL;
    w->rows.unit[TG_ROWS(w)] = 1;
    w->rows.ignored[TG_ROWS(w)] = w->rows.ignored_count = 0;
    TG_FOR (int j = 0; j < TG_ROWS(w); j++) {
        const tg_row *row = &TG_MODEL(w)->rows[j];
        tg_scale scale = row->scale;
        if (TG_HAS(MOVING_ROWS) && scale.unit == 0) {
            const tg_number *low = row->low == TG_NONE ? NULL : tg_numbers(w, row->low);
            const tg_number *high = row->high == TG_NONE ? NULL : tg_numbers(w, row->high);
            if ((low && !tg_is_finite(*low)) || (high && !tg_is_finite(*high)))
                return TG_BAD_PARAMETER;
            if (low && high && low->value >= high->value && tg_compare(*low, *high) == TG_ABOVE)
                status = TG_INFEASIBLE;
            scale = tg_scale_row(low, high);
        }
        w->rows.unit[j] = scale.unit;
        w->rows.low[j] = scale.low;
        w->rows.high[j] = scale.high;
        w->rows.ignored[j] = w->rows.forbids[j] = 0;
    }
    TG_FOR (int z = 0; z < TG_SIZE(w, ZONES); z++) {
        const tg_zone *zone = &TG_MODEL(w)->zones[z];
        if (zone->row != TG_NONE && w->layout.extent[zone->span].end > 0)
            w->rows.forbids[zone->row] = 1;
    }
    return status;
}

/* Dropping a constraint can only raise the bound, so it is safe whatever the reason. */
TG_SHARED void tg_ignore_row(tg_workspace *w, int row)
{
    w->rows.ignored[row] = 1;
    w->rows.ignored_count++;
    w->rows.unit[row] = 1;
    if (row < TG_ROWS(w)) {
        w->rows.low[row] = -INFINITY;
        w->rows.high[row] = INFINITY;
    }
}

TG_SHARED void tg_rescale_row(tg_workspace *w, int row, double factor)
{
    w->rows.unit[row] *= factor;
    w->rows.low[row] *= factor;
    w->rows.high[row] *= factor;
}

/* The size of a row under a tail of about this length. */
static double tg_row_size(tg_workspace *w, int row, double length)
{
    double size = 0, *column = w->scratch.column;
    int mass = TG_MODEL(w)->mass_row;
    for (int k = 0; k < 3 * TG_ENDS(w) / 2 && size == 0; k++) {
        int side = TG_IS_PARTED(w) ? k % 2 : 0, i = TG_IS_PARTED(w) ? k / 2 : k;
        int p = i == 0 ? tg_first_piece(w, side) : tg_side_end(w, side) - 1;
        tg_point point = tg_locate(w, p, (i == 2 ? 2.7 : 0.9) * length);
        if (!w->layout.piece[point.piece].opaque) {
            tg_sum_terms(w, point, 1, column);
            size = fabs(column[row] / (column[mass] * w->rows.unit[mass]));
        }
    }
    return size;
}

/* The least length that a row which limits the mass suggests, or infinity. */
static double tg_spread(const tg_workspace *w)
{
    double spread = INFINITY;
    for (int j = 0; j < TG_ROWS(w); j++) {
        int limits = TG_MODEL(w)->rows[j].sign > 0 && isfinite(w->rows.high[j]);
        double length = limits ? ldexp(tg_row_length(w, j), -w->layout.yard) : 0;
        spread = length > 0 ? tg_smaller(spread, length) : spread;
    }
    return spread;
}

/* A row whose bounds are 0 takes its unit from its size under a typical tail. At a cut far past the
 * mass, that would lose the row in its own tolerance. */
static void tg_measure_row(tg_workspace *w, int row)
{
    double size = tg_row_size(w, row, tg_smaller(tg_typical_length(w), TG_LOPSIDED * tg_spread(w)));
    if (size > 1e-200 && size < 1e200)
        w->rows.unit[row] = 1 / size;
}

/* Where two sides cancel, as in a mean of 1e-17, a bound is no measure of its row. */
static void tg_widen_row(tg_workspace *w, int row)
{
    double spread = tg_spread(w);
    double size = tg_row_size(w, row, isfinite(spread) ? spread : tg_typical_length(w));
    size *= w->rows.unit[row];
    if (size > 1e6 && size <= DBL_MAX)
        tg_rescale_row(w, row, 1e3 / size);
}

TG_SHARED void tg_measure_unitless_rows(tg_workspace *w)
{
    TG_FOR (int j = 0; j < TG_ROWS(w); j++) {
        const tg_row *row = &TG_MODEL(w)->rows[j];
        if (w->rows.ignored[j] || w->rows.forbids[j])
            continue;
        if (row->link > 0)
            w->rows.unit[j] = w->rows.unit[TG_MODEL(w)->mass_row];
        else if (tg_is_unitless(w, j))
            tg_measure_row(w, j);
        else if (TG_IS_PARTED(w) && row->sign == 0)
            tg_widen_row(w, j);
    }
}

/* B(dual), rounded up. `size` gets the sum of the sizes of its terms. */
TG_SHARED double tg_dual_value(const tg_workspace *w, const double *dual, double *size)
{
    double sum = 0, error = 0, total = 0;
    TG_FOR (int j = 0; j < TG_ROWS(w); j++) {
        const tg_row *row = &TG_MODEL(w)->rows[j];
        double y = dual[j];
        if (y == 0)
            continue;
        tg_number high = row->high == TG_NONE ? tg_make(INFINITY, 0, 0) : *tg_numbers(w, row->high);
        tg_number low = row->low == TG_NONE ? tg_make(-INFINITY, 0, 0) : *tg_numbers(w, row->low);
        double bound = y > 0 ? high.value : low.value;
        sum += y * bound;
        total += fabs(y * bound);
        error += fabs(y) * tg_radius(y > 0 ? high : low) + (bound != 0 ? TG_TINY : 0);
    }
    *size = total;
    return sum + (error + (TG_ROWS(w) + 4) * TG_ROUNDOFF * total);
}
