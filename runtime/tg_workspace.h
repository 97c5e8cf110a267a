/* The runtime's memory: a struct for each part, which holds that part's state. An emitted solver
 * defines TG_FIXED_* first and gets arrays of fixed size. Any other host gets pointers, and points
 * them at arrays of the sizes that TG_ARRAYS lists. */
#ifndef TG_WORKSPACE_H
#define TG_WORKSPACE_H

#include "tg_model.h"

#ifdef TG_FIXED_ROWS
#define TG_SIZE(w, name) TG_FIXED_##name
#define TG_MODEL(w) ((void)(w), &tg_fixed_model)
#define TG_ARRAY(part, type, name, count) type name[(count) > 0 ? (count) : 1];
#define TG_ROOM(count) (count)           /* for a local array of that many coefficients */
#define TG_SHARED static TG_MAYBE_UNUSED /* so that several solvers link into one program */
#define TG_HAS(name) (TG_FIXED_##name > 0)
#else
#define TG_SIZE(w, name) (TG_MODEL(w)->size[TG_SIZE_##name])
#define TG_MODEL(w) ((w)->model)
#define TG_ARRAY(part, type, name, count) type *name;
#define TG_ROOM(count) (TG_MAX_ORDER + TG_MAX_KERNEL_ORDER + 1)
#define TG_SHARED
#define TG_HAS(name) 1
#endif

#define TG_HAS_CURVES (TG_HAS(KERNELS) || TG_HAS(TABLES))
#define TG_ORDER(w) TG_SIZE(w, ORDER)
#define TG_ROWS(w) TG_SIZE(w, ROWS)
#define TG_DEGREE(w) TG_SIZE(w, DEGREE)
#define TG_STRIDE(w) (TG_ROWS(w) + 1) /* the constraints, then the objective */
#define TG_PIECES(w) ((TG_ORDER(w) == 0 ? 2 : 1) * TG_SIZE(w, CUTS))
#define TG_IS_PARTED(w) (TG_SIZE(w, SIDES) > 1)
#define TG_ENDS(w) (TG_IS_PARTED(w) ? 4 : 2)
#define TG_HAS_MANY_ROWS(w) (TG_ROWS(w) > 12)
/* Room for so many columns, or squares, for each row. Many rows are never all in full use. */
#define TG_ROOM_A_ROW(w) (TG_HAS_MANY_ROWS(w) ? 2 : 3)
#define TG_POOL(w)                                                                                 \
    (TG_ROOM_A_ROW(w) * TG_ROWS(w) + (TG_HAS_MANY_ROWS(w) ? 3 : 4) * TG_PIECES(w) / 2 + 9 +        \
     TG_TABLE_SEEDS * TG_SIZE(w, TABLES) +                                                         \
     TG_IS_PARTED(w) * (TG_HAS_MANY_ROWS(w) ? 30 : 2 * TG_ROWS(w) + 6))
#define TG_MATRIX_ROOM(w) (TG_ROOM_A_ROW(w) * TG_ROWS(w) * TG_ROWS(w))
#define TG_ATOMS_FOR(rows) (2 * (rows))

enum { TG_TAYLOR_TERMS = 10, TG_MAX_ORDER = 12, TG_MAX_KERNEL_ORDER = 40, TG_TABLE_SEEDS = 16 };

/* ---- The layout: the cuts in order, and the pieces between them. ---- */

typedef struct {
    double start, rest, error; /* as in a tg_number, but in yards */
    double width, doubt;       /* as in a tg_distance */
    int cut;
    int closed; /* no tail may end here */
    int opaque; /* past the end of a table, so that it gives no columns */
    int kink;   /* the rows need not be smooth at its start */
} tg_piece;

typedef struct {
    int first, end; /* pieces */
} tg_extent;

#define TG_LAYOUT_ARRAYS(X, w)                                                                     \
    X(layout, tg_piece, piece, TG_PIECES(w))                                                       \
    X(layout, tg_extent, extent, TG_SIZE(w, SPANS))                                                \
    X(layout, int, place, TG_SIZE(w, CUTS))  /* by cut */                                          \
    X(layout, int, cut_at, TG_SIZE(w, CUTS)) /* by place */

typedef struct {
    int piece_count;
    int last_real;  /* the last piece that does not start at a seam */
    int yard;       /* pieces measure length in units of 2^yard; 0 unless the units are extreme */
    int reading;    /* digit i, in base 3, orders the i-th pair of cuts that is in doubt */
    int doubts;     /* how many such pairs there were */
    int is_blurred; /* one of them is in doubt by more than a rounding */
    TG_LAYOUT_ARRAYS(TG_ARRAY, _)
} tg_layout;

/* ---- The sides, where there are more or others than one upper tail. ---- */

#define TG_SIDES_ARRAYS(X, w)                                                                      \
    X(sides, int, start, 4)      /* by tg_side: its first piece; then the count of all */          \
    X(sides, int, last_real, 3)  /* by tg_side: as in the layout */                                \
    X(sides, tg_number, base, 1) /* the length that the search for VaR and ES counts from */

typedef struct {
    TG_SIDES_ARRAYS(TG_ARRAY, _)
} tg_sides;

/* ---- The rows: their bounds, and their limits at the two ends. ---- */

/* How a row behaves at one end. Only the order of the levels matters. */
typedef struct {
    double lead;
    int level; /* TG_NONE if it is negligible */
    int sure;  /* of the lead's sign */
} tg_trend;

#define TG_ROWS_ARRAYS(X, w)                                                                       \
    X(rows, double, unit, TG_STRIDE(w))                                                            \
    X(rows, double, low, TG_ROWS(w))                                                               \
    X(rows, double, high, TG_ROWS(w))                                                              \
    X(rows, int, ignored, TG_STRIDE(w)) /* dropped; for the objective, set aside */                \
    X(rows, int, forbids, TG_ROWS(w))

typedef struct {
    int ignored_count;
    TG_ROWS_ARRAYS(TG_ARRAY, _)
} tg_rows;

#define TG_ENDS_ARRAYS(X, w)                                                                       \
    X(ends, double, column,                                                                        \
      TG_ENDS(w) * TG_STRIDE(w)) /* by tg_end; all 0 where there is no limit */                    \
    X(ends, tg_trend, trend, TG_SIZE(w, LEADS) > 0 ? TG_ENDS(w) * TG_STRIDE(w) : 0)                \
    X(ends, int, rank, TG_SIZE(w, GROWTHS))

typedef struct {
    tg_outlook outlook;
    TG_ENDS_ARRAYS(TG_ARRAY, _)
} tg_ends;

/* ---- The kernels and the tables, as the params leave them. ---- */

typedef struct {
    double re, im;
} tg_complex;

typedef enum {
    TG_KERNEL_EXP,     /* Re(coefficient * exp((rate + i frequency) y) y^order/order!), y = t */
    TG_KERNEL_POWER,   /* the same with y = log(1 + t/shift) */
    TG_KERNEL_SINGULAR /* the same with y = log t */
} tg_kernel_kind;

typedef struct {
    tg_kernel_kind kind;
    int order;
    int source;    /* among the model's kernels */
    int flattened; /* replaced by a polynomial in the interval being checked */
    int rises;     /* it is one of those whose sum has no negative derivative from there on */
    tg_number rate;
    double frequency, shift;
    double slop;  /* the error of the rate and the frequency */
    double doubt; /* the relative error of the shift */
    tg_complex coefficient;
    double error, log_size;
} tg_kernel;

/* A point in a panel: `at` past its left edge, give or take `doubt`, and `room` before its right.
 */
typedef struct {
    double at, doubt, width, room;
    int index;
} tg_panel;

/* An ending is the first D Taylor coefficients at the end of a span, their errors, and the
 * logarithm of a factor common to them. */
#define TG_ENDING(w) (2 * TG_ORDER(w) + 1)

#define TG_CURVES_ARRAYS(X, w)                                                                     \
    X(curves, tg_kernel, kernel, TG_SIZE(w, KERNELS))                                              \
    X(curves, double, ending, (TG_SIZE(w, KERNELS) + TG_SIZE(w, TABLES)) * TG_ENDING(w))           \
    X(curves, double, table_space, TG_SIZE(w, TABLE_SPACE))

typedef struct {
    TG_CURVES_ARRAYS(TG_ARRAY, _)
} tg_curves;

/* ---- The master: a simplex on a pool of columns. A column is its rows, then its cost. ---- */

#define TG_MASTER_ARRAYS(X, w)                                                                     \
    X(master, tg_point, pool, TG_POOL(w))                                                          \
    X(master, double, column, TG_POOL(w) * TG_STRIDE(w))                                           \
    X(master, int, basic, TG_ROWS(w) + 1)                                                          \
    X(master, int, active, TG_ROWS(w) + 1)                                                         \
    X(master, int, side, TG_ROWS(w))                                                               \
    X(master, int, pivot, TG_ROWS(w) + 1)                                                          \
    X(master, double, price, TG_ROWS(w))                                                           \
    X(master, double, amount, TG_ROWS(w) + 1)                                                      \
    X(master, double, direction, TG_ROWS(w) + 1)                                                   \
    X(master, double, activity, TG_ROWS(w))                                                        \
    X(master, double, magnitude, TG_ROWS(w)) /* the sum of the sizes of the activity's terms */    \
    X(master, double, drift, TG_ROWS(w))

typedef struct {
    int pool_count, basis_size;
    int feasible; /* else the prices and the value are those of Phase I */
    double value;
    double leeway; /* how far a scaled row or a weight may stray */
    TG_MASTER_ARRAYS(TG_ARRAY, _)
} tg_master;

/* ---- The candidate solution, which Newton's method improves and the next solve starts from. */

#define TG_CANDIDATE_ARRAYS(X, w)                                                                  \
    X(candidate, tg_support, atom, TG_ROWS(w))                                                     \
    X(candidate, double, jet, 3 * TG_STRIDE(w) * TG_ROWS(w)) /* by atom: see TG_JET */             \
    X(candidate, double, dip,                                                                      \
      TG_ROWS(w)) /* the t near each atom where the dual function is least */                      \
    X(candidate, int, source, TG_ROWS(w)) /* by atom: the master's column that it came from */     \
    X(candidate, int, side, TG_ROWS(w))                                                            \
    X(candidate, double, price, TG_ROWS(w))

typedef struct {
    int count;
    int feasible; /* as for the master */
    int is_warm;  /* the next solve is to start from it */
    double value;
    TG_CANDIDATE_ARRAYS(TG_ARRAY, _)
} tg_candidate;

#define TG_NEWTON_ARRAYS(X, w)                                                                     \
    X(newton, double, gradient, 2 * TG_ROWS(w)) /* these three go by unknown */                    \
    X(newton, double, curvature, 2 * TG_ROWS(w))                                                   \
    X(newton, double, step, 2 * TG_ROWS(w))                                                        \
    X(newton, double, residual, TG_ROWS(w))                                                        \
    X(newton, double, weighted, TG_ROWS(w))                                                        \
    X(newton, double, activity, TG_STRIDE(w))                                                      \
    X(newton, double, gain, 3 * TG_ROWS(w)) /* by atom: the gain and two derivatives */            \
    X(newton, tg_support, first_atom, TG_HAS_MANY_ROWS(w) * TG_ROWS(w)) /* as it was given */      \
    X(newton, int, first_side, TG_HAS_MANY_ROWS(w) * TG_ROWS(w))                                   \
    X(newton, int, active, TG_ROWS(w))                                                             \
    X(newton, int, pivot, TG_ROWS(w))

typedef struct {
    int rows, unknowns;
    TG_NEWTON_ARRAYS(TG_ARRAY, _)
} tg_newton;

/* ---- The predictor: how the solution has been moving with the params. ---- */

#define TG_PREDICTOR_ARRAYS(X, w)                                                                  \
    X(predictor, double, last, TG_SIZE(w, PARAMS) + 1)                                             \
    X(predictor, double, heading, TG_SIZE(w, PARAMS) + 1)                                          \
    X(predictor, double, before, 3 * TG_ROWS(w)) /* these three go as tg_start.c says */           \
    X(predictor, double, slope, 3 * TG_ROWS(w))                                                    \
    X(predictor, double, bend, 3 * TG_ROWS(w))

typedef struct {
    int known;       /* the slope and the bend describe the motion along the heading */
    double stride;   /* of this change, in multiples of the heading */
    double previous; /* the stride before */
    TG_PREDICTOR_ARRAYS(TG_ARRAY, _)
} tg_predictor;

/* ---- The global check. ---- */

typedef struct {
    tg_number stretch_rate, rate, power;
    double stretch, logs;
    double stretch_rest; /* tells apart two stretches that share a double; unused if they are 0 */
} tg_growth;

typedef struct {
    tg_growth growth;
    double value, error;
    double log_factor; /* of both */
} tg_monomial;

#define TG_CERTIFIER_ARRAYS(X, w)                                                                  \
    X(certifier, double, push, TG_ROWS(w))                                                         \
    X(certifier, double, sign, TG_ROWS(w))                                                         \
    X(certifier, double, dual, TG_STRIDE(w))                                                       \
    X(certifier, double, kept, 2 * TG_ROWS(w)) /* the start's prices, then the last feasible ones  \
                                                */

typedef struct {
    tg_point violation; /* the last one that the check found; its piece is negative if none */
    int kept_count;
    double lean; /* with two sides: the relative change of the prices, for each unit of eps */
    TG_CERTIFIER_ARRAYS(TG_ARRAY, _)
} tg_certifier;

/* The dual function on the piece in hand is at least `polynomial` plus the kernels plus the tables
 * that are on, times 2^exponent. */
#define TG_MIX_ARRAYS(X, w)                                                                        \
    X(mix, double, lasting, TG_DEGREE(w) + 1) /* the part that goes on into the next piece */      \
    X(mix, double, polynomial, TG_DEGREE(w) + 1)

#define TG_MIXED_CURVES_ARRAYS(X, w)                                                               \
    X(mix, tg_kernel, kernel, TG_SIZE(w, MIXED))                                                   \
    X(mix, int, table, TG_SIZE(w, TABLES))                                                         \
    X(mix, tg_panel, panel, TG_SIZE(w, TABLES)) /* of the cell in hand, and stale after it */      \
    X(mix, tg_monomial, monomial, TG_SIZE(w, MONOMIALS))

typedef struct {
    double end;     /* the t up to which it must be checked */
    double stretch; /* where that is the piece's width as rounded, the relative error of that */
    int is_opaque;  /* some table has only its envelope here */
    int next_sum, exponent;
    int binary; /* the polynomial is in t / 2^binary; 0 unless there is a yard */
    int kernel_count, table_count, monomial_count;
    TG_MIX_ARRAYS(TG_ARRAY, _)
#if TG_HAS_CURVES
    TG_MIXED_CURVES_ARRAYS(TG_ARRAY, _)
#endif
} tg_mix;

/* ---- The programs: what each step gave last, and the tables that were fitted to them. ---- */

enum { TG_SERIES_DEGREE = 16, TG_EXPANSION_TERMS = 4 };

/* For |s| <= 1, a function lies within `error` of centre + c[1] s + ... + c[degree] s^degree. An
 * exponent stands for `factor` times the exponential of that, and so need not be in range. */
typedef struct {
    tg_number centre, factor;
    double c[TG_SERIES_DEGREE + 1];
    double size; /* the sum of |c[k]| */
    double error;
    double shortfall; /* the part of it that a narrower interval would lessen */
    int degree, is_exponent;
} tg_series;

typedef struct {
    tg_growth growth;
    tg_number size, shift; /* the term is size * exp(shift) * growth */
} tg_asymptote;

typedef struct {
    tg_asymptote term[TG_EXPANSION_TERMS + 1]; /* the fastest first; the last place is spare */
    int count;
} tg_expansion;

/* What a tg_table leaves to the runtime. */
typedef struct {
    int panels, panel_count, origin;
    int steep_sign; /* of its first panel */
    int envelope_count;
    double envelope_from;
    double start, width; /* of the span that it was fitted to */
    tg_monomial envelope[TG_EXPANSION_TERMS];
} tg_fitted;

#define TG_FIT_PANEL_SIZE(w) (TG_SERIES_DEGREE + 2 * TG_ORDER(w) + 3)
#define TG_FIT_PANELS(w)                                                                           \
    (TG_SIZE(w, FITS) > 0                                                                          \
         ? 160 + 96 * (TG_SIZE(w, FITS) < 8 ? TG_SIZE(w, FITS) : 4 + TG_SIZE(w, FITS) / 2)         \
         : 0)

#define TG_PROGRAMS_ARRAYS(X, w)                                                                   \
    X(programs, tg_series, series, TG_SIZE(w, PROGRAM))                                            \
    X(programs, tg_expansion, expansion, TG_SIZE(w, PROGRAM))                                      \
    X(programs, tg_fitted, fitted, TG_SIZE(w, FITS) > 0 ? TG_SIZE(w, TABLES) : 0)                  \
    X(programs, double, panels, TG_FIT_PANELS(w) * TG_FIT_PANEL_SIZE(w))

typedef struct {
    int effort;
    short is_fitted, is_used; /* in this solve; the second if any such table is on */
    double longest_cut;       /* that the seam leaves room for */
    TG_PROGRAMS_ARRAYS(TG_ARRAY, _)
} tg_programs;

/* ---- The search for VaR and ES: the trial, and the solves on either side of the answer. ---- */

#define TG_RISK_ARRAYS(X, w)                                                                       \
    X(risk, tg_atom, atoms, 3 * TG_SIZE(w, RISK) * TG_ROWS(w))                                     \
    X(risk, double, duals, 2 * TG_SIZE(w, RISK) * TG_ROWS(w))

typedef struct {
    double cut;   /* where the last search ended */
    double decay; /* of its excess with the logarithm of the cut */
    double chance;
    TG_RISK_ARRAYS(TG_ARRAY, _)
} tg_risk;

/* ---- Room that any part may overwrite. ---- */

#define TG_SCRATCH_ARRAYS(X, w)                                                                    \
    X(scratch, double, column, 3 * TG_STRIDE(w))    /* with its derivatives */                     \
    X(scratch, double, matrices, TG_MATRIX_ROOM(w)) /* the master's, or Newton's */

typedef struct {
    TG_SCRATCH_ARRAYS(TG_ARRAY, _)
} tg_scratch;

/* ---- What the caller gives. ---- */

#define TG_GIVEN_ARRAYS(X, w)                                                                      \
    X(given, tg_number, input, TG_SIZE(w, INPUTS))                                                 \
    X(given, double, param, TG_SIZE(w, PARAMS) + 1) /* only to choose a start; then the risk cut   \
                                                     */

typedef struct {
    double tolerance;
    long max_work;
    TG_GIVEN_ARRAYS(TG_ARRAY, _)
} tg_given;

#define TG_ARRAYS(X, w)                                                                            \
    TG_GIVEN_ARRAYS(X, w)                                                                          \
    TG_LAYOUT_ARRAYS(X, w)                                                                         \
    TG_SIDES_ARRAYS(X, w)                                                                          \
    TG_ROWS_ARRAYS(X, w)                                                                           \
    TG_ENDS_ARRAYS(X, w)                                                                           \
    TG_CURVES_ARRAYS(X, w)                                                                         \
    TG_MASTER_ARRAYS(X, w)                                                                         \
    TG_CANDIDATE_ARRAYS(X, w)                                                                      \
    TG_NEWTON_ARRAYS(X, w)                                                                         \
    TG_PREDICTOR_ARRAYS(X, w)                                                                      \
    TG_CERTIFIER_ARRAYS(X, w)                                                                      \
    TG_SCRATCH_ARRAYS(X, w)                                                                        \
    TG_MIX_ARRAYS(X, w)                                                                            \
    TG_MIXED_CURVES_ARRAYS(X, w)                                                                   \
    TG_PROGRAMS_ARRAYS(X, w)                                                                       \
    TG_RISK_ARRAYS(X, w)

typedef struct tg_workspace tg_workspace;

struct tg_workspace {
    long work;
    tg_layout layout;
    tg_given given;
    tg_rows rows;
    tg_newton newton;
    tg_candidate candidate;
    tg_mix mix;
    tg_certifier certifier;
    tg_ends ends;
#if TG_HAS_CURVES
    tg_curves curves;
#endif
#if TG_HAS(SIDES)
    tg_sides sides;
#endif
#if TG_HAS(RISK)
    tg_risk risk;
#endif
    tg_master master;
    tg_scratch scratch;
    tg_predictor predictor;
#if TG_HAS(PROGRAM)
    tg_programs programs;
#endif
#ifndef TG_FIXED_ROWS
    /* What an emitted solver has as code. */
    const tg_model *model;
    void (*place_inputs)(tg_workspace *w, const void *formulas);
    const void *formulas;
    void (*choose_basis)(tg_workspace *w); /* another master, or NULL */
#endif
};

#endif
