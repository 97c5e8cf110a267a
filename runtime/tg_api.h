/* The types that every tailgen solver shares. Programs rely on them, so they only ever grow. */
#ifndef TG_API_H
#define TG_API_H

typedef enum {
    TG_OPTIMAL = 0,      /* the bound is safe, and within the tolerance of the optimum */
    TG_INFEASIBLE = 1,   /* no tail meets the constraints */
    TG_UNBOUNDED = 2,    /* there is no finite bound */
    TG_INEXACT = 3,      /* the bound is safe but may be loose, or infinite */
    TG_BAD_PARAMETER = 4 /* a param is NaN or out of range, or makes a function undefined */
} tg_status;

/* All zero gives the defaults. */
typedef struct {
    double tolerance; /* on the gap, relative to the bound; 1e-9 by default */
    long max_work;    /* in pivots, Newton steps and checked intervals */
} tg_options;

typedef enum {
    TG_AT = 0,         /* an ordinary extreme tail */
    TG_JUST_BELOW = 1, /* the limit of tails that end just short of x */
    TG_JUST_ABOVE = 2, /* the limit of tails that end just past x */
    TG_SPIKE = 3,      /* the limit of tails that shrink to the threshold */
    TG_ESCAPING = 4    /* the limit of tails that reach ever further */
} tg_atom_kind;

/* One part of the worst case: a point mass at x for shape any, else a density proportional to
 * |x - s|^(D-1) at each s from the threshold to x. In a lower tail, lengths are negative. */
typedef struct {
    tg_atom_kind kind;
    double x;
    double length;       /* x less the threshold, without the rounding of x */
    double probability;  /* may be 0 for a limit that still carries a moment or a density */
    double weight;       /* the paper's P({u}); for a limit, its share of the dominant row */
    double contribution; /* to the objective; for VaR and ES, to the mass and the excess past t */
} tg_atom;

#endif
