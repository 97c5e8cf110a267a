/* A problem as the generator leaves it: maximize row `ROWS` subject to bounds on the rows before
 * it. The rows are already integrated. Each is a sum of terms, kernels and tables, and each of
 * those is on over a span of the lengths u = x - a and is written in the distance v into it. */
#ifndef TG_MODEL_H
#define TG_MODEL_H

#include "tg_api.h"
#include "tg_number.h"

/* A number is named by its index among the constants, or by TG_INPUT(i) if params decide it. */
#define TG_FIRST_INPUT (1 << 24)
#define TG_INPUT(i) (TG_FIRST_INPUT + (i))
#define TG_NONE (-1)

#define TG_SIZES(X)                                                                                \
    X(ORDER)       /* D */                                                                         \
    X(ROWS)        /* constraints */                                                               \
    X(CUTS)        /* cut 0 is the threshold */                                                    \
    X(SORTED_CUTS) /* the first of them, which never move; by side, and in order */                \
    X(SPANS)       /* span 0 is the whole tail */                                                  \
    X(SUMS)        /* spans that have terms */                                                     \
    X(SORTED_SUMS) /* the first of them, which start at sorted cuts, in order, and never end */    \
    X(DEGREE)      /* of the terms */                                                              \
    X(CELL)        /* coefficients of the polynomial that the global check tests */                \
    X(INPUTS)      /* numbers that params decide */                                                \
    X(ZONES)                                                                                       \
    X(KERNELS)                                                                                     \
    X(MIXED) /* the most kernels that one piece's dual function has */                             \
    X(TABLES)                                                                                      \
    X(TABLE_SPACE)   /* doubles for the tables whose start moves */                                \
    X(FITS)          /* tables that the runtime fits */                                            \
    X(SEARCHES)      /* for kinks that have no formula */                                          \
    X(PROGRAM)       /* steps in the longest */                                                    \
    X(MONOMIALS)     /* the most that a test of the far tail compares */                           \
    X(LEADS)         /* 0 if no param can change what happens at the two ends */                   \
    X(GROWTHS)       /* 0 if no param can change the order of the leads */                         \
    X(MOVING_ROWS)   /* whose bounds params decide */                                              \
    X(MOVING_TERMS)  /* whose coefficient params decide */                                         \
    X(LOPSIDED_ROWS) /* whose two bounds may differ greatly in size */                             \
    X(UNITLESS_ROWS) /* whose bounds may be 0 */                                                   \
    X(UNSIGNED_ROWS) /* that may take both signs */                                                \
    X(GATED_SPANS)   /* that params turn on and off, or that follow another */                     \
    X(CANCELS)       /* 0 if the objective is one term, which cannot cancel */                     \
    X(TIES)          /* 0 if doubles can be expected to order the cuts */                          \
    X(ESCAPES)       /* 0 if no answer can rest on room for mass at an end */                      \
    X(OFFSET)        /* 1 if a number is added to the objective */                                 \
    X(RISK)          /* 1 for VaR and ES */                                                        \
    X(STEPS)         /* for VaR: rows that are steps, besides the mass */                          \
    X(SIDES)         /* 0 for a plain upper tail, else how many: see tg_side */                    \
    X(RISK_SIDES)    /* 1 for VaR and ES with SIDES */                                             \
    X(BLENDS)                                                                                      \
    X(PARAMS)

#define TG_NAME_SIZE(name) TG_SIZE_##name,
typedef enum { TG_SIZES(TG_NAME_SIZE) TG_SIZE_COUNT } tg_size;

/* A lower tail is solved as an upper one in -x. Two tails that leave one point share the rows, and
 * each has cuts, spans and ends of its own. Mass at a mode is a third side, with only a threshold.
 */
typedef enum { TG_UPPER_SIDE, TG_LOWER_SIDE, TG_MODE_SIDE } tg_side;

#if !defined(TG_FIXED_ROWS) || TG_FIXED_SIDES > 1
#define TG_MOST_ENDS 4
#else
#define TG_MOST_ENDS 2
#endif

typedef enum {
    TG_JOINT, /* the rows keep two derivatives across it */
    TG_KINK,
    TG_SEAM /* a table ends, and the function goes on as it was */
} tg_cut_kind;

typedef struct {
    int length;
    int position; /* its x, which settles ties that the length leaves in doubt; or TG_NONE */
    tg_cut_kind kind;
} tg_cut;

typedef enum { TG_FROM, TG_PAST, TG_BEFORE, TG_UP_TO } tg_relation; /* u >=, >, <, <= the cut */

typedef struct {
    tg_relation relation;
    int cut;
} tg_edge;

/* The lengths that meet all of its edges, or else all those past the span that it follows. */
typedef struct {
    int edges, edge_count;
    int enabled; /* an indicator, or TG_NONE */
    int follows; /* an earlier span, or TG_NONE; if that is empty, so is this */
} tg_span;

/* coefficient * v^power. The coefficient's error may vary with v, which is how approximations
 * state theirs. In extreme units it is multiplied by 2^exponent and by the yard^dimension. */
typedef struct {
    int row, power, coefficient;
    int dimension, exponent;
} tg_term;

typedef struct {
    int span;
    int terms, term_count, degree;
} tg_sum;

/* The D-fold integral from v = 0 of Re(c * exp(log_size + z y) * y^order/order!). Without a `zero`,
 * y is v. With one, y is the logarithm of the distance from that cut, over the distance at v = 0
 * unless that is 0. */
typedef struct {
    int row, span, order;
    int size; /* three numbers: c's real and imaginary parts, and log_size */
    int rate; /* two numbers: z's real and imaginary parts */
    int zero;
    int continues; /* its Taylor polynomial goes on past the span, where no term stands for it */
} tg_kernel_term;

/* exp(stretch_rate X^stretch + rate X) X^power log(X)^logs, as X grows. With a negative stretch,
 * log(X)^-stretch stands for X^stretch. */
typedef struct {
    int numbers; /* three: stretch_rate, rate and power */
    double stretch, logs;
} tg_growth_term;

#define TG_FITTED_STRETCH 1 /* says that two more numbers hold the stretch and the logs */

typedef struct {
    tg_growth_term growth;
    int coefficient;
} tg_envelope_term;

typedef enum {
    TG_STEP_X,
    TG_STEP_NUMBER,
    TG_STEP_ADD,
    TG_STEP_MULTIPLY,
    TG_STEP_POWER,
    TG_STEP_EXP,
    TG_STEP_LOG,
    TG_STEP_SIN,
    TG_STEP_COS,
    TG_STEP_ATAN,
    TG_STEP_ERFC
} tg_operation;

/* The operands count from the start of the program, but a number and an exponent are names. */
typedef struct {
    tg_operation operation;
    int first, second;
} tg_step;

/* A smooth function of x. Its first step is x, and its last the result. */
typedef struct {
    int steps, step_count;
} tg_program;

/* For the places between two values of x at which a function changes sign. */
typedef struct {
    tg_program function, slope;
    int low, high; /* numbers; the second may be TG_NONE */
    int threshold; /* of its side */
    int crossings; /* the most that there is room for */
} tg_kink_search;

enum { TG_FITTED_LEAD = 7 };  /* inputs: five for a growth, then a value and a swing */
#define TG_LOWEST_FLOOR 1e-60 /* of the peak of a fitted function, that keeps its accuracy */

/* Polynomial panels with proved errors. Each is stored as its left edge, the coefficients of the
 * integral about that edge, and the errors of the first D + 1; the last edge follows them. If the
 * table restarts, the first D hold what the panel alone adds at its right edge. */
typedef struct {
    int row, span;
    int factor; /* a number that multiplies it, or TG_NONE */
    int origin; /* the cut from which the edges are measured */
    int panels, panel_count, degree;
    int restarts;  /* where the span's start moves: its place in TABLE_SPACE; else TG_NONE */
    int continues; /* as for a kernel */
    int sign;      /* that the function keeps on all the panels, or 0 */
    int opaque;    /* a span past the panels in which only the envelope is known, or TG_NONE */
    /* Before integration, the function is the sum of these from x = envelope_from on. */
    int envelope, envelope_count;
    double envelope_from;
    /* If it has steps, the runtime fits the panels and the envelope, from the start of the span,
     * and sets a lead for each end in the inputs from `leads` on. */
    tg_program program;
    int leads;
} tg_table;

/* A panel's errors hold this share of its width beyond both edges. */
#define TG_PANEL_OVERLAP 0x1p-28

typedef enum {
    TG_UNDEFINED, /* a function has no value there, so the params are bad */
    TG_UNKNOWN,   /* the generator's formulas do not hold there */
    TG_FORBIDDEN  /* no tail may end there */
} tg_zone_kind;

typedef struct {
    tg_zone_kind kind;
    int span;
    int row; /* that forbids it by a bound of 0, or TG_NONE */
} tg_zone;

/* The solver works with the row times `unit`, which then lies between `low` and `high`. */
typedef struct {
    double unit, low, high;
} tg_scale;

typedef struct {
    int low, high;          /* numbers, or TG_NONE */
    unsigned char infinite; /* E[g] = inf */
    signed char sign;       /* 1 if the row is never negative, -1 if never positive, else 0 */
    unsigned char may_be_lopsided; /* its two bounds may differ greatly in size */
    unsigned char is_step;         /* its function is a small whole number between the cuts */
    /* Positive in a chain of rows with bounds of 0, in the unit of the mass row, whose sum with it
     * under these weights is positive. */
    float link;
    tg_scale scale; /* all 0 if params decide it */
    double length;  /* tg_row_length at the default params */
} tg_row;

/* `factor` times the equality row `from` was taken off `row`, and off its bounds. */
typedef struct {
    int row, from, factor;
} tg_blend;

#define TG_LOPSIDED 1e3 /* the ratio from which bounds differ greatly */

typedef enum { TG_FAR_SIDE, TG_NEAR_SIDE, TG_LOWER_FAR_SIDE, TG_LOWER_NEAR_SIDE } tg_end;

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

typedef enum { TG_GOAL_MEAN, TG_GOAL_VAR, TG_GOAL_ES } tg_goal;

/* Where an extreme tail ends: `t` past the start of a piece, or at the limit -1 - tg_end. */
enum { TG_FAR_END = -1, TG_NEAR_END = -2, TG_LOWER_FAR_END = -3 };
typedef struct {
    int piece;
    double t;
} tg_point;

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
} tg_start;

typedef struct {
    int size[TG_SIZE_COUNT];
    const tg_number *constants;
    const tg_cut *cuts;
    const tg_edge *edges;
    const tg_span *spans;
    const tg_term *terms;
    const tg_sum *sums;
    const tg_kernel_term *kernels;
    const tg_table *tables;
    const double *panels;
    const tg_envelope_term *envelopes;
    const tg_step *steps;
    const tg_kink_search *searches;
    int seam_input; /* for the length at which the fitted tables stop, or TG_NONE */
    const tg_zone *zones;
    const tg_row *rows;
    const tg_blend *blends; /* in the order of taking */
    int is_extreme;         /* some term has an exponent */
    int mass_row;           /* P(x >= a), with an upper bound of at most 1 */
    int mass_bound;         /* the user's own upper bound on it, which may be idle above 1 */
    int threshold;          /* of the first side, in its own x */
    int sense;              /* -1 if the last row is minus an objective to minimize */
    int weight;             /* J */
    tg_goal goal;
    int offset;     /* the number that is added to the last row's optimum */
    int level;      /* the p of VaR and ES */
    int risk_input; /* the input that holds their moving cut; with SIDES, the next holds minus that
                     */
    /* If the rows relax the problem: a number that is 1 where the problem is known to be unbounded
     * as they are. Else TG_NONE. */
    int unbounded_holds;
    double resolution; /* the absolute error of a tabulated objective */

    /* With SIDES. Answers count from the problem's origin, which two sides need not part at. */
    int direction; /* from the origin, as in the problem: 1, -1, or 0 for both */
    int origin;
    int floor; /* of VaR and ES, less the threshold, in -x if they are minimized; or TG_NONE */
    const signed char *cut_sides; /* if there are several */

    /* The ends. The leads are ranked at run time unless `is_settled`, with the same ends open.
     */
    int is_settled;
    tg_outlook outlook;
    const int *redundant;
    const tg_lambda *lambda[TG_MOST_ENDS];
    const tg_lead *leads;
    const tg_growth_term *growths;

    int start_count;
    const tg_start *starts;
    const float *start_places; /* by start, then param: see tg_place_of */
    const double *anchors;     /* by param */
    const tg_support *start_atoms;
    const tg_binding *start_bindings;
} tg_model;

#endif
