/* What Newton's iteration shares with the algebra of one step. */
#ifndef TG_NEWTON_H
#define TG_NEWTON_H

#include "tg_linear.h"
#include "tg_search.h"

/* The gain of atom i at the present prices, and its first two derivatives. */
#define TG_GAIN(w, i, d) ((w)->newton.gain[3 * (i) + (d)])

/* Unknown 2i is atom i's weight. If it is free, 2i + 1 is that times its relative move. */
#define TG_WEIGHT_OF(i) (2 * (i))
#define TG_MOVE_OF(i) (2 * (i) + 1)
#define TG_SLOT_OF(unknown) ((unknown) + ((unknown) >> 1)) /* of its gain, and of its column */

/* The tableau has a row for each unknown: how it moves the m active rows. */
TG_HOT int tg_factor_tableau(tg_workspace *w, double *restrict tableau, int m, int unknowns)
{
    TG_FOR_FEW (int k = 0; k < unknowns; k++) {
        const double *column = &w->candidate.jet[TG_SLOT_OF(w->newton.unknown[k]) * TG_STRIDE(w)];
        TG_FOR_FEW (int r = 0; r < m; r++)
            tableau[k * m + r] = column[w->newton.active[r]];
    }
    return tg_factor(tableau, unknowns, m, w->newton.unknown);
}

/* Moves the prices, and leaves the changes of the weights and the relative moves in `step`. Returns
 * the share of those to take, or 0. Where the dual function is flat an atom may lie anywhere, so a
 * bend of `pull` times the value keeps it put. */
TG_SHARED double tg_find_step(tg_workspace *w, double pull);

#endif
