/* The exact form of a problem: rows over the tail, each to be integrated D times.
 *
 * A lower tail is reduced as an upper one in -x. The x of its cells, its points and its threshold
 * is then minus the user's. */
#ifndef REDUCE_REDUCTION_H
#define REDUCE_REDUCTION_H

#include "reduce/ranges.h"
#include "reduce/unlimited.h"

typedef struct {
    const char *label;
    const constraint *source; /* NULL for the objective, and for a mass row that the file lacks */
    const quantity *quantity; /* NULL for that mass row */
    cell_list cells;          /* of g, for a row that is an expectation */
    const expr *point;        /* for the density's k-th derivative there; else NULL */
    int derivative;
    int direction;          /* of the tail that the point lies in */
    const expr *low, *high; /* NULL where open */
    bool infinite;
    /* Without a shape: g has neither a value nor a limit at the threshold, so no atom may lie
     * there. Only reduce_concrete sets this. */
    bool no_value_at_threshold;
    place at;
} row;

typedef struct {
    expr_pool pool; /* a failure is recorded here */
    const problem *problem;
    const expr **values; /* of the params: NULL entries where they stay symbolic */
    int *param_signs;
    unlimited_params unlimited; /* none in a concrete reduction */
    splitter splitter;
    /* What reduce_symbolic assumes about the params, for all rows together; reduce_concrete leaves
     * both lists empty. A cell applies if its `enabled` is not 0 and some x lies within all of its
     * edges, which keep it inside the tail. Without a shape a single point is enough, and with one
     * every edge is open. Where one factor of `enabled` is 0, the others and the edges may have no
     * value; if none is 0 and one has no value, the params are bad. A cell's `value` is the part of
     * the problem at fault.
     *
     *   undefined  A function, bound or threshold has no value there: the params are bad.
     *   unknown    The rows' cells may be wrong there: no bound may be given. */
    exclusions excluded;
    search_list searches; /* likewise empty without symbolic params */
    const expr *origin;   /* the threshold in the user's x */
    int direction;        /* -1 for a lower tail */
    const expr *threshold;
    int order, weight;
    row *rows;     /* the constraints, then the objective, negated if it is to be minimized */
    int row_count; /* of constraints */
    int mass_row;
    const expr *mass_bound; /* its upper bound as written; the row's own is at most 1 */
    const expr *offset;     /* added to the objective's row, and negated with it; NULL for none */
    const expr *level;      /* of VaR or ES, and 1 less that if they are minimized; else NULL */
} reduction;

static inline bool row_is_of_index(const row *w)
{
    return w->source && w->source->index_link > 0;
}

/* For VaR and ES the objective is P(x > t) or E[max(x - t, 0)]. Where t is not given it stands as
 * one more param, after the problem's own, that holds t less the threshold. */
typedef struct {
    const expr *const *values; /* NULL, for the array or an entry, means the default */
    const expr *risk_cut;      /* t less the threshold */
    bool watch_risk_cut;       /* adds the unconstrained row P(x > t) last, for a proof of ES */
} binding;

/* Both return false on failure. Clear the reduction in either case; the problem must outlive it. */

/* With every param set to a constant. All is checked: ranges, domains and integrability. */
bool reduce_concrete(reduction *r, const problem *p, binding b);

/* With the params left symbolic. `floor` is a constant at or below every threshold to be served;
 * r->splitter.used_floor tells whether anything relied on it. The cells hold for params that keep
 * the threshold above that floor and make no cell of r->excluded apply. Two things are left to
 * whoever integrates the terms of the simplified cells: a negative base under an exponent with
 * params, and an isolated zero of the argument of a power or a logarithm. */
bool reduce_symbolic(reduction *r, const problem *p, const expr *floor);

void reduction_clear(reduction *r);

/* Whether an infinite param can take a bound away at run time. */
bool bounds_may_open(const reduction *r);

/* Whether the objective, at these params, is not zero somewhere outside the tail. */
bool objective_reaches_outside(const problem *p, const expr *const *values);

#endif
