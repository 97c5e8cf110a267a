/* One Newton step, by the null-space method: as many unknowns as there are active rows restore
 * those, and the rest go where the objective is stationary. */
#include "tg_newton.h"

/* Allowing for the bends saves a step only if the moves are of about this size. */
#define TG_LEAST_BENT_MOVE 2e-6
#define TG_MOST_BENT_MOVE 2e-3

/* The unknowns stand in the order of the pivots: m basic ones, and then the spares. */
typedef struct {
    int m, spares;
    double *tableau, *curvature, *step, *gains; /* the Hessian of the spares follows the tableau */
} tg_system;

TG_HOT void tg_find_curvatures(const tg_workspace *w, tg_system s, double pull)
{
    const tg_candidate *c = &w->candidate;
    pull = s.spares == 0 ? 0 : pull * (c->value != 0 ? fabs(c->value) : 1);
    TG_FOR_FEW (int k = 0; k < s.m + s.spares; k++) {
        int i = w->newton.unknown[k] >> 1;
        s.curvature[k] = 0;
        if (w->newton.unknown[k] & 1)
            s.curvature[k] =
                (fabs(TG_GAIN(w, i, 2)) > pull ? TG_GAIN(w, i, 2) : -pull) / c->atom[i].weight;
    }
}

/* The Hessian of the spares' moves, with the basic unknowns keeping the rows in place. It is
 * definite near a solution, so it needs no pivoting. */
TG_HOT void tg_factor_hessian(tg_system s)
{
    int m = s.m, count = s.spares;
    double *spares = &s.tableau[m * m], *hessian = &spares[count * m];
    TG_FOR_FEW (int a = 0; a < count; a++)
        tg_solve_lower_transposed(s.tableau, m, &spares[a * m]);
    TG_FOR_FEW (int a = 0; a < count; a++) {
        double *row = &hessian[a * count];
        TG_FOR_FEW (int r = 0; r < m; r++)
            s.gains[r] = spares[a * m + r] * s.curvature[r];
        TG_FOR_FEW (int b = 0; b < count; b++)
            row[b] = tg_dot(s.gains, &spares[b * m], m);
        row[a] += s.curvature[m + a];
        TG_FOR_FEW (int b = 0; b < a; b++) {
            row[b] *= hessian[b * count + b];
            tg_add_multiple(&row[b + 1], -row[b], &hessian[b * count + b + 1], count - b - 1);
        }
        row[a] = 1 / row[a];
    }
}

/* What a unit of each basic unknown would gain, after the step so far. */
TG_HOT void tg_basic_gains(const tg_newton *n, tg_system s)
{
    TG_FOR_FEW (int r = 0; r < s.m; r++)
        s.gains[r] = n->gain[TG_SLOT_OF(n->unknown[r])] + s.curvature[r] * s.step[r];
}

/* The basic unknowns restore the rows, and then each spare goes where its gain is 0. */
TG_HOT void tg_solve_system(tg_newton *n, tg_system s)
{
    int m = s.m;
    double *spares = &s.tableau[m * m];
    TG_FOR_FEW (int r = 0; r < m; r++)
        s.step[r] = n->residual[n->active[r]];
    tg_solve_transposed(s.tableau, m, s.step);
    tg_basic_gains(n, s);
    TG_FOR_FEW (int a = 0; a < s.spares; a++)
        s.step[m + a] = tg_dot(&spares[a * m], s.gains, m) - n->gain[TG_SLOT_OF(n->unknown[m + a])];
    tg_solve_factored(&spares[s.spares * m], s.spares, &s.step[m]);
    TG_FOR_FEW (int a = 0; a < s.spares; a++)
        tg_add_multiple(s.step, -s.step[m + a], &spares[a * m], m);
    TG_FOR_FEW (int k = 0; k < m + s.spares; k++)
        n->step[n->unknown[k]] = s.step[k];
}

/* Makes the moves relative. Returns the largest, with one towards 0 counted double, or infinity.
 * It is the new weight that moves, unless that is too far off to be trusted. */
TG_HOT double tg_relate_moves(tg_workspace *w)
{
    const tg_candidate *c = &w->candidate;
    double *step = w->newton.step, reach = 0;
    for (int i = 0; i < c->count; i++) {
        if (c->atom[i].freedom != TG_MOVES)
            continue;
        double weight = c->atom[i].weight, change = step[TG_WEIGHT_OF(i)];
        weight = !TG_IS_SMALL && fabs(change) < 0.3 * weight ? weight + change : weight;
        double move = step[TG_MOVE_OF(i)] /= weight;
        if (!(fabs(move) < 30))
            return INFINITY;
        reach = tg_larger(tg_larger(move, -2 * move), reach);
    }
    return reach;
}

/* Adds what the rows and the gains will bend by during the step. Solving again then leaves an error
 * of the third order in them, for much less than another step would cost. */
TG_HOT void tg_allow_for_bends(tg_workspace *w)
{
    const tg_candidate *c = &w->candidate;
    for (int i = 0; i < c->count; i++) {
        if (c->atom[i].freedom != TG_MOVES)
            continue;
        double move = w->newton.step[TG_MOVE_OF(i)], half_square = 0.5 * move * move;
        double weight = c->atom[i].weight + w->newton.step[TG_WEIGHT_OF(i)];
        tg_add_multiple(w->newton.residual, -half_square * weight, TG_JET(w, i) + 2 * TG_STRIDE(w),
                        TG_ROWS(w));
        TG_GAIN(w, i, 0) -= half_square * TG_GAIN(w, i, 2);
    }
}

TG_HOT double tg_step_in(tg_workspace *w, double pull, tg_system s)
{
    tg_newton *n = &w->newton;
    if (!tg_factor_tableau(w, s.tableau, s.m, s.m + s.spares))
        return 0;
    tg_find_curvatures(w, s, pull);
    tg_factor_hessian(s);
    tg_solve_system(n, s);
    double reach = tg_relate_moves(w);
    if (!TG_IS_SMALL && reach > TG_LEAST_BENT_MOVE && reach < TG_MOST_BENT_MOVE) {
        tg_allow_for_bends(w);
        tg_solve_system(n, s);
        reach = tg_relate_moves(w);
    }
    double share = reach > 1 ? 1 / reach : 1; /* no atom moves by more than a factor of two */
    tg_basic_gains(n, s);
    tg_solve_factored(s.tableau, s.m, s.gains);
    TG_FOR_FEW (int r = 0; r < s.m; r++)
        w->candidate.price[n->active[r]] += share * s.gains[r];
    return share;
}

static TG_ROLLED double tg_step_in_any_shape(tg_workspace *w, double pull)
{
    int m = w->newton.rows, spares = w->newton.unknowns - m;
    double *step = w->scratch.column, *gains = step + 2 * TG_ROWS(w);
    tg_system s = {m, spares, w->scratch.matrices, w->newton.curvature, step, gains};
    return tg_step_in(w, pull, s);
}

/* The shapes that the generator met most often get code of their own, which works in registers. */
TG_SHARED double tg_find_step(tg_workspace *w, double pull)
{
#ifdef TG_UNROLLS
#define TG_TRY_SHAPE(m, count)                                                                     \
    if (w->newton.rows == (m) && w->newton.unknowns == (count)) {                                  \
        double tableau[(count) * (count)], curvature[count], step[count], gains[m];                \
        tg_system s = {m, (count) - (m), tableau, curvature, step, gains};                         \
        return tg_step_in(w, pull, s);                                                             \
    }
    TG_FIXED_SHAPES(TG_TRY_SHAPE)
#endif
    return tg_step_in_any_shape(w, pull);
}
