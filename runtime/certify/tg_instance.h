/* A problem as the generator leaves it, and as the params then make it. The goal is to maximize
 * row `ROWS` within bounds on the rows before it. Each row is the D-fold integral of a function
 * along the length u from the threshold. Cuts part the lengths into pieces, and a row's terms are
 * each on over a span of those. A lower tail is a second side, with lengths of its own. */
#ifndef TG_INSTANCE_H
#define TG_INSTANCE_H

#include "../tg_api.h"
#include "tg_number.h"

/* A number is named by its index among the constants, or by TG_INPUT(i) if params decide it. */
enum { TG_NONE = -1, TG_FIRST_INPUT = 1 << 24 };
#define TG_INPUT(i) (TG_FIRST_INPUT + (i))

typedef enum { TG_UPPER_SIDE, TG_LOWER_SIDE, TG_MODE_SIDE } tg_side; /* the last is one point */
typedef enum { TG_JOINT, TG_KINK, TG_SEAM } tg_cut_kind; /* smooth; not so; where a table ends */
typedef enum { TG_FROM, TG_PAST, TG_BEFORE, TG_UP_TO } tg_relation; /* u >=, >, <, <= the cut */
typedef enum { TG_GOAL_MEAN, TG_GOAL_VAR, TG_GOAL_ES } tg_goal;

typedef struct {
    int side, kind, length;
    int position; /* its x, which settles ties that the length leaves in doubt; or TG_NONE */
} tg_cut;

typedef struct {
    int relation, cut;
} tg_edge;

/* The lengths of a side that meet all its edges, or else all those past the span that it follows.
 * It is empty if that is, or if the indicator `enabled` is 0. Those two may be TG_NONE. */
typedef struct {
    int side, edges, edge_count, enabled, follows;
} tg_span;

typedef struct {
    int low, high;   /* numbers, or TG_NONE */
    int is_infinite; /* E[g] = inf */
} tg_bounds;

/* value * 2^exponent. The exponent is 0 unless a power of a length might leave a double's range. */
typedef struct {
    double value;
    int exponent;
} tg_wide;

#if TG_HAS(CURVES) || TG_HAS(PROGRAM)
#include "../curves/tg_curve_state.h"
#endif

typedef struct {
    const tg_number *constants;
    const tg_cut *cuts;
    const tg_edge *edges;
    const tg_span *spans;
    const struct tg_zone *zones;
    const tg_bounds *bounds;
    int sense;              /* -1 if the last row is minus an objective to minimize */
    int direction;          /* of the tail: 1, -1, or 0 for both */
    int threshold, offset;  /* the second is added to the objective */
    int goal, level, floor; /* of VaR and ES: p, and the least cut or TG_NONE */
    TG_MORE_MODEL
} tg_model;

/* The true distance lies within `doubt`, and two roundings, of `value`. */
typedef struct {
    double value, doubt;
} tg_distance;

/* Without a shape, each cut is a piece of its own, since a function may differ there from both its
 * limits. The start is as in a tg_number, and the width as in a tg_distance. */
typedef struct {
    double start, rest, error, width, doubt;
    int cut, closed; /* the second if no tail may end here */
} tg_piece;

typedef struct {
    int first, end; /* pieces; both are 0 for an empty span */
} tg_extent;

typedef struct {
    long spent, limit;
} tg_work;

#define TG_INSTANCE_ARRAYS(X, in)                                                                  \
    X(, tg_number, input, TG_COUNT(in, INPUTS)) /* for VaR and ES, the first is the cut */         \
    X(, tg_piece, piece, TG_COUNT(in, PIECES))                                                     \
    X(, tg_extent, extent, TG_COUNT(in, SPANS))                                                    \
    X(, int, place, TG_COUNT(in, CUTS))  /* by cut: its rank among those that differ */            \
    X(, int, cut_at, TG_COUNT(in, CUTS)) /* by place */                                            \
    X(, double, dual, TG_COUNT(in, ROWS) + 1)                                                      \
    X(, tg_wide, mixed, 2 * TG_COUNT(in, PIECES) * (TG_COUNT(in, DEGREE) + 1))

/* Only the certifier writes this, and it reads only what it has written in the same call. */
typedef struct {
    int side_start[4]; /* by side: its first piece; then the count of all */
    int reading;       /* digit i, in base 3, orders the i-th pair of cuts that is in doubt */
    int doubts;        /* how many such pairs there were */
    tg_work *work;
    TG_INSTANCE_ARRAYS(TG_ARRAY, _)
    TG_MORE_STATE
} tg_instance;

#ifdef TG_FIXED_ROWS
static const tg_model tg_fixed_model;
#endif

TG_HOT const tg_number *tg_numbers(const tg_instance *in, int name)
{
    return name >= TG_FIRST_INPUT ? &in->input[name - TG_FIRST_INPUT]
                                  : &TG_MODEL(in)->constants[name];
}

TG_HOT int tg_side_of_cut(const tg_instance *in, int cut)
{
    return TG_SIZE(in, SIDES) > 1 ? TG_MODEL(in)->cuts[cut].side : 0;
}

/* From the start of one piece to that of a later one. */
TG_HOT tg_distance tg_between(const tg_instance *in, int first, int second)
{
    const tg_piece *a = &in->piece[first], *b = &in->piece[second];
    tg_distance d = {(b->start - a->start) + (b->rest - a->rest), a->error + b->error};
    if (a->cut == b->cut)
        return (tg_distance){0, 0};
    if (!(d.value > d.doubt)) /* only their order is known, so d covers 0 to value + doubt */
        d.value = d.doubt = 0.501 * (tg_larger(d.value, 0) + d.doubt) + TG_TINY;
    return d;
}

#endif
