/* The search's memory: a struct for each part, which holds that part's state. A solve may find any
 * bytes here. In an emitted solver the arrays have fixed sizes. */
#ifndef TG_WORKSPACE_H
#define TG_WORKSPACE_H

#include "tg_guide.h"

#define TG_STRIDE(w) (TG_ROWS(w) + 1) /* the constraints, then the objective */
#define TG_PIECES(w) TG_COUNT(w, PIECES)
#define TG_HAS_MANY_ROWS(w) TG_COUNT(w, MANY_ROWS)
/* Room for so many columns, or squares, for each row. Many rows are never all in full use. */
#define TG_ROOM_A_ROW(w) (TG_HAS_MANY_ROWS(w) ? 2 : 3)
#define TG_POOL(w)                                                                                 \
    (TG_ROOM_A_ROW(w) * TG_ROWS(w) + (TG_HAS_MANY_ROWS(w) ? 3 : 4) * TG_PIECES(w) / 2 + 7 +        \
     TG_TABLE_SEEDS * TG_COUNT(w, TABLES) +                                                        \
     TG_IS_PARTED(w) * (TG_HAS_MANY_ROWS(w) ? 30 : 2 * TG_ROWS(w) + 6))
#define TG_MATRIX_ROOM(w) (TG_ROOM_A_ROW(w) * TG_ROWS(w) * TG_ROWS(w))
#define TG_ATOMS_FOR(rows) (2 * (rows))

enum { TG_TABLE_SEEDS = 16, TG_MOST_AXES = 4, TG_MOST_STARTS = 1024 };

/* ---- What the search needs to know of each piece. ---- */

typedef struct {
    double start, width;
    unsigned char closed; /* no tail may end here */
    unsigned char opaque; /* past the end of a table, so that it gives no columns */
    unsigned char kink;   /* the rows need not be smooth at its start */
} tg_stretch;

#define TG_OWN_ARRAYS(X, w)                                                                        \
    X(, tg_stretch, piece, TG_PIECES(w))                                                           \
    X(, double, param, TG_COUNT(w, PARAMS) + 1) /* only to choose a start; then the risk cut */

/* ---- The rows: their bounds, and their limits at the two ends. ---- */

/* How a row behaves at one end. Only the order of the levels matters. */
typedef struct {
    double lead;
    int level; /* TG_NONE if it is negligible */
    int sure;  /* of the lead's sign */
} tg_trend;

#define TG_ROWS_ARRAYS(X, w)                                                                       \
    X(rows., double, unit, TG_STRIDE(w))                                                           \
    X(rows., double, low, TG_ROWS(w))                                                              \
    X(rows., double, high, TG_ROWS(w))                                                             \
    X(rows., int, ignored, TG_STRIDE(w)) /* dropped; for the objective, set aside */               \
    X(rows., int, forbids, TG_ROWS(w))                                                             \
    X(rows., double, resize,                                                                       \
      TG_COUNT(w, UNSIZED_ROWS) > 0 ? TG_ROWS(w) : 0) /* a factor on each unit */

typedef struct {
    int ignored_count;
    int is_resized; /* a solution has just shown some unit to be far off */
    TG_ROWS_ARRAYS(TG_ARRAY, _)
} tg_rows;

#define TG_ENDS_ARRAYS(X, w)                                                                       \
    X(ends., double, column,                                                                       \
      TG_ENDS(w) * TG_STRIDE(w)) /* by tg_end; all 0 where there is no limit */                    \
    X(ends., tg_trend, trend, TG_COUNT(w, LEADS) > 0 ? TG_ENDS(w) * TG_STRIDE(w) : 0)              \
    X(ends., int, rank, TG_COUNT(w, GROWTHS))

typedef struct {
    tg_outlook outlook;
    TG_ENDS_ARRAYS(TG_ARRAY, _)
} tg_ends;

/* ---- The master: a simplex on a pool of columns. A column is its rows, then its cost. ---- */

#define TG_MASTER_ARRAYS(X, w)                                                                     \
    X(master., tg_point, pool, TG_POOL(w))                                                         \
    X(master., double, column, TG_POOL(w) * TG_STRIDE(w))                                          \
    X(master., int, basic, TG_ROWS(w) + 1)                                                         \
    X(master., int, active, TG_ROWS(w) + 1)                                                        \
    X(master., int, side, TG_ROWS(w))                                                              \
    X(master., int, pivot, TG_ROWS(w) + 1) /* only for GLPK */                                     \
    X(master., double, price, TG_ROWS(w))                                                          \
    X(master., double, amount, TG_ROWS(w) + 1)                                                     \
    X(master., double, direction, TG_ROWS(w) + 1)                                                  \
    X(master., double, activity, TG_ROWS(w))                                                       \
    X(master., double, magnitude, TG_ROWS(w)) /* the sum of the sizes of the activity's terms */   \
    X(master., double, drift, TG_ROWS(w))

typedef struct {
    int pool_count, basis_size;
    int feasible; /* else the prices and the value are those of Phase I */
    double value;
    double leeway; /* how far a scaled row or a weight may stray */
    TG_MASTER_ARRAYS(TG_ARRAY, _)
} tg_master;

/* ---- The candidate solution, which Newton's method improves and the next solve starts from. */

#define TG_CANDIDATE_ARRAYS(X, w)                                                                  \
    X(candidate., tg_support, atom, TG_ROWS(w))                                                    \
    X(candidate., double, jet, 3 * TG_STRIDE(w) * TG_ROWS(w)) /* by atom: see TG_JET */            \
    X(candidate., tg_point, dip, TG_ROWS(w)) /* by atom: where the dual function is least */       \
    X(candidate., int, source, TG_ROWS(w))   /* by atom: the master's column that it came from */  \
    X(candidate., int, side, TG_ROWS(w))                                                           \
    X(candidate., double, price, TG_ROWS(w))

typedef struct {
    int count;
    int feasible;    /* as for the master */
    int is_polished; /* Newton's method has converged on it */
    int is_warm;     /* the next solve is to start from it */
    double value;
    double owed; /* how much of the value may be due to what the active rows are off by */
    TG_CANDIDATE_ARRAYS(TG_ARRAY, _)
} tg_candidate;

#define TG_NEWTON_ARRAYS(X, w)                                                                     \
    X(newton., double, step, 2 * TG_ROWS(w))      /* by unknown: see tg_newton.h */                \
    X(newton., double, curvature, 2 * TG_ROWS(w)) /* in the order of the pivots */                 \
    X(newton., double, target, TG_ROWS(w))        /* an active row's bound */                      \
    X(newton., double, residual, TG_ROWS(w))                                                       \
    X(newton., double, activity, TG_STRIDE(w))                                                     \
    X(newton., double, gain, 3 * TG_ROWS(w)) /* by atom: the gain and two derivatives */           \
    X(newton., tg_support, first_atom, TG_HAS_MANY_ROWS(w) * TG_ROWS(w)) /* as it was given */     \
    X(newton., int, first_side, TG_HAS_MANY_ROWS(w) * TG_ROWS(w))                                  \
    X(newton., int, active, TG_ROWS(w))                                                            \
    X(newton., int, unknown, 2 * TG_ROWS(w)) /* in the order of the pivots */

typedef struct {
    int rows, unknowns;
    TG_NEWTON_ARRAYS(TG_ARRAY, _)
} tg_newton;

/* ---- The predictor: how the solution has been moving with the params. ---- */

/* It follows a few axes. With more params than that, an axis is the sum of several. */
#define TG_DRIVERS(w) (TG_COUNT(w, PARAMS) + TG_COUNT(w, RISK))
#define TG_AXES(w) (TG_DRIVERS(w) < TG_MOST_AXES ? TG_DRIVERS(w) : TG_MOST_AXES)

/* It holds a solution as a vector: the prices, then each atom's t and weight. */
#define TG_T_AT(w, i) (TG_ROWS(w) + 2 * (i))
#define TG_WEIGHT_AT(w, i) (TG_T_AT(w, i) + 1)

#define TG_PREDICTOR_ARRAYS(X, w)                                                                  \
    X(predictor., double, last, TG_AXES(w))                                                        \
    X(predictor., double, heading, TG_AXES(w))                                                     \
    X(predictor., double, blame, TG_AXES(w)) /* how an error is shared among the slopes */

/* Three such vectors lie in the room of the master's columns. Where a solve needs those, the
 * solution has changed its shape, and what was learnt of its motion is void. */
#define TG_EXPECTED(w) ((w)->master.column)
#define TG_BEND(w) (TG_EXPECTED(w) + 3 * TG_ROWS(w))
#define TG_SLOPES(w) (TG_BEND(w) + 3 * TG_ROWS(w)) /* one for each axis */

typedef struct {
    int known;     /* the slopes and the bends describe the motion */
    int has_moved; /* by enough to learn from */
    double stride; /* of this change in multiples of the last, or 0 if it took another heading */
    TG_PREDICTOR_ARRAYS(TG_ARRAY, _)
} tg_predictor;

/* ---- The margin that turns prices into multipliers which pass the check. ---- */

#define TG_MARGIN_ARRAYS(X, w)                                                                     \
    X(margin., double, push, TG_ROWS(w))                                                           \
    X(margin., double, sign, TG_ROWS(w))                                                           \
    X(margin., double, dual, TG_ROWS(w))                                                           \
    X(margin., tg_number, exact, TG_COUNT(w, BLENDS) > 0 ? TG_ROWS(w) : 0)                         \
    X(margin., double, kept, 2 * TG_ROWS(w)) /* the start's prices, then the last feasible ones */

typedef struct {
    tg_point violation; /* the last one that the check found; its piece is negative if none */
    int kept_count;
    double lean; /* with two sides: the relative change of the prices, for each unit of eps */
    TG_MARGIN_ARRAYS(TG_ARRAY, _)
} tg_margin;

/* ---- The search for VaR and ES: the trial, and the solves on either side of the answer. ---- */

#define TG_RISK_ARRAYS(X, w)                                                                       \
    X(risk., tg_atom, atoms, 3 * TG_ROWS(w))                                                       \
    X(risk., double, multipliers, TG_ROWS(w))

typedef struct {
    double cut, decay, chance; /* as the last search ended */
    double stride, bend; /* of log(1 - p) before it, and the relative change of 1/decay with that */
    TG_RISK_ARRAYS(TG_ARRAY, _)
} tg_risk;

/* ---- Room that any part may overwrite. ---- */

#define TG_SCRATCH_ARRAYS(X, w)                                                                    \
    X(scratch., double, column, 3 * TG_STRIDE(w))    /* with its derivatives */                    \
    X(scratch., double, matrices, TG_MATRIX_ROOM(w)) /* the master's, or Newton's */

typedef struct {
    TG_SCRATCH_ARRAYS(TG_ARRAY, _)
} tg_scratch;

typedef struct tg_workspace tg_workspace;

struct tg_workspace {
    const tg_instance *in; /* these four are set anew for each solve */
    tg_ledger *ledger;
    const double *best_bound; /* in the ledger */
    tg_work work;
    long needed_work; /* the least limit under which all so far would have gone the same way */
    /* The gap may be `tolerance` times the value plus `shift`. A value past `enough` needs none. */
    double tolerance, shift, enough;
    TG_OWN_ARRAYS(TG_ARRAY, _)
    tg_rows rows;
    tg_newton newton;
    tg_candidate candidate;
    tg_margin margin;
    tg_ends ends;
#if TG_HAS(RISK)
    tg_risk risk;
#endif
    tg_master master;
    tg_scratch scratch;
    tg_predictor predictor;
#ifndef TG_FIXED_ROWS
    const tg_model *model;
    void (*choose_basis)(tg_workspace *w); /* another master, or NULL */
#endif
};

#endif
