/* The parts of the search that only some problems need. */
#ifndef TG_EXTRAS_H
#define TG_EXTRAS_H

#if TG_HAS(LEADS) || TG_HAS(ESCAPES) || TG_HAS(ORIENTED)
#include "../certify/tg_sums.h"
#endif

TG_HOT int tg_is_unitless(double low, double high)
{
    return (low == 0 || isinf(low)) && (high == 0 || isinf(high));
}

#if TG_HAS(CURVES)
#include "../curves/tg_jets.h"

/* tg_curve_hints.c */
TG_SHARED double tg_length_of_curves(const tg_instance *in, double length);
TG_SHARED void tg_mark_opaque(tg_workspace *w);
TG_SHARED void tg_add_curves(const tg_workspace *w, tg_point at, int exponent, double length,
                             double *column);
TG_SHARED int tg_is_far_limit(const tg_workspace *w, tg_point point); /* of the scratch column */
TG_SHARED double tg_objective_curves_size(const tg_workspace *w, tg_point point, int exponent);
#endif
#if TG_HAS(KERNELS)
TG_SHARED double tg_kernels_exponent(const tg_workspace *w, tg_point point, double least);
#endif
#if TG_HAS(TABLES)
TG_SHARED void tg_seed_tables(tg_workspace *w, int side);
#endif

#if TG_HAS(MOVING_ROWS)
/* tg_moving_rows.c */
TG_SHARED tg_scale tg_scale_row(const tg_number *low, const tg_number *high); /* NULL where open */
TG_SHARED tg_scale tg_scale_of(const tg_instance *in, int row);
TG_SHARED double tg_moving_length(const tg_instance *in, int row);
#endif

#if TG_HAS(MANY_ROWS)
/* tg_many_rows.c */
TG_SHARED void tg_guess_basis(tg_workspace *w);
TG_SHARED void tg_sort_basis(tg_workspace *w);
TG_SHARED int tg_keep_shape(tg_workspace *w);
TG_SHARED void tg_restore_shape(tg_workspace *w, int count);
#endif

#if TG_HAS(UNSIZED_ROWS)
/* tg_resize.c */
TG_SHARED void tg_size_rows_in_advance(tg_workspace *w);
TG_SHARED void tg_size_rows_by_candidate(tg_workspace *w, int is_settled);
#endif

#if TG_HAS(UNSIGNED_ROWS)
/* tg_push.c */
TG_SHARED double tg_sampled_direction(const tg_workspace *w, int row, double *sign);
TG_SHARED void tg_steady_push(tg_workspace *w);
#endif

#if TG_HAS(TIES)
/* tg_ties.c */
TG_SHARED tg_status tg_worst_reading(tg_workspace *w, double cut, tg_status status,
                                     tg_answer *answer);
#endif

#if TG_HAS(LEADS)
/* tg_rank.c. The trends go by end, then row. `level` gets that of the slack column at each end. */
TG_SHARED void tg_settle_ends(int count, int ends, const tg_bounds *rows, const tg_trend *trends,
                              int *dropped, int *level, tg_outlook *outlook);
TG_SHARED int tg_ranks_ends(tg_workspace *w); /* 0 if the generator's ranking holds */
#endif

#if TG_HAS(ESCAPES)
/* tg_escape.c */
TG_SHARED double tg_most_escaping(tg_workspace *w, tg_end end, double enough, tg_answer *answer);
TG_SHARED tg_status tg_confirm_unbounded(tg_workspace *w, tg_end end, tg_answer *answer);
TG_SHARED tg_status tg_confirm_contradiction(tg_workspace *w);
TG_SHARED int tg_has_room_to_escape(tg_workspace *w);
#endif

#if TG_HAS(ORIENTED)
/* tg_sides.c */
TG_SHARED int tg_side_sign(const tg_instance *in, int side);
TG_SHARED double tg_lonelier_lead(const tg_workspace *w, int row, double otherwise);
TG_SHARED double tg_move_origin(const tg_instance *in, double cut, int to_users);
TG_SHARED void tg_mirror_atom(tg_atom *atom); /* the same atom in -x */
TG_SHARED void tg_place_atom(const tg_workspace *w, const tg_support *from, tg_atom *atom);
TG_SHARED void tg_orient_answer(const tg_workspace *w, tg_answer *answer);
#endif

#if TG_HAS(BLENDS)
/* tg_blends.c: between the rows of the problem file and those of the model. */
TG_SHARED void tg_unblend(tg_workspace *w, double *multipliers, double *dual);
TG_SHARED void tg_blend_dual(const tg_instance *in, const double *given, tg_number *room,
                             double *dual);
#endif

#if TG_HAS(RISK)
/* tg_risk.c. The second gives P(x - a > t) under the atoms of an answer. */
TG_SHARED tg_status tg_solve_risk(tg_workspace *w, tg_answer *answer);
TG_SHARED double tg_survival(int order, const tg_atom *atoms, int count, double t);
#endif

#endif
