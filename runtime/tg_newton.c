/* Newton's method on the optimality conditions: the active rows hold, the dual function is zero at
 * every atom, and flat at those that are free to move. It only proposes a solution. */
#include "tg_internal.h"

enum { TG_NEWTON_STEPS = 12, TG_NEWTON_REPAIRS = 2 };

#define TG_TINY_MOVE 2e-5 /* its cube is below the rounding */

/* The gain of atom i at the present prices, and its first two derivatives. */
#define TG_GAIN(w, i, d) ((w)->newton.gain[3 * (i) + (d)])

/* The unknowns are the atoms' weights, then for each that moves its weight times its relative
 * move. Returns 0 if they and the active rows cannot determine each other. */
TG_HOT int tg_take_shape(tg_workspace *w)
{
    tg_candidate *c = &w->candidate;
    int rows = 0, unknowns = c->count;
    TG_FOR (int j = 0; j < TG_ROWS(w); j++) {
        if (c->side[j] != 0 && fabs(c->side[j] > 0 ? w->rows.high[j] : w->rows.low[j]) <= DBL_MAX)
            w->newton.active[rows++] = j;
        else
            c->price[j] = c->side[j] = 0;
    }
    for (int i = 0; i < c->count; i++)
        unknowns += c->atom[i].freedom == TG_MOVES;
    w->newton.rows = rows;
    w->newton.unknowns = unknowns;
    return c->count <= rows && rows <= unknowns;
}

TG_HOT int tg_evaluate_atom(tg_workspace *w, int i)
{
    const tg_support *atom = &w->candidate.atom[i];
    return tg_column(w, tg_point_of(atom), atom->freedom == TG_MOVES, TG_JET(w, i)).norm != 0;
}

TG_HOT double tg_row_residual(const tg_workspace *w, int j)
{
    return (w->candidate.side[j] > 0 ? w->rows.high[j] : w->rows.low[j]) - w->newton.activity[j];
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
    for (int r = 0; r < w->newton.rows; r++)
        residual += fabs(tg_row_residual(w, w->newton.active[r]));
    return residual;
}

TG_HOT int tg_has_converged(tg_workspace *w, double residual)
{
    tg_candidate *c = &w->candidate;
    double tolerance = w->given.tolerance;
    if (!(residual <= tg_larger(5 * TG_FEASIBLE * TG_ROWS(w), tg_smaller(0.1 * tolerance, 1e-10))))
        return 0;
    double least = tg_larger(0.04 / TG_ROWS(w) * tolerance * fabs(c->value),
                             tg_noise(w) * tg_sum_of_sizes(w, c->price));
    for (int i = 0; i < c->count; i++) {
        c->dip[i] = c->atom[i].t;
        if (!(fabs(TG_GAIN(w, i, 0)) <= least))
            return 0;
        if (c->atom[i].freedom != TG_MOVES)
            continue;
        double slope = TG_GAIN(w, i, 1), bend = TG_GAIN(w, i, 2);
        if (!(slope * slope <= least * (fabs(bend) + least)))
            return 0;
        if (fabs(slope) < -1e-4 * bend && fabs(slope) > 0.1 * least)
            c->dip[i] -= slope / bend * tg_length(w, tg_point_of(&c->atom[i]));
    }
    return 1;
}

/* The tableau has a column for each unknown: how it moves the m active rows. */
TG_HOT void tg_fill_tableau(tg_workspace *w, int m)
{
    tg_newton *n = &w->newton;
    const tg_candidate *c = &w->candidate;
    /* Where the dual function is flat, an atom may lie anywhere; a slight pull keeps it put. */
    double pull = n->unknowns == m ? 0 : 1e-7 * (c->value != 0 ? fabs(c->value) : 1);
    for (int i = 0, at = c->count; i < c->count; i++) {
        const double *jet = TG_JET(w, i);
        TG_FOR_FEW (int r = 0; r < m; r++)
            n->tableau[i * m + r] = jet[n->active[r]];
        n->gradient[i] = TG_GAIN(w, i, 0);
        n->curvature[i] = 0;
        if (c->atom[i].freedom != TG_MOVES)
            continue;
        TG_FOR_FEW (int r = 0; r < m; r++)
            n->tableau[at * m + r] = jet[TG_STRIDE(w) + n->active[r]];
        n->gradient[at] = TG_GAIN(w, i, 1);
        n->curvature[at++] =
            (fabs(TG_GAIN(w, i, 2)) > pull ? TG_GAIN(w, i, 2) : -pull) / c->atom[i].weight;
    }
}

/* Gauss-Jordan elimination in place, row by row, on the largest entry left. Row r makes an unknown
 * basic, whose column becomes column r of the basis's inverse. The others stay in `spare`. */
TG_HOT int tg_eliminate(tg_newton *n, int m)
{
    int left = n->unknowns;
    for (int k = 0; k < left; k++)
        n->spare[k] = k;
    TG_FOR_FEW (int r = 0; r < m; r++) {
        int best = 0;
        double largest = 0;
        for (int k = 0; k < left; k++) {
            double size = fabs(n->tableau[n->spare[k] * m + r]);
            best = size > largest ? k : best;
            largest = tg_larger(size, largest);
        }
        if (!(largest > 1e-300))
            return 0;
        int chosen = n->basic[r] = n->spare[best];
        n->spare[best] = n->spare[--left];
        double *restrict pivot = &n->tableau[chosen * m], inverse = 1 / pivot[r];
        for (int k = 0; k < n->unknowns; k++) {
            double *restrict column = &n->tableau[k * m], factor = column[r] * inverse;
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
TG_HOT void tg_move_spares(tg_newton *n, int m)
{
    int count = n->unknowns - m;
    double *restrict gains = n->residual, *restrict weighted = n->weighted;
    TG_FOR_FEW (int r = 0; r < m; r++)
        gains[r] = tg_basic_gain(n, r);
    for (int a = 0; a < count; a++) {
        const double *own = &n->tableau[n->spare[a] * m];
        double *row = &n->hessian[a * count];
        double gain = n->gradient[n->spare[a]] - tg_dot(own, gains, m);
        TG_FOR_FEW (int r = 0; r < m; r++)
            weighted[r] = own[r] * n->curvature[n->basic[r]];
        for (int b = 0; b < count; b++)
            row[b] = tg_dot(weighted, &n->tableau[n->spare[b] * m], m);
        row[a] += n->curvature[n->spare[a]];
        for (int b = 0; b < a; b++) {
            for (int k = b + 1; k < count; k++)
                row[k] -= row[b] * n->hessian[b * count + k];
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
            step -= n->hessian[a * count + k] * n->step[n->spare[k]];
        n->step[n->spare[a]] = step;
        TG_FOR_FEW (int r = 0; r < m; r++)
            n->step[n->basic[r]] -= step * n->tableau[n->spare[a] * m + r];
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

/* Leaves the step in `step`, moves the prices, and returns the share of it to take, or 0. */
TG_HOT double tg_find_step(tg_workspace *w, int m)
{
    tg_newton *n = &w->newton;
    tg_fill_tableau(w, m);
    if (!tg_eliminate(n, m))
        return 0;
    TG_FOR_FEW (int r = 0; r < m; r++)
        n->residual[r] = tg_row_residual(w, n->active[r]);
    TG_FOR_FEW (int i = 0; i < m; i++) {
        double sum = 0;
        TG_FOR_FEW (int r = 0; r < m; r++)
            sum += n->tableau[n->basic[r] * m + i] * n->residual[r];
        n->step[n->basic[i]] = sum;
    }
    tg_move_spares(n, m);
    double share = tg_share_of_step(w);
    TG_FOR_FEW (int r = 0; r < m; r++)
        n->residual[r] = share * tg_basic_gain(n, r);
    TG_FOR_FEW (int r = 0; r < m; r++)
        w->candidate.price[n->active[r]] += tg_dot(&n->tableau[n->basic[r] * m], n->residual, m);
    return share;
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
    for (int i = 0, at = c->count; i < c->count; i++) {
        tg_support *atom = &c->atom[i];
        double weight = atom->weight;
        atom->weight += share * w->newton.step[i];
        if (atom->freedom != TG_MOVES)
            continue;
        tg_point from = tg_point_of(atom);
        double move = share * w->newton.step[at++] / weight;
        double distance = move * (w->layout.piece[from.piece].start + from.t);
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
    for (int end = 0; end < 2; end++) {
        int piece = end == TG_FAR_SIDE ? TG_FAR_END : TG_NEAR_END;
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
    for (int steps = 0; steps < TG_NEWTON_STEPS && !tg_out_of_work(w); steps++) {
        w->work++;
        double residual = tg_measure(w);
        int converged = tg_has_converged(w, residual);
        if (!TG_IS_SMALL && !converged && (steps > 0 || is_repaired) && tg_is_astray(w))
            break;
        if ((converged || (steps > 1 && residual > 1e-9)) &&
            tg_repair(w, converged ? 5 * TG_FEASIBLE : 0.01 + 5 * residual))
            return TG_RESHAPED;
        if (converged)
            return TG_CONVERGED;
        double share = TG_BY_SIZE(w->newton.rows, TG_ROWS(w), tg_find_step, w);
        if (share == 0 || !tg_take_step(w, share))
            break;
    }
    return TG_ASTRAY;
}

TG_HOT void tg_copy_shape(const tg_workspace *w, tg_support *atoms, int *sides,
                          const tg_support *from_atoms, const int *from_sides)
{
    (void)w;
    memcpy(atoms, from_atoms, (size_t)w->candidate.count * sizeof *atoms);
    memcpy(sides, from_sides, (size_t)TG_ROWS(w) * sizeof *sides);
}

/* Unless it goes astray, the candidate is then feasible, and stationary with prices of the right
 * signs. If it does, a candidate with many rows is put back, as a better guess at a basis. */
TG_SHARED tg_polish tg_run_newton(tg_workspace *w)
{
    tg_candidate *c = &w->candidate;
    tg_polish outcome = TG_RESHAPED;
    int count = c->count, repairs = 0;
    c->feasible = 1;
    if (TG_HAS_MANY_ROWS(w))
        tg_copy_shape(w, w->newton.first_atom, w->newton.first_side, c->atom, c->side);
    for (; outcome == TG_RESHAPED && repairs <= TG_NEWTON_REPAIRS; repairs++)
        outcome = tg_iterate(w, repairs > 0);
    if (outcome == TG_CONVERGED)
        return repairs > 1 ? TG_RESHAPED : TG_CONVERGED;
    if (TG_HAS_MANY_ROWS(w)) {
        c->count = count;
        tg_copy_shape(w, c->atom, c->side, w->newton.first_atom, w->newton.first_side);
    }
    return TG_ASTRAY;
}
