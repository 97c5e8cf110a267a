/* Newton's method on the optimality conditions: the active rows hold, the dual function is zero at
 * every atom, and flat at those that are free to move. It only proposes a solution. */
#include "tg_newton.h"

enum { TG_NEWTON_STEPS = 12, TG_NEWTON_REPAIRS = 2 };

#define TG_TINY_MOVE 2e-5 /* its cube is below the rounding */

/* Returns 0 if the unknowns and the active rows cannot determine each other. */
TG_HOT int tg_take_shape(tg_workspace *w)
{
    tg_candidate *c = &w->candidate;
    int rows = 0, unknowns = c->count;
    /* Rows at later cuts come first, as a rule, so that the tableau is nearly triangular. */
    TG_FOR (int j = TG_ROWS(w) - 1; j >= 0; j--) {
        w->newton.target[j] = c->side[j] > 0 ? w->rows.high[j] : w->rows.low[j];
        if (c->side[j] != 0 && fabs(w->newton.target[j]) <= DBL_MAX)
            w->newton.active[rows++] = j;
        else
            c->price[j] = c->side[j] = 0;
    }
    for (int i = 0; i < c->count; i++) {
        w->newton.unknown[i] = TG_WEIGHT_OF(i);
        if (c->atom[i].freedom == TG_MOVES)
            w->newton.unknown[unknowns++] = TG_MOVE_OF(i);
    }
    w->newton.rows = rows;
    w->newton.unknowns = unknowns;
    int needed = unknowns * rows + (unknowns - rows) * (unknowns - rows);
    return c->count <= rows && rows <= unknowns &&
           (!TG_HAS_MANY_ROWS(w) || needed <= TG_MATRIX_ROOM(w));
}

TG_HOT int tg_evaluate_atom(tg_workspace *w, int i)
{
    const tg_support *atom = &w->candidate.atom[i];
    return tg_column(w, tg_point_of(atom), atom->freedom == TG_MOVES, TG_JET(w, i)).norm != 0;
}

/* Fills the rows' activities, the value and the gains. Returns how far the active rows are off. */
TG_HOT double tg_measure(tg_workspace *w)
{
    const tg_candidate *c = &w->candidate;
    double *restrict activity = w->newton.activity, residual = 0;
    TG_FOR (int j = 0; j <= TG_ROWS(w); j++)
        activity[j] = 0;
    for (int i = 0; i < c->count; i++) {
        const double *jet = TG_JET(w, i);
        tg_add_multiple(activity, c->atom[i].weight, jet, TG_STRIDE(w));
        TG_GAIN(w, i, 0) = tg_gain(w, jet, c->price, 1);
        if (c->atom[i].freedom != TG_MOVES)
            continue;
        TG_GAIN(w, i, 1) = tg_gain(w, jet + TG_STRIDE(w), c->price, 1);
        TG_GAIN(w, i, 2) = tg_gain(w, jet + 2 * TG_STRIDE(w), c->price, 1);
    }
    w->candidate.value = activity[TG_ROWS(w)];
    double owed = 0;
    TG_FOR (int j = 0; j < TG_ROWS(w); j++) {
        if (c->side[j] == 0)
            continue;
        double own = fabs(w->newton.residual[j] = w->newton.target[j] - activity[j]);
        residual += own;
        owed += own * fabs(c->price[j]);
    }
    w->candidate.owed = owed;
    return residual;
}

TG_HOT int tg_has_converged(tg_workspace *w, double residual)
{
    tg_candidate *c = &w->candidate;
    double tolerance = w->tolerance;
    if (!(residual <= tg_larger(5 * TG_FEASIBLE * TG_ROWS(w), tg_smaller(0.1 * tolerance, 1e-10))))
        return 0;
    double prices = tg_sum_of_sizes(w, c->price), allowed = tg_allowed_gap(w, c->value);
    double least = tg_larger(0.04 / TG_ROWS(w) * allowed, tg_check_noise(w) * prices);
    if (residual > tg_check_noise(w) && c->owed > 0.25 * allowed)
        return 0;
    for (int i = 0; i < c->count; i++) {
        c->dip[i] = tg_point_of(&c->atom[i]);
        if (!(fabs(TG_GAIN(w, i, 0)) <= least))
            return 0;
        if (c->atom[i].freedom != TG_MOVES)
            continue;
        double slope = TG_GAIN(w, i, 1), bend = TG_GAIN(w, i, 2);
        if (!(slope * slope <= least * (fabs(bend) + least)))
            return 0;
        if (!TG_IS_SMALL && fabs(slope) < -1e-4 * bend && fabs(slope) > 0.1 * least)
            c->dip[i].t -= slope / bend * tg_length(w, tg_point_of(&c->atom[i]));
    }
    return 1;
}

/* A function may change much faster than its distance from the cut suggests. */
TG_HOT int tg_is_tiny_move(const tg_workspace *w, int i, double move)
{
    double bend = tg_sum_of_sizes(w, TG_JET(w, i) + 2 * TG_STRIDE(w)), squared = move * move;
    return squared * bend < 1e-8 &&
           squared * fabs(TG_GAIN(w, i, 2)) <= 1e-8 * fabs(w->candidate.value);
}

/* After a tiny move, Taylor's formula gives the jet as well as evaluating it would. */
TG_HOT void tg_extrapolate(const tg_workspace *w, double *restrict jet, double move)
{
    double *slope = jet + TG_STRIDE(w), *bend = slope + TG_STRIDE(w);
    (void)w;
    TG_FOR (int j = 0; j <= TG_ROWS(w); j++) {
        jet[j] += move * (slope[j] + 0.5 * move * bend[j]);
        slope[j] = (slope[j] + move * bend[j]) * (1 + move);
    }
}

TG_HOT int tg_take_step(tg_workspace *w, double share)
{
    tg_candidate *c = &w->candidate;
    for (int i = 0; i < c->count; i++) {
        tg_support *atom = &c->atom[i];
        atom->weight += share * w->newton.step[TG_WEIGHT_OF(i)];
        if (atom->freedom != TG_MOVES)
            continue;
        tg_point from = tg_point_of(atom);
        double move = share * w->newton.step[TG_MOVE_OF(i)];
        double distance = move * (w->piece[from.piece].start + from.t);
        tg_point to = tg_locate(w, from.piece, from.t + distance);
        atom->piece = to.piece;
        atom->t = to.t;
        if (!TG_IS_SMALL && to.piece == from.piece && fabs(distance) < TG_TINY_MOVE * from.t &&
            tg_is_tiny_move(w, i, move))
            tg_extrapolate(w, TG_JET(w, i), move);
        else if (!tg_evaluate_atom(w, i))
            return 0;
    }
    return 1;
}

/* A row that joins a full active set needs one more unknown. A slack column may supply it. */
static void tg_enlist_limit(tg_workspace *w, int row)
{
    tg_candidate *c = &w->candidate;
    for (int end = 0; end < TG_ENDS(w); end++) {
        int piece = -1 - end;
        int helps = w->ends.column[end * TG_STRIDE(w) + row] * c->side[row] < 0;
        for (int i = 0; i < c->count; i++)
            helps &= c->atom[i].piece != piece;
        if (helps && c->count < TG_ROWS(w)) {
            tg_support atom = {0, 0, piece, TG_PINNED};
            c->atom[c->count++] = atom;
            return;
        }
    }
}

/* Changes the active set by one row or atom if a sign or a bound is broken by more than `doubt`. */
TG_HOT int tg_repair(tg_workspace *w, double doubt)
{
    tg_candidate *c = &w->candidate;
    for (int i = 0; i < c->count; i++)
        if (c->atom[i].weight < -doubt) {
            for (c->count--; i < c->count; i++)
                c->atom[i] = c->atom[i + 1];
            return 1;
        }
    TG_FOR (int j = 0; j < TG_ROWS(w); j++) {
        double activity = w->newton.activity[j];
        if (c->side[j] != 0) {
            if (c->side[j] * c->price[j] >= -doubt * fabs(c->value) ||
                w->rows.low[j] == w->rows.high[j])
                continue;
            c->side[j] = 0;
            return 1;
        }
        if (activity > w->rows.high[j] + doubt || activity < w->rows.low[j] - doubt) {
            c->side[j] = activity > w->rows.high[j] ? 1 : -1;
            if (!TG_IS_SMALL && w->newton.rows == w->newton.unknowns)
                tg_enlist_limit(w, j);
            return 1;
        }
    }
    return 0;
}

/* An atom at which the dual function has a maximum will not become a solution. */
TG_HOT int tg_is_astray(const tg_workspace *w)
{
    const tg_candidate *c = &w->candidate;
    for (int i = 0; i < c->count; i++)
        if (c->atom[i].freedom == TG_MOVES && TG_GAIN(w, i, 2) > 1e-6 * fabs(c->value))
            return 1;
    return 0;
}

/* Runs with one active set. A wrong one is mended as soon as it shows, since polishing it first
 * would be wasted; that returns TG_RESHAPED. */
static tg_polish tg_iterate(tg_workspace *w, int is_repaired)
{
    if (!tg_take_shape(w))
        return TG_ASTRAY;
    for (int i = 0; i < w->candidate.count; i++)
        if (!tg_evaluate_atom(w, i))
            return TG_ASTRAY;
    double pull = 1e-7;
    for (int steps = 0; steps < TG_NEWTON_STEPS && !tg_lacks_work(w); steps++) {
        w->work.spent++;
        double residual = tg_measure(w);
        int converged = tg_has_converged(w, residual);
        if (!TG_IS_SMALL && !converged && (steps > 0 || is_repaired) && tg_is_astray(w))
            break;
        if ((converged || (steps > 1 && residual > 1e-9)) &&
            tg_repair(w, converged ? 5 * TG_FEASIBLE : 0.01 + 5 * residual))
            return TG_RESHAPED;
        if (converged)
            return TG_CONVERGED;
        double share = tg_find_step(w, pull);
        pull = tg_larger(0.1 * pull,
                         1e-12); /* which would slow an atom where it is only nearly flat */
        if (share == 0 || !tg_take_step(w, share))
            break;
    }
    return TG_ASTRAY;
}

/* Unless it goes astray, the candidate is then feasible, and stationary with prices of the right
 * signs. */
TG_SHARED tg_polish tg_run_newton(tg_workspace *w)
{
    tg_candidate *c = &w->candidate;
    tg_polish outcome = TG_RESHAPED;
    int repairs = 0;
    c->feasible = 1;
#if TG_HAS(MANY_ROWS)
    int count = tg_keep_shape(w);
#endif
    for (; outcome == TG_RESHAPED && repairs <= TG_NEWTON_REPAIRS; repairs++)
        outcome = tg_iterate(w, repairs > 0);
    c->is_polished = outcome == TG_CONVERGED;
#if TG_HAS(MANY_ROWS)
    if (!c->is_polished)
        tg_restore_shape(w, count);
#endif
    return !c->is_polished ? TG_ASTRAY : repairs > 1 ? TG_RESHAPED : TG_CONVERGED;
}
