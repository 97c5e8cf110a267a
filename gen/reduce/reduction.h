/* The exact form of a problem: rows over the tail, each to be integrated D times.
 *
 * A lower tail is reduced as an upper one in -x. The x of its cells, its points and its threshold
 * is then minus the user's. A distribution that leaves the threshold both ways has a *side* for
 * each tail, and a third for the mass at a mode. The sides share the rows' bounds. */
#ifndef REDUCE_REDUCTION_H
#define REDUCE_REDUCTION_H

#include "reduce/ranges.h"
#include "reduce/unlimited.h"

typedef struct {
    const char *label;
    const constraint *source; /* NULL for the objective, and for a mass row that the file lacks */
    const quantity *quantity; /* NULL for that mass row */
    /* In the user's x: g for an expectation, or else where the density's derivative is taken. */
    const expr *function, *density_at;
    int derivative;
    /* The same on one side. Mass at a mode has one cell, which is a point. */
    cell_list cells;
    const expr *point;   /* NULL if it lies on another side */
    const expr *enabled; /* the indicator that it lies on this one */
    int direction;
    const expr *low, *high; /* NULL where open */
    bool infinite;
    /* Without a shape: g has neither a value nor a limit at the threshold, so no atom may lie
     * there. Only reduce_concrete sets this. */
    bool no_value_at_threshold;
    const expr *diverges; /* at a mode: the indicator of params that bring that about, or NULL */
    place at;
} row;

/* With one side, its index is 0 whichever way it goes. */
enum { UPPER_SIDE, LOWER_SIDE, MODE_SIDE, MOST_SIDES };

typedef struct {
    int direction; /* 0 for the mode */
    const expr *threshold;
    row *rows;
    row outside; /* not 0 where no tail may end, as it lies outside the support */
    exclusions excluded;
    const expr *floor;
    bool used_floor;
} tail_side;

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
    const expr *ends[2];  /* of what is modelled, in the user's x; NULL where unlimited */
    const expr *pivot;    /* where the sides part: the origin, unless reduction_part moved it */
    /* `excluded`, `direction`, `threshold`, `rows` and the splitter's floor are those of the side
     * that is faced: the first, but within a loop over the sides. */
    tail_side sides[MOST_SIDES];
    int side_count, faced;
    int direction;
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
 * one more param, after the problem's own, that holds t less the threshold. If they are minimized,
 * all that is meant of -x. */
typedef struct {
    const expr *const *values; /* NULL, for the array or an entry, means the default */
    const expr *risk_cut;      /* t less the threshold */
    bool watch_risk_cut;       /* adds the unconstrained row P(x > t) last, for a proof of ES */
} binding;

/* Both return false on failure. Clear the reduction in either case; the problem must outlive it. */

/* With every param set to a constant. All is checked: ranges, domains and integrability. */
bool reduce_concrete(reduction *r, const problem *p, binding b);

/* With the params left symbolic. `floor` is a constant at or below every threshold to be served;
 * reduction_used_floor tells whether anything relied on it. The cells hold for params that keep
 * the threshold above that floor and make no cell of r->excluded apply. Two things are left to
 * whoever integrates the terms of the simplified cells: a negative base under an exponent with
 * params, and an isolated zero of the argument of a power or a logarithm. */
bool reduce_symbolic(reduction *r, const problem *p, const expr *floor);

/* The same for two sides, whose threshold must also stay at or below a ceiling. */
bool reduce_symbolic_within(reduction *r, const problem *p, const expr *floor, const expr *ceiling);

void reduction_clear(reduction *r);

bool reduction_used_floor(const reduction *r); /* or the ceiling */

void reduction_face(reduction *r, int side);

/* Faces each side in turn, and then the first again; so the body must not leave the loop. */
#define EACH_SIDE(r, k)                                                                            \
    for (int(k) = 0; reduction_face((r), (k) % (r)->side_count), (k) < (r)->side_count; (k)++)

/* A copy that faces the side. It is only to be read. */
reduction reduction_view(const reduction *r, int side);

/* Without a shape: makes two sides that part at any point of the user's x. The moving cut of VaR
 * and ES then counts from there. The reduction is spoilt if this fails. */
bool reduction_part(reduction *r, const expr *pivot);

static inline bool forbids_atom_at_threshold(const reduction *r, int j)
{
    return r->sides[r->problem->has_mode ? MODE_SIDE : 0].rows[j].no_value_at_threshold;
}

/* The sides that are tails: all but a mode. */
static inline int tail_count(const reduction *r)
{
    return r->side_count > 1 ? 2 : 1;
}

/* For VaR and ES, in x or in -x as they are maximized or minimized: the threshold, and the end that
 * no quantile lies below, which may be NULL. */
const expr *risk_origin(reduction *r);
const expr *risk_floor(reduction *r);

bool is_piecewise_polynomial(const expr *g); /* as it is written */

/* Whether an infinite param can take a bound away at run time. */
bool bounds_may_open(const reduction *r);

/* Whether the objective, at these params, is not zero somewhere outside the tail. */
bool objective_reaches_outside(const problem *p, const expr *const *values);

#endif
