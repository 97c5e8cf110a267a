/* The unit of a row whose bounds tell little of its size. It is then what the row comes to under a
 * tail: a typical one in advance, and the solution itself if that shows the unit to be far off. */
#include "tg_search.h"

/* The least length that a row which limits the mass suggests, or infinity. */
static double tg_spread(const tg_workspace *w)
{
    double spread = INFINITY;
    for (int j = 0; j < TG_ROWS(w); j++) {
        int limits = TG_GUIDE(w)->rows[j].sign > 0 && isfinite(w->rows.high[j]);
        double length = limits ? tg_row_length(w->in, j) : 0;
        spread = length > 0 ? tg_smaller(spread, length) : spread;
    }
    return spread;
}

/* A row whose bounds are 0 has no other measure. Nor has one in which two sides cancel, as in a
 * mean of 1e-17. A cut far past the mass is not typical of it. */
static TG_RARE double tg_typical_factor(tg_workspace *w, int row, int is_unitless)
{
    double size = 0, *column = w->scratch.column, spread = tg_spread(w);
    double length = tg_typical_length(w->in);
    int mass = TG_GUIDE(w)->mass_row;
    length = is_unitless || isinf(spread) ? tg_smaller(length, TG_LOPSIDED * spread) : spread;
    for (int k = 0; k < 3 * TG_ENDS(w) / 2 && size == 0; k++) {
        int side = TG_IS_PARTED(w) ? k % 2 : 0, i = TG_IS_PARTED(w) ? k / 2 : k;
        int p = i == 0 ? tg_first_piece(w->in, side) : tg_side_end(w->in, side) - 1;
        tg_point point = tg_locate(w, p, (i == 2 ? 2.7 : 0.9) * length);
        if (!w->piece[point.piece].opaque) {
            if (!TG_IS_SMALL && tg_column(w, point, 0, column).norm > 0 && column[mass] > 1e-100) {
                size = fabs(column[row] / column[mass]);
                continue;
            }
            tg_evaluate_in_range(w, point, column, NULL);
            size = fabs(column[row] * w->rows.unit[row] / (column[mass] * w->rows.unit[mass]));
        }
    }
    if (is_unitless)
        return size > 1e-200 && size < 1e200 ? 1 / size : 1;
    return size > 1e6 && size <= DBL_MAX ? 1e3 / size : 1;
}

TG_SHARED void tg_size_rows_in_advance(tg_workspace *w)
{
    TG_FOR (int j = 0; j < TG_ROWS(w); j++) {
        const tg_row *row = &TG_GUIDE(w)->rows[j];
        int is_unitless = tg_is_unitless(w->rows.low[j], w->rows.high[j]);
        double factor = row->may_be_lopsided ? w->rows.resize[j] : 1;
        if (w->rows.ignored[j] || w->rows.forbids[j])
            continue;
        if (row->link > 0)
            factor = w->rows.unit[TG_GUIDE(w)->mass_row] / w->rows.unit[j];
        else if (is_unitless || (TG_IS_PARTED(w) && row->sign == 0))
            factor *= tg_typical_factor(w, j, is_unitless);
        w->rows.unit[j] *= factor;
        w->rows.low[j] *= factor;
        w->rows.high[j] *= factor;
    }
}

/* The size that the row turns out to have, in its present unit; or 1 if that unit will do. */
static TG_RARE double tg_true_size(const tg_workspace *w, int row, int is_settled)
{
    const tg_candidate *c = &w->candidate;
    double low = w->rows.low[row], high = w->rows.high[row], activity = 0, magnitude = 0;
    for (int i = 0; i < c->count; i++) {
        double part = c->atom[i].weight * TG_JET(w, i)[row];
        activity += part;
        magnitude += fabs(part);
    }
    double size = tg_larger(magnitude, tg_smaller(fabs(low), fabs(high))), slack = 1e-10 * size;
    size = tg_smaller(size, tg_larger(fabs(low), fabs(high)));
    if ((is_settled && activity >= low - slack && activity <= high + slack) ||
        !(size * TG_LOPSIDED < 1 || size > TG_LOPSIDED) || !(size > 1e-300 * w->rows.unit[row]))
        return 1;
    return size;
}

/* Where a row's two bounds differ greatly, the smaller is lost in the tolerances of the larger, and
 * only a solution shows which of them binds. The new units serve from the next tg_set_up on. */
TG_SHARED void tg_size_rows_by_candidate(tg_workspace *w, int is_settled)
{
    TG_FOR (int j = 0; j < TG_ROWS(w); j++) {
        double low = fabs(w->rows.low[j]), high = fabs(w->rows.high[j]);
        if (!TG_GUIDE(w)->rows[j].may_be_lopsided ||
            !(tg_smaller(low, high) * TG_LOPSIDED < tg_larger(low, high)))
            continue;
        double size = tg_true_size(w, j, is_settled);
        w->rows.resize[j] /= size;
        w->rows.is_resized |= size != 1;
    }
}
