/* Newton's method on the optimality conditions: the active rows hold, the dual function is zero at
 * every atom, and flat at those that are free to move. It only proposes a solution. */
#include "tg_internal.h"

enum { TG_NEWTON_STEPS = 12, TG_NEWTON_REPAIRS = 2 };

#define TG_TINY_MOVE 2e-5 /* its cube is below the rounding */

/* The gain of atom i at the present prices, and its first two derivatives. */
#define TG_GAIN(w, i, d) ((w)->gain[3 * (i) + (d)])

typedef struct {
    int rows, atoms, moving;
    int *active;
} tg_newton_shape;

static int tg_take_shape(tg_workspace *w, tg_newton_shape *shape)
{
    shape->active = w->binding;
    shape->rows = shape->moving = 0;
    shape->atoms = w->state.support_count;
    TG_FOR (int j = 0; j < TG_ROWS(w); j++) {
        if (w->side[j] != 0 && !isfinite(w->side[j] > 0 ? w->high[j] : w->low[j]))
            w->side[j] = 0;
        if (w->side[j] != 0)
            shape->active[shape->rows++] = j;
        else
            w->price[j] = 0;
    }
    for (int i = 0; i < shape->atoms; i++)
        shape->moving += w->support[i].freedom == TG_MOVES;
    return shape->atoms <= shape->rows && shape->rows <= shape->atoms + shape->moving;
}

/* After a tiny move, Taylor's formula gives the jet as well as evaluating it would. */
static void tg_extrapolate(const tg_workspace *w, double *jet, double move)
{
    double *slope = jet + TG_STRIDE(w), *bend = slope + TG_STRIDE(w);
    (void)w;
    TG_FOR (int j = 0; j <= TG_ROWS(w); j++) {
        jet[j] += move * (slope[j] + 0.5 * move * bend[j]);
        slope[j] = (slope[j] + move * bend[j]) * (1 + move);
    }
}

/* Fills the jets that are not current, the gains, the rows' activities and the primal value. */
static int tg_evaluate_support(tg_workspace *w, int first_time)
{
    double *sum = w->probe;
    TG_FOR (int j = 0; j <= TG_ROWS(w); j++)
        sum[j] = 0;
    for (int i = 0; i < w->state.support_count; i++) {
        const tg_support *atom = &w->support[i];
        double *jet = TG_JET(w, i);
        int moves = atom->freedom == TG_MOVES;
        if ((first_time || w->stale[i]) && tg_column(w, atom->point, 2 * moves, jet).norm == 0)
            return 0;
        TG_FOR (int j = 0; j <= TG_ROWS(w); j++)
            sum[j] += atom->weight * jet[j];
        for (int d = 0; d <= 2 * moves; d++)
            TG_GAIN(w, i, d) = tg_gain(w, jet + d * TG_STRIDE(w), w->price);
    }
    w->state.primal = sum[TG_ROWS(w)];
    return 1;
}

static double tg_row_residual(const tg_workspace *w, int j)
{
    return (w->side[j] > 0 ? w->high[j] : w->low[j]) - w->probe[j];
}

static int tg_has_converged(tg_workspace *w, const tg_newton_shape *shape, double residual)
{
    if (!(residual <=
          tg_larger(5 * TG_FEASIBLE * TG_ROWS(w), tg_smaller(0.1 * w->state.tolerance, 1e-10))))
        return 0;
    double size = 0;
    TG_FOR (int j = 0; j < TG_ROWS(w); j++)
        size += fabs(w->price[j]);
    double least = tg_larger(0.04 * w->state.tolerance * fabs(w->state.primal) / TG_ROWS(w),
                             tg_noise(w) * size);
    for (int i = 0; i < shape->atoms; i++) {
        w->dip[i] = w->support[i].point.t;
        if (!(fabs(TG_GAIN(w, i, 0)) <= least))
            return 0;
        if (w->support[i].freedom != TG_MOVES)
            continue;
        double slope = TG_GAIN(w, i, 1);
        double bend = TG_GAIN(w, i, 2);
        if (!(slope * slope <= least * (fabs(bend) + least)))
            return 0;
        if (fabs(slope) < -1e-4 * bend)
            w->dip[i] -= slope / bend * tg_length(w, w->support[i].point);
    }
    return 1;
}

/* The unknowns are each atom's weight and, if it moves, its weight times its relative move; then
 * the prices. Where the rows alone determine the atoms, the two halves are solved one after the
 * other with the same factors. */
static int tg_factor_square(tg_workspace *w, const tg_newton_shape *shape)
{
    int n = shape->rows;
    for (int i = 0, at = 0; i < shape->atoms; i++)
        for (int d = 0; d <= (w->support[i].freedom == TG_MOVES); d++, at++)
            for (int r = 0; r < n; r++)
                w->matrix[r * n + at] = TG_JET(w, i)[d * TG_STRIDE(w) + shape->active[r]];
    return tg_factor(w->matrix, n, w->pivot);
}

static void tg_solve_square(tg_workspace *w, const tg_newton_shape *shape)
{
    int n = shape->rows;
    double *moves = w->vector, *prices = w->vector + n;
    for (int r = 0; r < n; r++)
        moves[r] = tg_row_residual(w, shape->active[r]);
    tg_substitute(w->matrix, n, w->pivot, moves);
    for (int i = 0, at = 0; i < shape->atoms; i++) {
        prices[at++] = TG_GAIN(w, i, 0);
        if (w->support[i].freedom != TG_MOVES)
            continue;
        prices[at] = TG_GAIN(w, i, 1) + TG_GAIN(w, i, 2) * moves[at] / w->support[i].weight;
        at++;
    }
    tg_substitute_transposed(w->matrix, n, w->pivot, prices);
}

/* Otherwise each move is eliminated: it is reach * (slope - row slopes . change in prices). Prices
 * are counted in units of the objective, to keep the pivots comparable. */
TG_HOT int tg_factor_coupled(tg_workspace *w, const tg_newton_shape *shape, int rows)
{
    int n = rows + shape->atoms;
    double *restrict a = w->matrix, *restrict slopes = w->vector;
    w->state.price_unit = w->state.primal != 0 ? fabs(w->state.primal) : 1;
    TG_FOR_FEW (int r = 0; r < rows; r++)
        TG_FOR_FEW (int c = 0; c < rows; c++)
            a[r * n + c] = 0;
    for (int i = 0; i < shape->atoms; i++) {
        const double *jet = TG_JET(w, i);
        TG_FOR_FEW (int r = 0; r < rows; r++) {
            a[(rows + i) * n + r] = a[r * n + rows + i] = jet[shape->active[r]];
            slopes[r] = jet[TG_STRIDE(w) + shape->active[r]];
        }
        for (int c = 0; c <= i; c++)
            a[(rows + i) * n + rows + c] = a[(rows + c) * n + rows + i] = 0;
        if (w->support[i].freedom != TG_MOVES)
            continue;
        /* Where the dual function is flat, an atom may lie anywhere; a slight pull keeps it put. */
        double bend = TG_GAIN(w, i, 2), pull = 1e-7 * w->state.price_unit;
        double reach = w->reach[i] =
            w->support[i].weight * w->state.price_unit / (fabs(bend) > pull ? -bend : pull);
        TG_FOR_FEW (int r = 0; r < rows; r++)
            TG_FOR_FEW (int c = 0; c < rows; c++)
                a[r * n + c] -= reach * slopes[r] * slopes[c];
    }
    return tg_factor(a, n, w->pivot);
}

TG_HOT int tg_solve_coupled(tg_workspace *w, const tg_newton_shape *shape, int rows)
{
    double *restrict b = w->activity, inverse = 1 / w->state.price_unit;
    TG_FOR_FEW (int r = 0; r < rows; r++)
        b[r] = tg_row_residual(w, shape->active[r]);
    for (int i = 0; i < shape->atoms; i++) {
        b[rows + i] = inverse * TG_GAIN(w, i, 0);
        if (w->support[i].freedom == TG_MOVES)
            TG_FOR_FEW (int r = 0; r < rows; r++)
                b[r] -= w->reach[i] * inverse * TG_GAIN(w, i, 1) *
                        TG_JET(w, i)[TG_STRIDE(w) + shape->active[r]];
    }
    tg_substitute(w->matrix, rows + shape->atoms, w->pivot, b);
    int at = 0;
    for (int i = 0; i < shape->atoms; i++) {
        w->vector[at++] = b[rows + i];
        if (w->support[i].freedom != TG_MOVES)
            continue;
        double slope = inverse * TG_GAIN(w, i, 1);
        TG_FOR_FEW (int r = 0; r < rows; r++)
            slope -= b[r] * TG_JET(w, i)[TG_STRIDE(w) + shape->active[r]];
        w->vector[at++] = w->reach[i] * slope;
    }
    TG_FOR_FEW (int r = 0; r < rows; r++)
        w->vector[at++] = b[r] * w->state.price_unit;
    return 1;
}

/* Leaves the step in w->vector. Factors from a point nearby serve as well as fresh ones. */
static int tg_find_step(tg_workspace *w, const tg_newton_shape *shape, int is_nearby)
{
    int is_square = shape->rows == shape->atoms + shape->moving;
    if (!is_nearby || w->state.factored != shape->rows + 1) {
        int regular = is_square ? tg_factor_square(w, shape)
                                : TG_BY_SIZE(shape->rows, TG_ROWS(w), tg_factor_coupled, w, shape);
        w->state.factored = regular ? shape->rows + 1 : 0;
    }
    if (w->state.factored && is_square)
        tg_solve_square(w, shape);
    else if (w->state.factored)
        (void)TG_BY_SIZE(shape->rows, TG_ROWS(w), tg_solve_coupled, w, shape);
    return w->state.factored;
}

/* Shortens the step so that no atom moves by more than a modest factor. */
static int tg_take_step(tg_workspace *w, const tg_newton_shape *shape)
{
    double share = 1;
    for (int i = 0, at = 1; i < shape->atoms; i++, at++) {
        if (w->support[i].freedom != TG_MOVES)
            continue;
        double move = w->vector[at++] /= w->support[i].weight;
        if (!(fabs(move) < 30))
            return 0;
        if (share * move > 1 || share * move < -0.5)
            share = (move > 0 ? 1 : -0.5) / move;
    }
    int at = 0;
    for (int i = 0; i < shape->atoms; i++) {
        tg_support *atom = &w->support[i];
        atom->weight += share * w->vector[at++];
        w->stale[i] = 0;
        if (atom->freedom != TG_MOVES)
            continue;
        double move = share * w->vector[at++], distance = move * tg_length(w, atom->point);
        tg_point from = atom->point;
        atom->point = tg_locate(w, from.piece, from.t + distance);
        w->stale[i] = atom->point.piece != from.piece || !(fabs(distance) < TG_TINY_MOVE * from.t);
        if (!w->stale[i])
            tg_extrapolate(w, TG_JET(w, i), move);
    }
    for (int r = 0; r < shape->rows; r++)
        w->price[shape->active[r]] += share * w->vector[at++];
    return 1;
}

/* A row that joins a full active set needs one more unknown. A slack column may supply it. */
static void tg_enlist_limit(tg_workspace *w, int row)
{
    for (int end = 0; end < 2; end++) {
        int piece = end == TG_FAR_SIDE ? TG_FAR_END : TG_NEAR_END;
        int helps =
            w->state.has_limit[end] && w->limit[end * TG_STRIDE(w) + row] * w->side[row] < 0;
        for (int i = 0; i < w->state.support_count; i++)
            helps &= w->support[i].point.piece != piece;
        if (helps && w->state.support_count < TG_ROWS(w)) {
            tg_support *atom = &w->support[w->state.support_count++];
            atom->point = tg_point_at(piece, 0);
            atom->weight = 0;
            atom->freedom = TG_PINNED;
            return;
        }
    }
}

/* Changes the active set by one row or atom if a sign or a bound is broken by more than `doubt`. */
static int tg_repair(tg_workspace *w, const tg_newton_shape *shape, double doubt)
{
    for (int i = 0; i < w->state.support_count; i++)
        if (w->support[i].weight < -doubt) {
            for (w->state.support_count--; i < w->state.support_count; i++)
                w->support[i] = w->support[i + 1];
            return 1;
        }
    TG_FOR (int j = 0; j < TG_ROWS(w); j++) {
        int excess = (w->probe[j] > w->high[j] + doubt) - (w->probe[j] < w->low[j] - doubt);
        int wrong_sign =
            w->low[j] < w->high[j] && w->side[j] * w->price[j] < -doubt * fabs(w->state.primal);
        if (wrong_sign || (w->side[j] == 0 && excess != 0)) {
            w->side[j] = wrong_sign ? 0 : excess;
            if (!wrong_sign && shape->rows == shape->atoms + shape->moving)
                tg_enlist_limit(w, j);
            return 1;
        }
    }
    return 0;
}

/* An atom at which the dual function has a maximum will not become a solution. */
static int tg_is_astray(const tg_workspace *w)
{
    for (int i = 0; i < w->state.support_count; i++)
        if (w->support[i].freedom == TG_MOVES && TG_GAIN(w, i, 2) > 1e-6 * fabs(w->state.primal))
            return 1;
    return 0;
}

/* Returns 1 if the support is then feasible, and stationary with prices of the right signs. A wrong
 * active set is mended as soon as it shows, since polishing it first would be wasted. */
TG_SHARED int tg_newton(tg_workspace *w)
{
    tg_newton_shape shape;
    w->state.with_objective = 1;
    if (!tg_take_shape(w, &shape))
        return 0;
    for (int steps = 0, repairs = 0, was_nearby = 0; steps < TG_NEWTON_STEPS && !tg_out_of_work(w);
         steps++) {
        w->state.work++;
        if (!tg_evaluate_support(w, steps == 0))
            return 0;
        double residual = 0;
        for (int r = 0; r < shape.rows; r++)
            residual += fabs(tg_row_residual(w, shape.active[r]));
        int converged = tg_has_converged(w, &shape, residual);
        if (!converged && steps + repairs > 0 && tg_is_astray(w))
            return 0;
        if ((converged || (steps > 1 && residual > 1e-9)) &&
            tg_repair(w, &shape, converged ? 5 * TG_FEASIBLE : 0.01 + 5 * residual)) {
            if (++repairs > TG_NEWTON_REPAIRS || !tg_take_shape(w, &shape))
                return 0;
            w->state.factored = 0;
            steps = -1;
            continue;
        }
        if (converged)
            return 1;
        /* Old factors will do for a first step that needs a second anyway, and for a last one. */
        int is_nearby =
            steps == 0 ? residual > 1e-4 && residual < 3e-2 : residual < 1e-7 && !was_nearby;
        was_nearby = is_nearby;
        if (!tg_find_step(w, &shape, is_nearby) || !tg_take_step(w, &shape))
            return 0;
    }
    return 0;
}
