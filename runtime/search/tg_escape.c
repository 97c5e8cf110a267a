/* How much can escape to one end, which decides whether a problem is unbounded, and whether
 * the rows that were dropped can be met. */
#include "tg_newton.h"

#define TG_ENOUGH_ROOM 1e-7 /* a weight that the master's rounding cannot explain */

/* Replaces the objective by the weight of one slack column, or with TG_NONE by nothing. */
static void tg_reward_escape(tg_workspace *w, int end)
{
    tg_ignore_row(w, TG_ROWS(w));
#if TG_HAS(CURVES)
    tg_mark_opaque(w);
#endif
    TG_FOR (int other = 0; other < TG_ENDS(w); other++)
        w->ends.column[other * TG_STRIDE(w) + TG_ROWS(w)] = other == end;
}

/* Maximizes the weight of one slack column, stopping once it passes `enough`. Returns that weight,
 * -inf if the problem is infeasible, or NaN. */
TG_SHARED TG_RARE double tg_most_escaping(tg_workspace *w, tg_end end, double enough,
                                          tg_answer *answer)
{
    tg_clear_answer(w, answer);
    tg_reward_escape(w, (int)end);
    w->candidate.count = w->candidate.is_warm = w->candidate.feasible = w->candidate.is_polished =
        0;
    tg_seed_pool(w);
    w->enough = enough;
    if (tg_generate_columns(w, answer) == TG_CERTIFIED && !w->master.feasible)
        return -INFINITY;
    tg_candidate_from_basis(w);
    if (!w->candidate.feasible)
        return NAN;
    tg_report_candidate(w, answer);
    answer->found.reached = w->candidate.value > enough ? INFINITY : -INFINITY;
    for (int i = 0; i < answer->atom_count; i++)
        answer->atoms[i].contribution = 0;
    for (int j = 0; j < TG_ROWS(w); j++)
        answer->multipliers[j] = 0;
    return w->candidate.value;
}

/* The objective outgrows the rows at one end. That makes the problem unbounded only if it is
 * feasible with room for mass at that end. */
TG_SHARED TG_RARE tg_status tg_confirm_unbounded(tg_workspace *w, tg_end end, tg_answer *answer)
{
    double weight = tg_most_escaping(w, end, TG_ENOUGH_ROOM, answer);
    return weight > TG_ENOUGH_ROOM ? TG_UNBOUNDED : isinf(weight) ? TG_INFEASIBLE : TG_INEXACT;
}

/* Rows that keep mass from an end keep it from all but a few points of the piece there. So there is
 * room if some feasible tail has mass at a point of that piece which is in no way special. */
static int tg_has_room(tg_workspace *w, int end)
{
    int first = tg_first_piece(w->in, end / 2),
        piece = end % 2 ? first : tg_last_real(w->in, first);
    double length = tg_smaller(tg_typical_length(w->in), tg_natural_length(w->in, INFINITY));
    length = end % 2 ? tg_smaller(length, w->piece[piece].width) : length;
    tg_point point = tg_locate(w, piece, 0.7390851332151607 * length);
    tg_reward_escape(w, TG_NONE);
    tg_seed_pool(w);
    tg_add_column(w, point);
    int column = tg_find_column(w, point);
    if (column == TG_NONE)
        return 0;
    w->master.column[column * TG_STRIDE(w) + TG_ROWS(w)] = 1;
    tg_answer unused;
    w->enough = TG_ENOUGH_ROOM;
    int had_room_at_once = tg_solve_master(w) && w->master.value > TG_ENOUGH_ROOM;
    w->candidate.is_warm &= had_room_at_once;
    return had_room_at_once || tg_generate_columns(w, &unused) == TG_ENOUGH;
}

/* Whether the candidate lets mass escape at an end for nothing but to make up one equality. */
static int tg_escapes_for_an_equality(const tg_workspace *w, int end)
{
    const double *column = &w->ends.column[end * TG_STRIDE(w)];
    int is_used = 0, rows = 0, equalities = 0;
    for (int i = 0; i < w->candidate.count; i++)
        is_used |= w->candidate.atom[i].piece == -1 - end && w->candidate.atom[i].weight > 0;
    for (int j = 0; is_used && j < TG_ROWS(w); j++) {
        rows += column[j] != 0;
        equalities += column[j] != 0 && w->rows.low[j] == w->rows.high[j];
    }
    return rows == 1 && equalities == 1 && column[TG_ROWS(w)] == 0 &&
           column[TG_GUIDE(w)->mass_row] == 0;
}

/* In the active rows, once Newton's method has converged. */
static TG_ROLLED double tg_least_pivot(tg_workspace *w)
{
    double *tableau = w->scratch.matrices, largest_inverse = 0;
    int m = w->newton.rows;
    if (!tg_factor_tableau(w, tableau, m, w->newton.unknowns))
        return 0;
    for (int k = 0; k < m; k++)
        largest_inverse = tg_larger(largest_inverse, fabs(tableau[k * m + k]));
    return 1 / largest_inverse;
}

/* If Newton's method can meet any small change of the active rows, and the others are not tight, a
 * little mass may go anywhere. */
static int tg_is_regular(tg_workspace *w)
{
    const tg_candidate *c = &w->candidate;
    int is_regular = c->is_polished;
    for (int i = 0; i < c->count; i++)
        is_regular &= c->atom[i].weight > 1e-6;
    TG_FOR (int j = 0; j < TG_ROWS(w); j++) {
        double activity = w->newton.activity[j];
        is_regular &= c->side[j] != 0 ||
                      tg_smaller(w->rows.high[j] - activity, activity - w->rows.low[j]) > 1e-6;
    }
    return is_regular && tg_least_pivot(w) > 1e-4;
}

/* A vanishing mass at an end meets a dropped row, makes up an equality, or leaves the objective
 * without a bound. Where the other rows leave no room for it, the bound is still safe, but the
 * problem may have a lower optimum, or be infeasible. */
TG_SHARED int tg_has_room_to_escape(tg_workspace *w)
{
    int ends = w->ends.outlook.needs_room;
    TG_FOR (int end = 0; end < TG_ENDS(w); end++)
        ends |= (end == w->ends.outlook.unbounded_at || tg_escapes_for_an_equality(w, end)) << end;
    if (ends == 0 || tg_is_regular(w))
        return 1;
    for (int end = 0; ends >> end != 0; end++)
        if (ends >> end & 1 && !tg_has_room(w, end))
            return 0;
    return 1;
}

/* E[g] = inf cannot hold if some multiple of the rows that limit mass lies above g. */
TG_SHARED TG_RARE tg_status tg_confirm_contradiction(tg_workspace *w)
{
    w->candidate.count = w->candidate.is_warm = w->candidate.feasible = 0;
    tg_seed_pool(w);
    tg_choose_push(w);
    for (int binary = 0; binary < 900; binary = 2 * binary + 4)
        for (int row = 0; row < TG_ROWS(w); row++) {
            tg_probe probe = {.length = tg_typical_length(w->in)};
            if (!TG_MODEL(w)->bounds[row].is_infinite)
                continue;
            for (int j = 0; j < TG_ROWS(w); j++)
                w->margin.dual[j] = w->margin.push[j] * w->rows.unit[j];
            w->margin.dual[row] = -ldexp(1, -binary);
            if (tg_submit(w->ledger, w->margin.dual, 0, &probe) == TG_HOLDS)
                return TG_INFEASIBLE;
        }
    return TG_INEXACT;
}
