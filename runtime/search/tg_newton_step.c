/* One Newton step, by the null-space method: as many unknowns as there are active rows restore
 * those, and the rest go where the objective is stationary. */
#include "tg_linear.h"
#include "tg_newton.h"

/* The tableau has a row for each unknown: how it moves the m active rows. */
TG_HOT void tg_fill_tableau(tg_workspace *w, double *restrict tableau, int m, int unknowns)
{
    tg_newton *n = &w->newton;
    const tg_candidate *c = &w->candidate;
    /* Where the dual function is flat, an atom may lie anywhere; a slight pull keeps it put. */
    double pull = unknowns == m ? 0 : 1e-7 * (c->value != 0 ? fabs(c->value) : 1);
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

/* What a unit of each basic unknown would gain, after the step so far. */
TG_HOT void tg_basic_gains(const tg_newton *n, int m, double *restrict gains)
{
    TG_FOR_FEW (int r = 0; r < m; r++)
        gains[r] = n->gradient[r] + n->curvature[r] * n->step[r];
}

/* Each spare unknown, with the basic ones keeping the rows in place, goes where its gain is 0. The
 * Hessian of those moves is definite near a solution, so it needs no pivoting. */
TG_HOT void tg_move_spares(tg_newton *n, double *tableau, double *restrict hessian, int m,
                           int count)
{
    double *spares = &tableau[m * m], *step = &n->step[m];
    tg_basic_gains(n, m, n->residual);
    TG_FOR_FEW (int a = 0; a < count; a++)
        tg_solve_lower_transposed(tableau, m, &spares[a * m]);
    for (int a = 0; a < count; a++) {
        double *row = &hessian[a * count];
        double gain = n->gradient[m + a] - tg_dot(&spares[a * m], n->residual, m);
        TG_FOR_FEW (int r = 0; r < m; r++)
            n->weighted[r] = spares[a * m + r] * n->curvature[r];
        for (int b = 0; b < count; b++)
            row[b] = tg_dot(n->weighted, &spares[b * m], m);
        row[a] += n->curvature[m + a];
        for (int b = 0; b < a; b++) {
            for (int k = b + 1; k < count; k++)
                row[k] -= row[b] * hessian[b * count + k];
            gain += row[b] * step[b];
        }
        double inverse = 1 / row[a];
        for (int k = a + 1; k < count; k++)
            row[k] *= inverse;
        step[a] = -gain * inverse;
    }
    for (int a = count - 1; a >= 0; a--) {
        for (int k = a + 1; k < count; k++)
            step[a] -= hessian[a * count + k] * step[k];
        tg_add_multiple(n->step, -step[a], &spares[a * m], m);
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

/* The unknowns stand in the order of the pivots, the basic ones first, until the step is known. */
TG_HOT double tg_step_in_shape(tg_workspace *w, int m, int unknowns)
{
    tg_newton *n = &w->newton;
    double *tableau = w->scratch.matrices;
    tg_fill_tableau(w, tableau, m, unknowns);
    if (!tg_factor(tableau, unknowns, m, n->pivot))
        return 0;
    tg_permute(n->pivot, m, n->gradient);
    tg_permute(n->pivot, m, n->curvature);
    TG_FOR_FEW (int r = 0; r < m; r++)
        n->step[r] = tg_row_residual(w, n->active[r]);
    tg_solve_transposed(tableau, m, n->step);
    if (unknowns > m)
        tg_move_spares(n, tableau, &tableau[unknowns * m], m, unknowns - m);
    tg_basic_gains(n, m, n->residual);
    tg_solve_factored(tableau, m, n->residual);
    tg_permute_back(n->pivot, m, n->step);
    double share = tg_share_of_step(w);
    TG_FOR_FEW (int r = 0; r < m; r++)
        w->candidate.price[n->active[r]] += share * n->residual[r];
    return share;
}

static TG_ROLLED double tg_step_in_any_shape(tg_workspace *w)
{
    return tg_step_in_shape(w, w->newton.rows, w->newton.unknowns);
}

/* The shapes that the generator met most often get code of their own, with the loops written out.
 */
TG_SHARED double tg_find_step(tg_workspace *w)
{
#ifdef TG_UNROLLS
#define TG_TRY_SHAPE(m, count)                                                                     \
    if (w->newton.rows == (m) && w->newton.unknowns == (count))                                    \
        return tg_step_in_shape(w, m, count);
    TG_FIXED_SHAPES(TG_TRY_SHAPE)
#endif
    return tg_step_in_any_shape(w);
}

TG_SHARED TG_ROLLED double tg_least_pivot(tg_workspace *w)
{
    double *tableau = w->scratch.matrices, largest_inverse = 0;
    int m = w->newton.rows;
    tg_fill_tableau(w, tableau, m, w->newton.unknowns);
    if (!tg_factor(tableau, w->newton.unknowns, m, w->newton.pivot))
        return 0;
    for (int k = 0; k < m; k++)
        largest_inverse = tg_larger(largest_inverse, fabs(tableau[k * m + k]));
    return 1 / largest_inverse;
}
