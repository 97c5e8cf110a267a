/* The tails tried so far, as the columns of a linear program. Each row is divided by its unit, and
 * each column by its size. The pool must not move. */
#ifndef PROVE_POOL_H
#define PROVE_POOL_H

#include "check/columns.h"
#include "prove/curves.h"
#include "prove/simplex.h"

enum { NO_NODE = -1, FEW_ROWS = 40, GAP_BITS = 40 };

typedef struct {
    site site;
    int piece; /* -1 for a slack column */
    arb_t length;
    arf_t scale; /* the program's column over the checker's */
    int twin;    /* a real tail with the same rows as this limit, or NO_NODE */
    int idle;    /* rounds since it was last of use */
    bool is_kept;
} node;

typedef struct {
    subject *subject;
    curves curves;
    simplex lp;
    int rows;
    slong prec;
    node *nodes;
    int count;
    int *order; /* the nodes that lie in pieces, by piece and length */
    int placed;
    slong *units;      /* by row, as powers of two; NULL until pool_scale */
    arb_ptr column;    /* scratch: the rows, then the objective */
    bool *is_straight; /* by piece: every column is linear in the length */
    const expr *cut;   /* for VaR and ES: t less the base; NULL stands for infinity */
    const expr *base;  /* a rational length, at most 0, that the answer is taken to lie past */
    slong gap_bits;    /* to which an optimum is sought */
    bool is_widened;   /* the rows' bounds, by a hair */
    bool hint_is_off;  /* its atoms do not meet the rows */
} tail_pool;

void pool_init(tail_pool *p, subject *s, int level, slong prec, double finest);
void pool_clear(tail_pool *p);

static inline variable *pool_variable(const tail_pool *p, int index)
{
    return &p->lp.variables[p->rows + index];
}

/* Each returns the node, which may be an old one, or NO_NODE if no tail may end there or the rows
 * have no value. The second takes the simplest fraction within `leeway`. */
int pool_add(tail_pool *p, int side, const expr *length);
int pool_add_near(tail_pool *p, int side, const arb_t length, const arb_t leeway);

/* The same at origin + distance, which a double might not hold. */
int pool_add_past(tail_pool *p, int side, double origin, double distance, double leeway);

/* The slack columns, and the tails at the ends of each piece. */
void pool_add_ends(tail_pool *p);

/* Settles the units from the nodes so far, and gives the rows their bounds. */
void pool_scale(tail_pool *p);

/* Makes the objective P(x > t) or E[max(x - t, 0)]. A node at t itself counts as just above it. */
void pool_set_cut(tail_pool *p, const expr *cut);

/* A cut that counts from the base, as the checker takes it: from the threshold. */
const expr *pool_from_threshold(const tail_pool *p, const expr *cut);

/* 1 if the side leaves the threshold the way that VaR and ES count, else -1. */
int pool_side_sign(const tail_pool *p, int side);

/* What a column, as curves_at gives it, would gain for a unit of its size, at the present prices.
 * Scales it in place, and gives the factor. Returns its favour. */
double pool_appraise(tail_pool *p, arf_t gain, arf_t scale, arb_ptr column, int side,
                     const arb_t length);

/* The probability that a weight of the node puts beyond the cut, and in all. */
void pool_survival(const tail_pool *p, arb_t out, int index, const arf_t weight, const arb_t cut);
void pool_probability(const tail_pool *p, arb_t out, int index, const arf_t weight);

#endif
