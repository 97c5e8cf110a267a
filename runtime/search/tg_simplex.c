/* The dense master: a bounded simplex on the pool. A basis is some columns and as many active rows.
 * Only that small square is factored, afresh at every pivot, so no error builds up. While anything
 * is out of bounds the prices are those of Phase I, which minimizes the total excess. */
#include "tg_linear.h"
#include "tg_search.h"

enum { TG_MOST_RELAPSES = 12 };

/* What enters or leaves: a column (by its index in the pool, or in the basis), or a row. */
typedef struct {
    int column, row;
    int side; /* the bound at which a leaving row becomes active */
} tg_variable;

static const double *tg_basic_column(const tg_workspace *w, int i)
{
    return &w->master.column[w->master.basic[i] * TG_STRIDE(w)];
}

/* The rows under a mix of the basic columns and perhaps one more, and the sizes of their terms. */
static void tg_combine(const tg_workspace *w, const double *added, const double *weights,
                       double *restrict sum, double *restrict size)
{
    TG_FOR (int j = 0; j < TG_ROWS(w); j++)
        size[j] = fabs(sum[j] = added ? added[j] : 0);
    for (int i = 0; i < w->master.basis_size; i++)
        tg_add_with_sizes(sum, size, weights[i], tg_basic_column(w, i), TG_ROWS(w));
}

TG_SHARED void tg_reset_basis(tg_workspace *w)
{
    w->master.basis_size = w->master.feasible = 0;
    w->master.value = 0;
    w->master.leeway = TG_FEASIBLE;
    TG_FOR (int j = 0; j < TG_ROWS(w); j++) {
        w->master.side[j] = 0;
        w->master.price[j] = 0;
    }
}

static TG_ROLLED int tg_factor_basis(tg_workspace *w)
{
    int n = w->master.basis_size, *active = w->master.active;
#if TG_HAS(MANY_ROWS)
    if (TG_HAS_MANY_ROWS(w))
        tg_sort_basis(w);
#endif
    for (int r = 0; r < n; r++)
        for (int i = 0; i < n; i++)
            w->scratch.matrices[r * n + i] = tg_basic_column(w, i)[active[r]];
    if (!tg_factor(w->scratch.matrices, n, n, active))
        return 0;
    for (int r = 0; r < n; r++)
        w->master.amount[r] =
            (w->master.side[active[r]] > 0 ? w->rows.high : w->rows.low)[active[r]];
    tg_solve_factored(w->scratch.matrices, n, w->master.amount);
    tg_combine(w, NULL, w->master.amount, w->master.activity, w->master.magnitude);
    return 1;
}

static double tg_row_slack(const tg_workspace *w, int j)
{
    return w->master.leeway * tg_larger(w->master.magnitude[j], 1e-3);
}

/* 1 above its upper bound, -1 below its lower one, else 0. */
static int tg_row_excess(const tg_workspace *w, int j)
{
    double slack = tg_row_slack(w, j);
    if (w->master.side[j] != 0)
        return 0;
    return (w->master.activity[j] > w->rows.high[j] + slack) -
           (w->master.activity[j] < w->rows.low[j] - slack);
}

/* Sets the prices, the phase and the primal value, which in Phase I is minus the excess. The price
 * of a row that is not active is the sign of its excess. */
static TG_ROLLED void tg_price_rows(tg_workspace *w)
{
    int n = w->master.basis_size, feasible = 1;
    double value = 0;
    TG_FOR (int j = 0; j < TG_ROWS(w); j++) {
        int excess = tg_row_excess(w, j);
        w->master.price[j] = excess;
        if (excess != 0) {
            feasible = 0;
            value -= fabs(w->master.activity[j] - (excess > 0 ? w->rows.high[j] : w->rows.low[j]));
        }
    }
    for (int i = 0; i < n; i++)
        feasible &= !(w->master.amount[i] < -w->master.leeway);
    for (int i = 0; i < n; i++) {
        const double *column = tg_basic_column(w, i);
        double cost = feasible ? column[TG_ROWS(w)] : w->master.amount[i] < -w->master.leeway;
        value += cost * w->master.amount[i];
        w->master.direction[i] = feasible ? cost : cost + tg_gain(w, column, w->master.price, 0);
    }
    tg_solve_transposed(w->scratch.matrices, n, w->master.direction);
    for (int r = 0; r < n; r++)
        w->master.price[w->master.active[r]] = w->master.direction[r];
    w->master.feasible = feasible;
    w->master.value = value;
}

/* A gain below this is not worth a pivot: it is under the tolerance, or under the rounding. */
TG_SHARED double tg_least_gain(const tg_workspace *w)
{
    double value = w->master.value;
    double allowed = w->master.feasible ? tg_allowed_gap(w, value) : w->tolerance * fabs(value);
    return tg_larger(0.01 * allowed / TG_ROWS(w),
                     4 * DBL_EPSILON * tg_sum_of_sizes(w, w->master.price));
}

/* The steepest gain, or the first one where degeneracy threatens to make the pivots cycle. */
static tg_variable tg_choose_entering(const tg_workspace *w, int take_first)
{
    tg_variable best = {TG_NONE, TG_NONE, 0};
    double most = tg_least_gain(w);
    for (int r = 0; r < w->master.basis_size; r++) {
        int j = w->master.active[r];
        double gain = -w->master.side[j] * w->master.price[j];
        if (gain > most && w->rows.low[j] < w->rows.high[j]) {
            best.row = j;
            most = take_first ? INFINITY : gain;
        }
    }
    for (int i = 0; i < w->master.pool_count; i++) {
        double gain =
            tg_gain(w, &w->master.column[i * TG_STRIDE(w)], w->master.price, w->master.feasible);
        if (gain > most && !tg_is_basic(w, i)) {
            best.column = i;
            best.row = TG_NONE;
            most = take_first ? INFINITY : gain;
        }
    }
    return best;
}

/* How the weights (in `direction`) and the rows move for each unit of the entering variable. */
static TG_ROLLED void tg_find_direction(tg_workspace *w, tg_variable entering)
{
    int n = w->master.basis_size;
    const double *added =
        entering.row == TG_NONE ? &w->master.column[entering.column * TG_STRIDE(w)] : NULL;
    for (int r = 0; r < n; r++) {
        int j = w->master.active[r];
        w->master.direction[r] = added ? -added[j] : j == entering.row ? -w->master.side[j] : 0;
    }
    tg_solve_factored(w->scratch.matrices, n, w->master.direction);
    double *drift = w->master.drift, *size = w->scratch.column;
    tg_combine(w, added, w->master.direction, drift, size);
    TG_FOR (int j = 0; j < TG_ROWS(w); j++) {
        /* A row that depends on the active ones moves only by rounding. */
        int moves =
            (w->master.side[j] == 0 || j == entering.row) && fabs(drift[j]) > 2e-14 * size[j];
        drift[j] = moves ? drift[j] : 0;
    }
}

/* How far candidate `v` (rows first, then basic columns) can go before a bound stops it. */
TG_HOT double tg_room(const tg_workspace *w, int v, double *speed, double *slack, int *side)
{
    if (v >= TG_ROWS(w)) {
        double amount = w->master.amount[v - TG_ROWS(w)],
               drift = w->master.direction[v - TG_ROWS(w)];
        *speed = fabs(drift);
        *slack = w->master.leeway;
        if (amount < -w->master.leeway)
            return drift > 0 ? -amount : INFINITY;
        return drift < 0 ? amount : INFINITY;
    }
    double drift = w->master.drift[v];
    int heading = drift > 0 ? 1 : -1, excess = w->master.side[v] != 0 ? 0 : (int)w->master.price[v];
    *speed = fabs(drift);
    *slack = tg_row_slack(w, v);
    *side = excess != 0 ? excess : heading;
    if (drift == 0 || excess == heading)
        return INFINITY;
    return heading * ((*side > 0 ? w->rows.high[v] : w->rows.low[v]) - w->master.activity[v]);
}

/* Harris's two passes: of those that block within the tolerance, the one that moves fastest. */
static tg_variable tg_choose_leaving(const tg_workspace *w, double *step)
{
    tg_variable leaving = {TG_NONE, TG_NONE, 0};
    int count = TG_ROWS(w) + w->master.basis_size, side = 0;
    double reach = INFINITY, fastest = 0, speed, slack;
    for (int v = 0; v < count; v++) {
        double room = tg_room(w, v, &speed, &slack, &side);
        room = tg_larger(room + 0.5 * slack, 0);
        if (room < reach * speed)
            reach = room / speed;
    }
    for (int v = 0; v < count && reach <= DBL_MAX; v++) {
        double room = tg_room(w, v, &speed, &slack, &side);
        if (speed > fastest && room <= reach * speed * (1 + 4 * DBL_EPSILON)) {
            fastest = speed;
            *step = room / speed;
            leaving.row = v < TG_ROWS(w) ? v : TG_NONE;
            leaving.column = v < TG_ROWS(w) ? TG_NONE : v - TG_ROWS(w);
            leaving.side = side;
        }
    }
    return leaving;
}

static void tg_pivot(tg_workspace *w, tg_variable entering, tg_variable leaving)
{
    int columns = w->master.basis_size, rows = columns;
    if (leaving.row == TG_NONE)
        w->master.basic[leaving.column] = w->master.basic[--columns];
    if (entering.row == TG_NONE) {
        w->master.basic[columns++] = entering.column;
    } else {
        int r = 0;
        while (w->master.active[r] != entering.row)
            r++;
        w->master.active[r] = w->master.active[--rows];
        w->master.side[entering.row] = 0;
    }
    if (leaving.row != TG_NONE) {
        w->master.active[rows] = leaving.row;
        w->master.side[leaving.row] = leaving.side;
    }
    w->master.basis_size = columns;
}

/* Another master may choose the basis first. This one then only confirms or polishes it. */
TG_SHARED int tg_solve_master(tg_workspace *w)
{
    int stalled = 0, restarted = 0, relapses = 0;
#if defined(TG_WITH_GLPK)
    tg_glpk_basis(w);
#elif !defined(TG_FIXED_ROWS)
    if (w->choose_basis)
        w->choose_basis(w);
#endif
    for (int pivots = 0; pivots < 100 + 30 * TG_ROWS(w) && !tg_lacks_work(w); pivots++) {
        w->work.spent++;
        if (!tg_factor_basis(w) || relapses > TG_MOST_RELAPSES) {
            tg_reset_basis(w);
            relapses = 0;
            if (restarted++)
                break;
            continue;
        }
        int was_feasible = w->master.feasible && pivots > 0;
        tg_price_rows(w);
        /* Only rounding loses feasibility. In a badly conditioned basis it would do so for ever. */
        if (was_feasible && !w->master.feasible && ++relapses > 2)
            w->master.leeway = tg_smaller(8 * w->master.leeway, 500 * TG_FEASIBLE);
        tg_variable entering = tg_choose_entering(w, stalled > 2 * TG_ROWS(w) && stalled % 3 != 0);
        if (entering.column == TG_NONE && entering.row == TG_NONE)
            return w->master.feasible;
        double step = 0;
        tg_find_direction(w, entering);
        tg_variable leaving = tg_choose_leaving(w, &step);
        if (leaving.column == TG_NONE && leaving.row == TG_NONE)
            return 0;
        stalled = step > TG_FEASIBLE ? 0 : stalled + 1;
        tg_pivot(w, entering, leaving);
    }
    if (tg_factor_basis(w))
        tg_price_rows(w);
    else
        w->master.feasible = 0;
    return 0;
}
