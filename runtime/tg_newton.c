/* Newton's method on the optimality conditions: the active rows hold, the dual function is zero at
 * every atom, and flat at those that are free to move. It only proposes a solution. */
#include "tg_internal.h"

enum { TG_NEWTON_STEPS = 12, TG_NEWTON_REPAIRS = 3 };

typedef struct {
    int rows, atoms, moving;
    int *active;
} tg_newton_shape;

static int tg_take_shape(tg_workspace *w, tg_newton_shape *shape)
{
    shape->active = w->binding;
    shape->rows = shape->moving = 0;
    shape->atoms = w->state.support_count;
    for (int j = 0; j < TG_ROWS(w); j++) {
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

/* Fills the jets, the rows' activities and the primal value. */
static int tg_evaluate_support(tg_workspace *w)
{
    double *sum = w->probe;
    for (int j = 0; j < TG_STRIDE(w); j++)
        sum[j] = 0;
    for (int i = 0; i < w->state.support_count; i++) {
        const tg_support *atom = &w->support[i];
        double *jet = TG_JET(w, i);
        tg_divisor divisor = atom->freedom == TG_MOVES ? tg_column(w, atom->point, 2, jet)
                                                       : tg_column(w, atom->point, 0, jet);
        if (divisor.norm == 0)
            return 0;
        for (int j = 0; j < TG_STRIDE(w); j++)
            sum[j] += atom->weight * jet[j];
    }
    w->state.primal = sum[TG_ROWS(w)];
    return 1;
}

static double tg_row_residual(const tg_workspace *w, int j)
{
    return (w->side[j] > 0 ? w->high[j] : w->low[j]) - w->probe[j];
}

static int tg_has_converged(const tg_workspace *w, const tg_newton_shape *shape)
{
    for (int r = 0; r < shape->rows; r++)
        if (!(fabs(tg_row_residual(w, shape->active[r])) <= 5 * TG_FEASIBLE))
            return 0;
    double size = 0;
    for (int j = 0; j < TG_ROWS(w); j++)
        size += fabs(w->price[j]);
    double least = tg_larger(0.01 * w->state.tolerance * fabs(w->state.primal) / TG_ROWS(w),
                             tg_noise(w) * size);
    for (int i = 0; i < shape->atoms; i++) {
        const double *jet = TG_JET(w, i);
        if (!(fabs(tg_gain(w, jet, w->price)) <= least))
            return 0;
        if (w->support[i].freedom != TG_MOVES)
            continue;
        double slope = tg_gain(w, jet + TG_STRIDE(w), w->price);
        double bend = tg_gain(w, jet + 2 * TG_STRIDE(w), w->price);
        if (!(slope * slope <= least * (fabs(bend) + least)))
            return 0;
    }
    return 1;
}

/* The unknowns are each atom's weight and, if it moves, its weight times its relative move; then
 * the prices. Where the rows alone determine the atoms, the two halves are solved one after the
 * other with the same factors. */
static int tg_solve_square(tg_workspace *w, const tg_newton_shape *shape)
{
    int n = shape->rows;
    double *moves = w->vector, *prices = w->vector + n;
    for (int i = 0, at = 0; i < shape->atoms; i++)
        for (int d = 0; d <= (w->support[i].freedom == TG_MOVES); d++, at++)
            for (int r = 0; r < n; r++)
                w->matrix[r * n + at] = TG_JET(w, i)[d * TG_STRIDE(w) + shape->active[r]];
    for (int r = 0; r < n; r++)
        moves[r] = tg_row_residual(w, shape->active[r]);
    if (!tg_factor(w->matrix, n, w->pivot))
        return 0;
    tg_substitute(w->matrix, n, w->pivot, moves);
    for (int i = 0, at = 0; i < shape->atoms; i++) {
        const double *jet = TG_JET(w, i);
        prices[at++] = tg_gain(w, jet, w->price);
        if (w->support[i].freedom != TG_MOVES)
            continue;
        prices[at] =
            tg_gain(w, jet + TG_STRIDE(w), w->price) +
            tg_gain(w, jet + 2 * TG_STRIDE(w), w->price) * moves[at] / w->support[i].weight;
        at++;
    }
    tg_substitute_transposed(w->matrix, n, w->pivot, prices);
    return 1;
}

static int tg_solve_coupled(tg_workspace *w, const tg_newton_shape *shape)
{
    int first_price = shape->atoms + shape->moving, n = first_price + shape->rows;
    /* Prices are counted in units of the objective, to keep the pivots comparable. */
    double unit = w->state.primal != 0 ? fabs(w->state.primal) : 1, inverse = 1 / unit;
    memset(w->matrix, 0, sizeof(double) * (size_t)(n * n));
    for (int i = 0, at = 0; i < shape->atoms; i++)
        for (int d = 0; d <= (w->support[i].freedom == TG_MOVES); d++, at++) {
            const double *jet = TG_JET(w, i) + d * TG_STRIDE(w);
            for (int r = 0; r < shape->rows; r++)
                w->matrix[r * n + at] = w->matrix[(shape->rows + at) * n + first_price + r] =
                    jet[shape->active[r]];
            w->vector[shape->rows + at] = inverse * tg_gain(w, jet, w->price);
            if (d == 1)
                w->matrix[(shape->rows + at) * n + at] =
                    -inverse * tg_gain(w, jet + TG_STRIDE(w), w->price) / w->support[i].weight;
        }
    for (int r = 0; r < shape->rows; r++)
        w->vector[r] = tg_row_residual(w, shape->active[r]);
    if (!tg_factor(w->matrix, n, w->pivot))
        return 0;
    tg_substitute(w->matrix, n, w->pivot, w->vector);
    for (int r = 0; r < shape->rows; r++)
        w->vector[first_price + r] *= unit;
    return 1;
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
        if (atom->freedom == TG_MOVES)
            atom->point =
                tg_locate(w, atom->point.piece,
                          atom->point.t + share * w->vector[at++] * tg_length(w, atom->point));
    }
    for (int r = 0; r < shape->rows; r++)
        w->price[shape->active[r]] += share * w->vector[at++];
    return 1;
}

/* Changes the active set by one row or atom if the solution breaks a sign or a bound. */
static int tg_repair(tg_workspace *w)
{
    for (int i = 0; i < w->state.support_count; i++)
        if (w->support[i].weight < -TG_FEASIBLE) {
            for (w->state.support_count--; i < w->state.support_count; i++)
                w->support[i] = w->support[i + 1];
            return 1;
        }
    for (int j = 0; j < TG_ROWS(w); j++) {
        int excess = (w->probe[j] > w->high[j] + 5 * TG_FEASIBLE) -
                     (w->probe[j] < w->low[j] - 5 * TG_FEASIBLE);
        int wrong_sign =
            w->low[j] < w->high[j] && w->side[j] * w->price[j] < -1e-13 * fabs(w->state.primal);
        if (wrong_sign || (w->side[j] == 0 && excess != 0)) {
            w->side[j] = wrong_sign ? 0 : excess;
            return 1;
        }
    }
    return 0;
}

/* Returns 1 if the support is then feasible, and stationary with prices of the right signs. */
TG_SHARED int tg_newton(tg_workspace *w)
{
    tg_newton_shape shape;
    w->state.with_objective = 1;
    if (!tg_take_shape(w, &shape))
        return 0;
    for (int steps = 0, repairs = 0; steps < TG_NEWTON_STEPS && !tg_out_of_work(w); steps++) {
        w->state.work++;
        if (!tg_evaluate_support(w))
            return 0;
        if (tg_has_converged(w, &shape)) {
            if (!tg_repair(w))
                return 1;
            if (++repairs > TG_NEWTON_REPAIRS || !tg_take_shape(w, &shape))
                return 0;
            steps = 0;
            continue;
        }
        int solved = shape.rows == shape.atoms + shape.moving ? tg_solve_square(w, &shape)
                                                              : tg_solve_coupled(w, &shape);
        if (!solved || !tg_take_step(w, &shape))
            return 0;
    }
    return 0;
}
