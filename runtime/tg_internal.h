/* What the runtime's files share. docs/method.md explains the algorithm. */
#ifndef TG_INTERNAL_H
#define TG_INTERNAL_H

#include "tg_formula.h"
#include "tg_polynomial.h"
#include "tg_solve.h"
#include "tg_vector.h"

/* Atom i's column, then its first and second derivatives. */
#define TG_JET(w, i) (&(w)->candidate.jet[3 * (i)*TG_STRIDE(w)])
#define TG_LN2 0.69314718055994531
#define TG_FEASIBLE 2e-13 /* how far a scaled row or a weight may stray */

TG_HOT tg_point tg_point_at(int piece, double t)
{
    tg_point point;
    point.piece = piece;
    point.t = t;
    return point;
}

TG_HOT tg_point tg_point_of(const tg_support *atom)
{
    return tg_point_at(atom->piece, atom->t);
}

TG_HOT int tg_escapes(const tg_workspace *w, int piece)
{
    (void)w;
    return piece == TG_FAR_END || (TG_IS_PARTED(w) && piece == TG_LOWER_FAR_END);
}

/* For a point at one of the limits. */
TG_HOT int tg_end_at(const tg_workspace *w, int piece)
{
    (void)w;
    return TG_IS_PARTED(w) ? -1 - piece : piece != TG_FAR_END;
}

TG_HOT int tg_side_of_point(const tg_workspace *w, tg_point point)
{
    return !TG_IS_PARTED(w)  ? 0
           : point.piece < 0 ? tg_end_at(w, point.piece) / 2
                             : tg_side_of(w, point.piece);
}

TG_HOT double tg_length(const tg_workspace *w, tg_point point)
{
    return point.piece >= 0 ? w->layout.piece[point.piece].start + point.t
                            : (tg_escapes(w, point.piece) ? INFINITY : 0);
}

/* By side, and then by length. */
TG_HOT int tg_goes_after(const tg_workspace *w, tg_point a, tg_point b)
{
    int later = tg_side_of_point(w, a) - tg_side_of_point(w, b);
    return later != 0 ? later > 0 : tg_length(w, a) > tg_length(w, b);
}

/* The powers of a length stay well in range between this and its inverse. */
TG_HOT double tg_plain_length(const tg_workspace *w)
{
    (void)w;
    return tg_power_of_two(330 / TG_SIZE(w, CELL));
}

/* Bounds the relative rounding error of mixing the rows and testing the result on an interval. */
TG_HOT double tg_noise(const tg_workspace *w)
{
    (void)w;
    return (TG_ROWS(w) + TG_SIZE(w, SUMS) + 10 * TG_SIZE(w, CELL)) * TG_ROUNDOFF;
}

/* The same for a polynomial of that degree, which is also carried from cut to cut. */
TG_HOT double tg_carried_noise(const tg_workspace *w, int degree)
{
    return tg_noise(w) + (7 * degree + 2) * (TG_SIZE(w, CUTS) - 1) * TG_ROUNDOFF;
}

TG_HOT int tg_is_unitless(const tg_workspace *w, int j)
{
    const tg_scale *fixed = &TG_MODEL(w)->rows[j].scale;
    double low = fixed->unit != 0 ? fixed->low : w->rows.low[j];
    double high = fixed->unit != 0 ? fixed->high : w->rows.high[j];
    return (low == 0 || isinf(low)) && (high == 0 || isinf(high));
}

TG_HOT int tg_out_of_work(const tg_workspace *w)
{
    return w->work >= w->given.max_work;
}

/* What is held back from the work that is left, for a solve that is cut short to find a bound. */
TG_HOT long tg_reserve(const tg_workspace *w)
{
    long left = w->given.max_work - w->work;
    long enough =
        left / 16 + 3L * TG_PIECES(w) + 12L * TG_SIZE(w, KERNELS) + 60L * TG_SIZE(w, TABLES);
    return enough + 6 < left / 2 ? enough + 6 : left - left / 2;
}

enum { TG_LOCAL_ROUNDS = 6 }; /* of column generation, between two global checks */

TG_HOT int tg_most_rounds(const tg_workspace *w)
{
    (void)w;
    return 300 + 30 * TG_ROWS(w) + 2 * TG_SIZE(w, CUTS) + 200 * TG_SIZE(w, TABLES);
}

TG_HOT void tg_keep_dual(const tg_workspace *w, tg_answer *answer, double bound)
{
    answer->bound = bound;
    TG_FOR (int j = 0; j < TG_ROWS(w); j++)
        answer->dual[j] = w->certifier.dual[j];
}

/* What a unit of the column would add to the objective, net of the rows that it uses up. */
TG_HOT double tg_gain(const tg_workspace *w, const double *column, const double *price,
                      int with_objective)
{
    (void)w;
    return (with_objective ? column[TG_ROWS(w)] : 0) - tg_dot(column, price, TG_ROWS(w));
}

TG_HOT double tg_sum_of_sizes(const tg_workspace *w, const double *price)
{
    double size = 0;
    (void)w;
    TG_FOR (int j = 0; j < TG_ROWS(w); j++)
        size += fabs(price[j]);
    return size;
}

/* Setting up. TG_OPTIMAL means that the solve may go on. */

/* tg_layout.c */
TG_SHARED tg_status tg_lay_out(tg_workspace *w);
TG_SHARED void tg_mark_opaque(tg_workspace *w);
TG_SHARED tg_point tg_locate(const tg_workspace *w, int piece, double t);

/* tg_rows.c */
TG_SHARED tg_status tg_read_rows(tg_workspace *w);
TG_SHARED void tg_ignore_row(tg_workspace *w, int row);
TG_SHARED void tg_rescale_row(tg_workspace *w, int row, double factor);
TG_SHARED void tg_measure_unitless_rows(tg_workspace *w);
TG_SHARED double tg_dual_value(const tg_workspace *w, const double *dual, double *size);

#if TG_HAS(LOPSIDED_ROWS)
/* tg_lopsided.c */
TG_SHARED int tg_refit_units(tg_workspace *w, tg_status status);
#endif

#if TG_HAS(BLENDS)
/* tg_blends.c */
TG_SHARED void tg_unblend_prices(const tg_workspace *w, tg_answer *answer);
#endif

/* tg_ends.c */
TG_SHARED void tg_set_ends(tg_workspace *w);

#if TG_HAS(LEADS)
/* tg_rank.c */
TG_SHARED void tg_find_trends(tg_workspace *w);
#endif

/* Columns. */

/* tg_terms.c: the rows from their tables, divided by the power of two whose exponent is returned */
TG_SHARED int tg_sum_terms(const tg_workspace *w, tg_point point, int rescales, double *column);
TG_SHARED int tg_largest_exponent(const tg_workspace *w, tg_point point);
TG_SHARED double tg_objective_size(const tg_workspace *w, tg_point point, int exponent);

/* tg_column.c */
typedef struct {
    double length; /* that the derivatives have yet to be multiplied by */
    double total;  /* of the sizes of the rows */
    double norm;   /* the largest constraint row, in its unit */
    int largest;   /* which that is */
    int exponent;  /* of the power of two that all the rows were divided by */
} tg_evaluation;
TG_SHARED tg_evaluation tg_evaluate(const tg_workspace *w, tg_point point, double *column);
typedef struct {
    double norm;
    int exponent;
} tg_divisor; /* a column is the scaled rows divided by norm * 2^exponent; norm 0: no column */
TG_SHARED tg_divisor tg_column(const tg_workspace *w, tg_point point, int with_derivatives,
                               double *column);

/* The master. */

/* tg_pool.c */
TG_SHARED void tg_empty_pool(tg_workspace *w);
TG_SHARED void tg_seed_pool(tg_workspace *w);
TG_SHARED int tg_find_column(const tg_workspace *w, tg_point point); /* or TG_NONE */
TG_SHARED int tg_add_column(tg_workspace *w, tg_point point);
TG_SHARED double tg_row_length(const tg_workspace *w, int row); /* not in yards */
TG_SHARED double tg_natural_length(const tg_workspace *w, double otherwise);
TG_SHARED double tg_typical_length(const tg_workspace *w);

/* tg_simplex.c */
TG_SHARED void tg_reset_basis(tg_workspace *w);
TG_SHARED void tg_guess_basis(tg_workspace *w);
TG_SHARED int tg_solve_master(tg_workspace *w); /* 1 if it is feasible and optimal */
TG_SHARED double tg_least_gain(const tg_workspace *w);

#if !defined(TG_FIXED_ROWS) || defined(TG_WITH_GLPK)
/* tg_glpk.c */
TG_SHARED void tg_glpk_basis(tg_workspace *w);
#endif

/* tg_propose.c */
TG_SHARED int tg_offer_column(tg_workspace *w, tg_point point);
TG_SHARED int tg_propose_near_basis(tg_workspace *w);
TG_SHARED int tg_propose_from(tg_workspace *w, tg_point point);

/* The candidate. */

/* tg_candidate.c */
TG_SHARED void tg_candidate_from_basis(tg_workspace *w);
TG_SHARED void tg_merge_atoms(tg_workspace *w);
TG_SHARED void tg_report_candidate(const tg_workspace *w, tg_answer *answer);

/* tg_start.c */
TG_SHARED float tg_place_of(double param, double anchor);
TG_SHARED const tg_start *tg_nearest_start(const tg_workspace *w); /* NULL if there is none */
TG_SHARED int tg_recall(tg_workspace *w);
TG_SHARED void tg_learn_motion(tg_workspace *w, int is_same_shape);

/* tg_newton.c */
typedef enum {
    TG_ASTRAY,
    TG_CONVERGED,
    TG_RESHAPED /* converged on another active set */
} tg_polish;
TG_SHARED tg_polish tg_run_newton(tg_workspace *w);

/* The global check. */

/* tg_mix.c: pieces must be mixed in order. Returns 1 if this one needs no check: it is closed, or
 * its dual function is a polynomial with no negative coefficient. */
TG_SHARED int tg_mix_piece(tg_workspace *w, int piece);

/* tg_cell.c */
typedef enum { TG_NO_FURTHER, TG_TO_NEXT_CUT, TG_PAST_SEAMS } tg_reach;
typedef struct {
    int piece;
    double start, width;
    int at_atom;    /* it ends at one, so that is where models must be accurate */
    int tries_rest; /* whether to spend time on `rest_holds` */
    int tries_far;  /* ... even by the dearer test of growths */
    int degree;     /* of `bound` */
    int exponent;   /* the dual function at start + s * width is at least bound(s) * 2^exponent */
    int usable;     /* ... or else nothing is known */
    int holds; /* the dual function is non-negative on the cell, by the kernels' own argument */
    tg_reach rest_holds; /* ... and how far beyond it */
    int is_mirrored;     /* mirrored(1 - s) is to be added to bound(s) */
    double bound[TG_ROOM(TG_SIZE(_, CELL))], mirrored[TG_ROOM(TG_SIZE(_, CELL))];
} tg_cell;
TG_SHARED void tg_model_cell(tg_workspace *w, tg_cell *cell);

/* tg_check.c */
typedef enum { TG_HOLDS, TG_VIOLATED, TG_UNDECIDED } tg_verdict;
typedef struct {
    tg_point point;
    double depth; /* the dual function may be as low as -depth * 2^exponent there */
    int exponent;
} tg_violation;
TG_SHARED tg_verdict tg_check_dual(tg_workspace *w, tg_violation *violation);

/* tg_certify.c */
typedef enum { TG_CERTIFIED, TG_LOOSE, TG_IMPROVABLE, TG_NO_BOUND } tg_certainty;
typedef enum { TG_ONLY_IF_TIGHT, TG_UNLESS_IMPROVABLE } tg_insistence;
TG_SHARED tg_certainty tg_certify(tg_workspace *w, tg_insistence insistence, double *bound);
TG_SHARED void tg_choose_push(tg_workspace *w);
TG_SHARED double tg_first_eps(const tg_workspace *w, const double *price);
TG_SHARED void tg_push_prices(tg_workspace *w, const double *price, double eps); /* sets the dual */

/* tg_salvage.c */
TG_SHARED tg_status tg_salvage(tg_workspace *w, tg_answer *answer);

/* Whole solves. */

/* tg_maximize.c */
TG_SHARED void tg_clear_answer(const tg_workspace *w, tg_answer *answer);
TG_SHARED tg_status tg_place_rows(tg_workspace *w);
TG_SHARED tg_status tg_set_up(tg_workspace *w);
TG_SHARED tg_status tg_maximize(tg_workspace *w, tg_answer *answer);

#if TG_HAS(ESCAPES)
/* tg_escape.c */
TG_SHARED double tg_most_escaping(tg_workspace *w, tg_end end, double enough, tg_answer *answer);
TG_SHARED tg_status tg_confirm_unbounded(tg_workspace *w, tg_end end, tg_answer *answer);
TG_SHARED tg_status tg_confirm_room(tg_workspace *w, tg_status status, tg_answer *answer);
#endif

#if TG_HAS(TIES)
/* tg_ties.c */
TG_SHARED tg_status tg_worst_reading(tg_workspace *w, tg_status first, tg_answer *answer);
#endif

#if TG_HAS(SIDES)
/* tg_sides.c */
TG_SHARED int tg_side_sign(const tg_workspace *w, int side);
TG_SHARED void tg_part_pieces(tg_workspace *w);
TG_SHARED double tg_lonelier_lead(const tg_workspace *w, int row, double otherwise);
TG_SHARED tg_number tg_threshold_offset(const tg_workspace *w);
TG_SHARED void tg_place_atom(const tg_workspace *w, const tg_support *from, tg_atom *atom);
TG_SHARED void tg_orient_answer(const tg_workspace *w, tg_answer *answer);
#endif

#if TG_HAS(FITS)
/* tg_fit.c: tg_place_rows and tg_solve_goal, for a problem with tables to fit. */
TG_SHARED tg_status tg_place_and_fit(tg_workspace *w);
TG_SHARED tg_status tg_solve_and_refit(tg_workspace *w, tg_answer *answer);
#endif

/* tg_solve.c */
TG_SHARED tg_status tg_solve_goal(tg_workspace *w, tg_answer *answer);
TG_SHARED tg_status tg_maximize_in_any_order(tg_workspace *w, tg_answer *answer);

#if TG_HAS(OFFSET)
/* tg_offset.c */
TG_SHARED tg_status tg_maximize_with_offset(tg_workspace *w, tg_answer *answer);
#endif

#if TG_HAS(RISK)
/* tg_risk.c */
TG_SHARED tg_status tg_solve_risk(tg_workspace *w, tg_answer *answer);
#endif

#endif
