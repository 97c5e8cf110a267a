/* Rows whose two bounds differ greatly in size. No one unit serves both, since the smaller is lost
 * in the tolerances of the larger, and only a solution shows which of them binds. */
#include "tg_internal.h"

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

/* Returns whether a unit was changed, so that the solve must be made again. */
TG_SHARED int tg_refit_units(tg_workspace *w, tg_status status)
{
    int is_changed = 0;
    TG_FOR (int j = 0; j < TG_ROWS(w); j++) {
        const tg_row *row = &TG_MODEL(w)->rows[j];
        double low = fabs(w->rows.low[j]), high = fabs(w->rows.high[j]);
        if (!row->may_be_lopsided || status == TG_INFEASIBLE ||
            !(tg_smaller(low, high) * TG_LOPSIDED < tg_larger(low, high)))
            continue;
        double size = tg_true_size(w, j, status != TG_INEXACT);
        tg_rescale_row(w, j, 1 / size);
        is_changed |= size != 1;
    }
    if (is_changed) {
        w->candidate.is_warm = 0;
        tg_set_ends(w);
    }
    return is_changed;
}
