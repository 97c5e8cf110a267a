/* What Newton's iteration shares with the algebra of one step. */
#ifndef TG_NEWTON_H
#define TG_NEWTON_H

#include "tg_search.h"

/* The gain of atom i at the present prices, and its first two derivatives. */
#define TG_GAIN(w, i, d) ((w)->newton.gain[3 * (i) + (d)])

TG_HOT double tg_row_residual(const tg_workspace *w, int j)
{
    return (w->candidate.side[j] > 0 ? w->rows.high[j] : w->rows.low[j]) - w->newton.activity[j];
}

/* Leaves the step in `step`, moves the prices, and returns the share of it to take, or 0. */
TG_SHARED double tg_find_step(tg_workspace *w);

#endif
