#include "grid.h"

#include "base/memory.h"
#include "measure.h"
#include "search/tg_search.h"

#include <glpk.h>
#include <stdlib.h>

enum { RUNS = 3, FIRST_PARTS = 20, MOST_PIVOTS = 20000 };
static const double MARGIN = 4; /* how far the grid reaches beyond the atoms and cuts */

/* In GLPK's form: arrays count from 1. */
typedef struct {
    tg_workspace *source;
    int columns, entries;
    int *row_of, *column_of;
    double *entry, *cost;
    double cost_unit;
    grid_curve curve;
    int first_regular;      /* the columns from here on are in order */
    double *length, *share; /* of each column; its cost is the integral times the share */
} grid;

static void add_column(grid *g, tg_point point)
{
    tg_workspace *w = g->source;
    tg_divisor divisor = tg_column(w, point, 0, w->scratch.column);
    if (g->columns == GRID_POINTS || divisor.norm == 0)
        return;
    g->cost[++g->columns] = w->scratch.column[TG_ROWS(w)] / g->cost_unit;
    g->length[g->columns] = tg_length(w, point);
    g->share[g->columns] = ldexp(1 / (divisor.norm * g->cost_unit), -divisor.exponent);
    for (int j = 0; j < TG_ROWS(w); j++) {
        if (w->scratch.column[j] == 0)
            continue;
        g->row_of[++g->entries] = j + 1;
        g->column_of[g->entries] = g->columns;
        g->entry[g->entries] = w->scratch.column[j];
    }
}

/* The limits and the kinks, where atoms often lie and no regular grid would hit them. */
static void add_special_columns(grid *g)
{
    const tg_workspace *w = g->source;
    add_column(g, tg_point_at(TG_FAR_END, 0));
    add_column(g, tg_point_at(TG_NEAR_END, 0));
    for (int p = 0; p < tg_piece_count(w->in); p++) {
        if (w->piece[p].kink)
            add_column(g, tg_point_at(p, 0));
        if (p + 1 < tg_piece_count(w->in) && w->piece[p].width > 0 &&
            (w->piece[p + 1].closed || (w->piece[p + 1].kink && TG_ORDER(w) == 0)))
            add_column(g, tg_point_at(p, w->piece[p].width));
    }
}

static void widen(double *shortest, double *longest, double length)
{
    if (length > 0 && isfinite(length)) {
        *shortest = fmin(*shortest, length);
        *longest = fmax(*longest, length);
    }
}

/* Geometric, since atoms can be many decades apart. */
static void add_regular_columns(grid *g, const solver_answer *answer)
{
    const tg_workspace *w = g->source;
    double shortest = INFINITY, longest = 0;
    for (int i = 0; i < answer->atom_count; i++)
        widen(&shortest, &longest, answer->atoms[i].length);
    if (longest == 0)
        widen(&shortest, &longest, tg_typical_length(w->in));
    shortest /= MARGIN;
    longest *= MARGIN;
    for (int p = tg_piece_count(w->in) - 1; w->piece[p].closed || w->piece[p].opaque; p--)
        longest = fmin(longest, w->piece[p].start);
    int count = GRID_POINTS - g->columns;
    g->first_regular = g->columns + 1;
    for (int i = 0; i < count; i++) {
        double length = shortest * pow(longest / shortest, (double)i / count);
        add_column(g, tg_locate(w, tg_first_piece(w->in, 0), length));
    }
}

/* A running sum, with Gauss's two points from each length to the next. */
static void integrate_costs(const grid *g)
{
    const double node = 0.21132486540518713;
    double x = tg_numbers(g->source->in, TG_MODEL(g->source)->threshold)->value, threshold = x;
    double once = 0, twice = 0;
    for (int i = g->first_regular; i <= g->columns; i++) {
        int parts = i == g->first_regular ? FIRST_PARTS : 1;
        double width = (threshold + g->length[i] - x) / parts;
        for (; parts > 0; parts--, x += width) {
            double first = g->curve.at(x + node * width, g->curve.params);
            double second = g->curve.at(x + (1 - node) * width, g->curve.params);
            twice += width * (once + 0.5 * width * ((1 - node) * first + node * second));
            once += 0.5 * width * (first + second);
        }
        g->cost[i] = twice * g->share[i];
    }
}

static int bound_type(double low, double high)
{
    if (isfinite(low) && isfinite(high))
        return low == high ? GLP_FX : GLP_DB;
    if (isfinite(low))
        return GLP_LO;
    return isfinite(high) ? GLP_UP : GLP_FR;
}

static glp_prob *load(const grid *g)
{
    const tg_workspace *w = g->source;
    glp_prob *lp = glp_create_prob();
    glp_set_obj_dir(lp, GLP_MAX);
    glp_add_rows(lp, TG_ROWS(w));
    glp_add_cols(lp, g->columns);
    for (int j = 0; j < TG_ROWS(w); j++)
        glp_set_row_bnds(lp, j + 1, bound_type(w->rows.low[j], w->rows.high[j]), w->rows.low[j],
                         w->rows.high[j]);
    for (int i = 1; i <= g->columns; i++) {
        glp_set_col_bnds(lp, i, GLP_LO, 0, 0);
        glp_set_obj_coef(lp, i, g->cost[i]);
    }
    glp_load_matrix(lp, g->entries, g->row_of, g->column_of, g->entry);
    return lp;
}

static grid_cost solve_once(const grid *g, int method, double optimum)
{
    glp_smcp options;
    glp_init_smcp(&options);
    options.msg_lev = GLP_MSG_OFF;
    options.meth = method;
    options.it_lim = MOST_PIVOTS;
    double start = seconds_now();
    if (g->curve.at)
        integrate_costs(g);
    glp_prob *lp = load(g);
    double loaded = seconds_now();
    int outcome = glp_simplex(lp, &options);
    double end = seconds_now();
    grid_cost cost = {end - start, end - loaded, fabs(glp_get_obj_val(lp) - optimum / g->cost_unit),
                      outcome == 0 && glp_get_status(lp) == GLP_OPT};
    glp_delete_prob(lp);
    return cost;
}

grid_cost grid_measure(solution *s, grid_curve curve)
{
    const solver_answer *answer = &s->solver.answer;
    double optimum = s->lowered.model.sense * answer->bound;
    size_t capacity = (size_t)s->lowered.model.size[TG_SIZE_ROWS] * GRID_POINTS + 1;
    /* GLPK's tolerances are absolute, so the optimum is scaled to 1, as the rows' bounds are. */
    grid g = {.source = &s->solver.work,
              .row_of = memory_zeroed(capacity, sizeof(int)),
              .column_of = memory_zeroed(capacity, sizeof(int)),
              .entry = memory_zeroed(capacity, sizeof(double)),
              .cost = memory_zeroed(GRID_POINTS + 1, sizeof(double)),
              .curve = curve,
              .length = memory_zeroed(GRID_POINTS + 1, sizeof(double)),
              .share = memory_zeroed(GRID_POINTS + 1, sizeof(double)),
              .cost_unit = fabs(optimum) > answer->gap ? fabs(optimum) : 1};
    add_special_columns(&g);
    add_regular_columns(&g, answer);
    grid_cost best = {.seconds = INFINITY};
    for (int run = 0; run < 2 * RUNS; run++) {
        grid_cost cost = solve_once(&g, run % 2 ? GLP_DUALP : GLP_PRIMAL, optimum);
        if (cost.solved && cost.seconds < best.seconds)
            best = cost;
    }
    free(g.row_of);
    free(g.column_of);
    free(g.entry);
    free(g.cost);
    free(g.length);
    free(g.share);
    return best;
}
