/* What the generator tells the search beside the model. A fault here can cost time or sharpness,
 * and never safety. */
#ifndef TG_GUIDE_H
#define TG_GUIDE_H

#include "../common/tg_pieces.h"

#if !defined(TG_FIXED_ROWS) || TG_FIXED_SIDES > 1
#define TG_MOST_ENDS 4
#else
#define TG_MOST_ENDS 2
#endif

/* The search works with the row times `unit`, which then lies between `low` and `high`. */
typedef struct {
    double unit, low, high;
} tg_scale;

typedef struct {
    signed char sign;      /* 1 if the row is never negative, -1 if never positive, else 0 */
    unsigned char is_step; /* its function is a small whole number between the cuts */
    unsigned char may_be_lopsided; /* its two bounds may differ greatly in size */
    unsigned char may_open;        /* an infinite param may take a bound away */
    /* Positive in a chain of rows with bounds of 0, in the unit of the mass row, whose sum with it
     * under these weights is positive. */
    float link;
    tg_scale scale; /* all 0 if params decide it */
    double length;  /* tg_row_length at the default params */
} tg_row;

#define TG_LOPSIDED 1e3 /* the ratio from which bounds differ greatly */

/* The row's bound of 0 keeps every tail out of the span. */
typedef struct {
    int row, span;
} tg_forbidding;

/* `factor` times the equality row `from` was taken off `row`, and off its bounds. */
typedef struct {
    int row, from, factor;
} tg_blend;

typedef struct {
    int unbounded_at; /* a tg_end where the objective outgrows every limiting row, or TG_NONE */
    int contradicted; /* some E[g] = inf cannot hold */
    int loose;        /* dropping some E[g] = inf may not be sharp */
    int needs_room;   /* a bit for each tg_end at which a vanishing mass meets a dropped row */
    int open[TG_MOST_ENDS];      /* by tg_end: tails may end there */
    int has_limit[TG_MOST_ENDS]; /* by tg_end: there is a slack column */
} tg_outlook;

/* A row's limit against the dominant row M. */
typedef struct {
    double value;
    int input; /* that holds it instead, or TG_NONE */
} tg_lambda;

/* A term that may lead a row at one end. Those of a row stand together, the fastest first. */
typedef struct {
    tg_end end;
    int row;
    int growth; /* an index among the growths; without those, a rank */
    int value;
    int swing;   /* the size of a wave about that value, or TG_NONE */
    int crests;  /* the wave reaches that size again and again */
    int is_last; /* if the value cancels, what comes next is not known */
} tg_lead;

/* A tg_point may also be the limit at an end. Its piece is then -1 - tg_end. */
enum { TG_FAR_END = -1, TG_NEAR_END = -2, TG_LOWER_FAR_END = -3 };

typedef enum { TG_MOVES, TG_PINNED, TG_PINNED_RIGHT } tg_freedom;

typedef struct {
    double t, weight; /* the weight is that of its normalized column */
    int piece;
    tg_freedom freedom;
} tg_support;

typedef struct {
    double price;
    int row, side;
} tg_binding;

/* A solution to start Newton's method from. It is only a guess, and is checked like any other. */
typedef struct {
    int atoms, atom_count;
    int bindings, binding_count;
    double risk_cut;
    float risk_chance, risk_decay; /* with which the cut moves to another level */
} tg_start;

typedef struct {
    const tg_row *rows;
    const tg_forbidding *forbidding;
    const tg_blend *blends; /* in the order of taking */
    int mass_row;           /* P(x >= a), with an upper bound of at most 1 */
    int mass_bound;         /* the user's own upper bound on it, which may be idle above 1 */
    int weight;             /* J */
    int origin;             /* answers count from it, though two sides may part elsewhere */
    /* If the rows relax the problem: a number that is 1 where the problem is known to be unbounded
     * as they are. Else TG_NONE. */
    int unbounded_holds;
    double resolution; /* the absolute error of a tabulated objective */

    /* The ends. The leads are ranked at run time unless `is_settled`, with the same ends open. */
    int is_settled;
    tg_outlook outlook;
    const int *redundant;
    const tg_lambda *lambda[TG_MOST_ENDS];
    const tg_lead *leads;
#if TG_HAS(GROWTHS)
    const tg_growth_term *growths;
#endif

    int start_count, param_count, axis_count, slope_rows;
    int level_param; /* from 1, or 0: the level of VaR or ES, which acts only through the cut */
    const tg_start *starts;
    const float *start_places; /* by param, then start in whole fours: see tg_place_of */
    const double *anchors;     /* by param */
    const tg_support *start_atoms;
    const tg_binding *start_bindings;
    const double *start_slopes; /* by start: its axes, then the predictor's slopes; or NULL */
} tg_guide;

#ifdef TG_FIXED_ROWS
static const tg_guide tg_fixed_guide;
#define TG_GUIDE(w) ((void)(w), &tg_fixed_guide)
#else
#define TG_GUIDE(w) ((const tg_guide *)TG_MODEL(w)->guide)
#endif

#endif
