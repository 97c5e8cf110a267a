/* The rows under given extreme tails, as balls. */
#ifndef CHECK_COLUMNS_H
#define CHECK_COLUMNS_H

#include "check/reduced_problem.h"

typedef enum {
    SITE_INSIDE,    /* the tail of exactly this length */
    SITE_CUT,       /* the one that ends at the cut nearest to this length */
    SITE_BELOW_CUT, /* the limit of those that end just short of that cut */
    SITE_ABOVE_CUT, /* ... or just past it */
    SITE_SPIKE,     /* the slack column at u -> 0 */
    SITE_ESCAPING,  /* the slack column at u -> inf */
    SITE_KIND_COUNT
} site_kind;

typedef struct {
    site_kind kind;
    const expr *length; /* a rational; unused for the slack columns */
    const expr *weight; /* a rational that multiplies the column */
    int side;           /* of the reduction; mass at a mode is the cut of its own side */
} site;

typedef struct {
    int piece; /* -1 for a slack column, or for no tail at all */
    const expr *x;
    int side; /* 1 at the start of the piece, -1 at its end */
} spot;

/* The end that a slack column belongs to. */
static inline tail_end site_end(const site *at)
{
    return end_of_side(at->side, at->kind == SITE_ESCAPING);
}

spot site_locate(subject *s, const site *at);

/* Entry (j, i) is row j, the objective last, under site i: A_g(u), or lambda for a slack column.
 * Rows that are dropped get 0. */
bool columns_at(subject *s, arb_mat_t columns, const site *sites, int count, failure *f);

/* Whether each row agrees with the problem as written at the sites that lie inside pieces. */
bool sites_are_crosschecked(subject *s, const site *sites, int count, failure *f);

#endif
