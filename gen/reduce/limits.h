/* The exact behaviour of the rows at the two ends, u -> inf and u -> 0, and what follows from it:
 * the redundant rows, the dominant row M, and the limits lambda. */
#ifndef REDUCE_LIMITS_H
#define REDUCE_LIMITS_H

#include "algebra/growth.h"
#include "reduce/partition.h"

typedef enum { END_FAR, END_NEAR, END_LOWER_FAR, END_LOWER_NEAR, MOST_ENDS } tail_end;

static inline bool end_is_far(tail_end end)
{
    return end % 2 == 0;
}

static inline int end_side(tail_end end)
{
    return (int)end / 2;
}

static inline tail_end end_of_side(int side, bool is_far)
{
    return (tail_end)(2 * side + !is_far);
}

/* At the far end this describes g, in X = x: by L'Hopital's rule, the integrals have the same
 * ratios. At the near end it describes the integral itself, in X = 1/u. */
typedef struct {
    bool negligible;  /* the row is o(mass row), and the rest is unset */
    growth growth;    /* the row is O(growth) */
    const expr *lead; /* row/growth tends to this, which is not 0; NULL if that is not known */
    bool crests;      /* no limit, but row/growth keeps coming back above a positive number */
} trend;

typedef struct {
    bool open;     /* tails may end there at all */
    trend *trends; /* by row, the objective last */
    int dominant;  /* M, or -1 if the limits could not be decided or no row is left to compare */
    /* By row: its limit against |G_M|. NULL for a dropped row, and where that is infinite or could
     * not be decided. */
    const expr **lambda;
    bool has_column; /* every lambda that the slack column needs is finite and known */
} end_limits;

typedef enum {
    INFINITE_FREE,         /* it can be dropped, and the bound stays sharp */
    INFINITE_CONTRADICTED, /* the other rows force the expectation to be finite */
    INFINITE_UNDECIDED     /* it can be dropped safely, but perhaps not sharply */
} infinite_case;

typedef struct {
    bool dropped;           /* the paper's J(inf) or J(0), or an infinite-value constraint */
    tail_end end;           /* where mass satisfies it for free */
    bool needs_both;        /* ... together with mass at that end of the other side */
    infinite_case infinite; /* for E[g] = inf */
} row_fate;

typedef struct {
    end_limits ends[MOST_ENDS];
    int end_count; /* two for each tail */
    row_fate *fates;
    bool outgrown; /* the objective outgrows every row that limits mass at one end ... */
    tail_end outgrown_at;
    bool outgrown_at_both; /* ... or gains from mass at that end of both sides, which they let by */
    bool contradicted, undecided; /* over all the infinite-value constraints */
} limits;

/* Fails in the reduction's pool if a row's growth lies outside the scale. */
bool limits_init(limits *l, reduction *r, const partition *t);
void limits_clear(limits *l);

/* -1, 0 or 1 as a grows slower than b, as fast, or faster; or else a failure in the pool. */
int trend_compare(expr_pool *pool, const trend *a, const trend *b);

#endif
