/* One Newton step, by the null-space method: as many unknowns as there are active rows restore
 * those, and the rest go where the objective is stationary. */
#include "tg_newton.h"

/* The tableau has a column for each unknown: how it moves the m active rows. */
TG_HOT void tg_fill_tableau(tg_workspace *w, double *tableau, int m)
{
    tg_newton *n = &w->newton;
    const tg_candidate *c = &w->candidate;
    /* Where the dual function is flat, an atom may lie anywhere; a slight pull keeps it put. */
    double pull = n->unknowns == m ? 0 : 1e-7 * (c->value != 0 ? fabs(c->value) : 1);
    for (int i = 0, at = c->count; i < c->count; i++) {
        const double *jet = TG_JET(w, i);
        TG_FOR_FEW (int r = 0; r < m; r++)
            tableau[i * m + r] = jet[n->active[r]];
        n->gradient[i] = TG_GAIN(w, i, 0);
        n->curvature[i] = 0;
        if (c->atom[i].freedom != TG_MOVES)
            continue;
        TG_FOR_FEW (int r = 0; r < m; r++)
            tableau[at * m + r] = jet[TG_STRIDE(w) + n->active[r]];
        n->gradient[at] = TG_GAIN(w, i, 1);
        n->curvature[at++] =
            (fabs(TG_GAIN(w, i, 2)) > pull ? TG_GAIN(w, i, 2) : -pull) / c->atom[i].weight;
    }
}

/* Gauss-Jordan elimination in place, row by row, on the largest entry left. Row r makes an unknown
 * basic, whose column becomes column r of the basis's inverse. The others stay in `spare`. */
TG_HOT int tg_eliminate(tg_newton *n, double *tableau, int m)
{
    int left = n->unknowns;
    for (int k = 0; k < left; k++)
        n->spare[k] = k;
    TG_FOR_FEW (int r = 0; r < m; r++) {
        int best = 0;
        double largest = 0;
        for (int k = 0; k < left; k++) {
            double size = fabs(tableau[n->spare[k] * m + r]);
            best = size > largest ? k : best;
            largest = tg_larger(size, largest);
        }
        if (!(largest > 1e-300))
            return 0;
        int chosen = n->basic[r] = n->spare[best];
        n->spare[best] = n->spare[--left];
        double *restrict pivot = &tableau[chosen * m], inverse = 1 / pivot[r];
        for (int k = 0; k < n->unknowns; k++) {
            double *restrict column = &tableau[k * m], factor = column[r] * inverse;
            if (k == chosen || (m > TG_FEW && factor == 0))
                continue;
            tg_add_multiple(column, -factor, pivot, m);
            column[r] = factor;
        }
        TG_FOR_FEW (int i = 0; i < m; i++)
            pivot[i] = i == r ? inverse : -inverse * pivot[i];
    }
    return 1;
}

/* What a unit of a basic unknown would gain, after the step so far. */
TG_HOT double tg_basic_gain(const tg_newton *n, int r)
{
    return n->gradient[n->basic[r]] + n->curvature[n->basic[r]] * n->step[n->basic[r]];
}

/* Each spare unknown, with the basic ones keeping the rows in place, goes where its gain is 0. The
 * Hessian of those moves is definite near a solution, so it needs no pivoting. */
TG_HOT void tg_move_spares(tg_newton *n, const double *tableau, double *hessian, int m)
{
    int count = n->unknowns - m;
    double *restrict gains = n->residual, *restrict weighted = n->weighted;
    TG_FOR_FEW (int r = 0; r < m; r++)
        gains[r] = tg_basic_gain(n, r);
    for (int a = 0; a < count; a++) {
        const double *own = &tableau[n->spare[a] * m];
        double *row = &hessian[a * count];
        double gain = n->gradient[n->spare[a]] - tg_dot(own, gains, m);
        TG_FOR_FEW (int r = 0; r < m; r++)
            weighted[r] = own[r] * n->curvature[n->basic[r]];
        for (int b = 0; b < count; b++)
            row[b] = tg_dot(weighted, &tableau[n->spare[b] * m], m);
        row[a] += n->curvature[n->spare[a]];
        for (int b = 0; b < a; b++) {
            for (int k = b + 1; k < count; k++)
                row[k] -= row[b] * hessian[b * count + k];
            gain += row[b] * n->step[n->spare[b]];
        }
        double inverse = 1 / row[a];
        for (int k = a + 1; k < count; k++)
            row[k] *= inverse;
        n->step[n->spare[a]] = -gain * inverse;
    }
    for (int a = count - 1; a >= 0; a--) {
        double step = n->step[n->spare[a]];
        for (int k = a + 1; k < count; k++)
            step -= hessian[a * count + k] * n->step[n->spare[k]];
        n->step[n->spare[a]] = step;
        TG_FOR_FEW (int r = 0; r < m; r++)
            n->step[n->basic[r]] -= step * tableau[n->spare[a] * m + r];
    }
}

/* The share of the step after which no atom has moved by more than a modest factor, or 0. */
TG_HOT double tg_share_of_step(tg_workspace *w)
{
    const tg_candidate *c = &w->candidate;
    double share = 1;
    for (int i = 0, at = c->count; i < c->count; i++) {
        if (c->atom[i].freedom != TG_MOVES)
            continue;
        double move = w->newton.step[at++] / c->atom[i].weight;
        if (!(fabs(move) < 30))
            return 0;
        if (share * move > 1 || share * move < -0.5)
            share = (move > 0 ? 1 : -0.5) / move;
    }
    return share;
}

TG_HOT double tg_step_with_rows(tg_workspace *w, int m)
{
    tg_newton *n = &w->newton;
    double *tableau = w->scratch.matrices;
    tg_fill_tableau(w, tableau, m);
    if (!tg_eliminate(n, tableau, m))
        return 0;
    TG_FOR_FEW (int r = 0; r < m; r++)
        n->residual[r] = tg_row_residual(w, n->active[r]);
    TG_FOR_FEW (int i = 0; i < m; i++) {
        double sum = 0;
        TG_FOR_FEW (int r = 0; r < m; r++)
            sum += tableau[n->basic[r] * m + i] * n->residual[r];
        n->step[n->basic[i]] = sum;
    }
    tg_move_spares(n, tableau, tableau + 2 * TG_ROWS(w) * TG_ROWS(w), m);
    double share = tg_share_of_step(w);
    TG_FOR_FEW (int r = 0; r < m; r++)
        n->residual[r] = share * tg_basic_gain(n, r);
    TG_FOR_FEW (int r = 0; r < m; r++)
        w->candidate.price[n->active[r]] += tg_dot(&tableau[n->basic[r] * m], n->residual, m);
    return share;
}

TG_SHARED double tg_find_step(tg_workspace *w)
{
    return TG_BY_SIZE(w->newton.rows, TG_ROWS(w), tg_step_with_rows, w);
}
