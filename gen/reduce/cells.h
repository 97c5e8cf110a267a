/* A function as cells: intervals of x, each with a formula that has no abs, min, max or I of x.
 * The function is the sum of its cells. Without params they are disjoint, in order, and cover the
 * tail; with params, each is on wherever all of its conditions hold at run time. */
#ifndef REDUCE_CELLS_H
#define REDUCE_CELLS_H

#include "algebra/expr.h"
#include "base/limits.h"

enum { CELL_EDGES = LIMIT_PARAM_CUTS };

typedef struct {
    const expr *at;
    bool closed;
} edge;

typedef struct {
    edge items[CELL_EDGES]; /* more than one only where params decide which binds */
    int count;
} edge_set;

typedef struct {
    edge_set low, high;
    const expr *enabled; /* 1, or a product of indicators of params */
    const expr *value;
    bool from_below; /* of a single point: where its value is a limit, the side to take it from */
} cell;

typedef struct {
    cell *items;
    int count;
} cell_list;

/* Where cells with symbolic params do not hold. reduction.h says what the two lists mean. */
typedef struct {
    cell_list undefined, unknown;
} exclusions;

/* For the places from `low` to `high`, which may be NULL, at which a function changes sign. Its
 * results are those places and the last sign; see crossings.h. */
typedef struct {
    const expr *function, *low, *high;
    const expr *threshold; /* of its side */
    int first, crossings;
} kink_search;

typedef struct {
    kink_search *items; /* each may use the results of those before it */
    int count, result_count;
} search_list;

typedef struct {
    expr_pool *pool;
    bool keeps_points;        /* single points matter only where there is no shape */
    bool checks_domain;       /* off where params are symbolic */
    const char *const *names; /* of the params */
    const expr *threshold;
    bool has_other_side; /* so that a limit at the threshold may be taken from below it */
    const expr *floor;   /* a constant below every threshold that is to be served */
    bool used_floor;
    exclusions *excluded;  /* gathers what symbolic params leave unchecked; may be NULL */
    const expr *guard;     /* the indicators of params that can hide the factor in hand, or NULL */
    search_list *searches; /* gathers the kinks that have no formula; NULL refuses them */
    bool adds_no_search;   /* refuses those that are not among them yet */
    bool forms_unions;     /* at the next `or`; only cells_of sets this */
} splitter;

cell cell_from(expr_pool *pool, const expr *threshold);
bool cell_is_point(expr_pool *pool, const cell *c);
bool cell_is_fixed(const cell *c); /* no param moves its edges */

/* Narrows the cell to one side of an edge. False if that is certain to leave nothing. */
bool cell_restrict(splitter *s, cell *c, edge e, bool is_low);
bool cell_intersect(splitter *s, cell *c, const cell *other);
void cell_append(splitter *s, cell_list *list, cell c, const expr *value);

/* The constant interval that holds the cell whatever the params; *high is NULL if unlimited. */
void cell_hull(splitter *s, const cell *c, const expr **low, const expr **high);

/* Fails, naming the first param of e and saying to make it a const. */
bool refuse_param(splitter *s, const expr *e, const char *where);

/* Appends the cells of g within `within`. */
void cells_of(splitter *s, const expr *g, cell within, cell_list *out);

#endif
