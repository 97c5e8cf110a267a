/* What the search's files share. The search only proposes: docs/method.md explains how. */
#ifndef TG_SEARCH_H
#define TG_SEARCH_H

#include "tg_vector.h"
#include "tg_workspace.h"

#define TG_DEFAULT_TOLERANCE 1e-9
#define TG_DEFAULT_WORK 400000L

/* The search's own account of a solve, for the last row or for the goal. The caller owns the
 * arrays: a multiplier for each row, and TG_ATOMS_FOR(rows) atoms. */
typedef struct {
    double bound;
    tg_finding found;
    double *multipliers; /* the rate at which the bound moves with each row's active side */
    tg_atom *atoms;
    int atom_count;
} tg_answer;

/* Atom i's column, then its first and second derivatives. */
#define TG_JET(w, i) (&(w)->candidate.jet[3 * (i)*TG_STRIDE(w)])
#define TG_FEASIBLE 2e-13 /* how far a scaled row or a weight may stray */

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
                             : tg_side_of(w->in, point.piece);
}

TG_SHORT double tg_length(const tg_workspace *w, tg_point point)
{
    return point.piece >= 0 ? w->piece[point.piece].start + point.t
                            : (tg_escapes(w, point.piece) ? INFINITY : 0);
}

/* By side, and then by length. */
TG_HOT int tg_goes_after(const tg_workspace *w, tg_point a, tg_point b)
{
    int later = tg_side_of_point(w, a) - tg_side_of_point(w, b);
    return later != 0 ? later > 0 : tg_length(w, a) > tg_length(w, b);
}

/* About the relative rounding error that the certifier charges. */
TG_HOT double tg_check_noise(const tg_workspace *w)
{
    return (TG_SIZE(w, ROWS) + 10 * TG_SIZE(w, CELL)) * TG_ROUNDOFF;
}

TG_HOT double tg_allowed_gap(const tg_workspace *w, double value)
{
    return w->tolerance * tg_larger(fabs(value + w->shift), 1e-5 * fabs(value));
}

TG_HOT int tg_is_ignored(const tg_workspace *w, int j)
{
    return TG_HAS(DROPS) && w->rows.ignored[j];
}

TG_HOT int tg_lacks_work(const tg_workspace *w)
{
    return w->work.spent >= w->work.limit;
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
    (void)w;
    return tg_total_size(price, TG_ROWS(w));
}

/* The columns at hand: the limits, the atoms and the pool. A limit that is absent is all zero. */
TG_HOT const double *tg_sample(const tg_workspace *w, int i)
{
    if (i < TG_ENDS(w))
        return &w->ends.column[i * TG_STRIDE(w)];
    if (i < TG_ENDS(w) + w->candidate.count)
        return TG_JET(w, i - TG_ENDS(w));
    return &w->master.column[(i - TG_ENDS(w) - w->candidate.count) * TG_STRIDE(w)];
}

TG_HOT int tg_sample_count(const tg_workspace *w)
{
    return TG_ENDS(w) + w->candidate.count + w->master.pool_count;
}

/* tg_search.c. The caller first fills w->param, and opens the ledger. */
TG_SHARED void tg_search(tg_workspace *w, double tolerance, tg_answer *answer);
typedef struct {
    long start, most, held, needed;
    int parts;
} tg_reserve;
/* Holds back one of so many parts of the work that is left, or `most`, until it is released. */
TG_SHARED tg_reserve tg_hold_back(tg_workspace *w, int parts, long most);
TG_SHARED void tg_release(tg_workspace *w, tg_reserve reserve);

/* tg_users.c */
TG_SHARED void tg_translate_result(tg_workspace *w, tg_status status, double *multipliers,
                                   double *dual, int *atom_count, double *cut);
TG_SHARED void tg_certify_users(tg_workspace *w, const double *dual, double cut);

/* tg_maximize.c: a status here is only the search's opinion. */
typedef enum { TG_CERTIFIED, TG_LOOSE, TG_IMPROVABLE, TG_NO_BOUND, TG_ENOUGH } tg_certainty;
TG_SHARED void tg_clear_answer(const tg_workspace *w, tg_answer *answer);
TG_SHARED tg_status tg_set_up(tg_workspace *w, double cut, int reading);
TG_SHARED tg_certainty tg_generate_columns(tg_workspace *w, tg_answer *answer);
TG_SHARED tg_status tg_maximize_in_reading(tg_workspace *w, double cut, int reading,
                                           tg_answer *answer);
TG_SHARED tg_status tg_maximize(tg_workspace *w, double cut, tg_answer *answer);

/* tg_units.c */
TG_SHARED void tg_read_rows(tg_workspace *w);
TG_SHARED void tg_ignore_row(tg_workspace *w, int row);

/* tg_lengths.c: lengths in the problem's own units, so that nothing depends on what those are. */
TG_SHARED double tg_row_length(const tg_instance *in, int row); /* or 0 */
TG_SHARED double tg_natural_length(const tg_instance *in, double otherwise);
TG_SHARED double tg_typical_length(const tg_instance *in);

/* tg_ends.c */
TG_SHARED void tg_set_ends(tg_workspace *w);

/* tg_column.c */
typedef struct {
    double norm;
    int exponent;
} tg_divisor; /* a column is the scaled rows divided by norm * 2^exponent; norm 0: no column */
TG_SHARED tg_point tg_locate(const tg_workspace *w, int piece, double t);
TG_SHARED int tg_evaluate_in_range(const tg_workspace *w, tg_point point, double *column,
                                   double *objective_size);
TG_SHARED tg_divisor tg_column(const tg_workspace *w, tg_point point, int with_derivatives,
                               double *column);

/* tg_pool.c */
TG_SHARED int tg_is_basic(const tg_workspace *w, int column);
TG_SHARED void tg_seed_pool(tg_workspace *w);
TG_SHARED int tg_find_column(const tg_workspace *w, tg_point point); /* or TG_NONE */
TG_SHARED int tg_add_column(tg_workspace *w, tg_point point);
TG_SHARED void tg_seed_length(tg_workspace *w, int piece, double t);

/* tg_simplex.c */
TG_SHARED void tg_reset_basis(tg_workspace *w);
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

/* tg_candidate.c */
TG_SHARED void tg_candidate_from_basis(tg_workspace *w);
TG_SHARED void tg_merge_atoms(tg_workspace *w);
TG_SHARED double tg_reached(const tg_workspace *w);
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

/* tg_margin.c */
typedef enum { TG_ONLY_IF_TIGHT, TG_UNLESS_IMPROVABLE } tg_insistence;
TG_SHARED tg_certainty tg_offer_prices(tg_workspace *w, tg_insistence insistence,
                                       tg_answer *answer);
TG_SHARED void tg_choose_push(tg_workspace *w);
TG_SHARED void tg_salvage(tg_workspace *w, tg_answer *answer);

#if TG_HAS(MANY_ROWS) || TG_HAS(MOVING_ROWS) || TG_HAS(UNSIZED_ROWS) || TG_HAS(UNSIGNED_ROWS) ||   \
    TG_HAS(TIES) || TG_HAS(LEADS) || TG_HAS(ESCAPES) || TG_HAS(ORIENTED) || TG_HAS(BLENDS) ||      \
    TG_HAS(CURVES)
#include "tg_extras.h"
#endif

#endif
