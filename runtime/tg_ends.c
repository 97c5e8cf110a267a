/* The two ends, u -> inf and u -> 0: which rows limiting mass satisfies for free, which row is then
 * dominant, and the slack column that results. Params may change all of it, so it is settled at
 * run time. None of it bears on the safety of a bound, only on its sharpness and the status. */
#include "tg_internal.h"

static int tg_end_piece(const tg_workspace *w, tg_end end)
{
    return end == TG_FAR_SIDE ? w->state.piece_count - 1 : tg_first_piece(w);
}

static void tg_polynomial_trends(tg_workspace *w, tg_end end)
{
    tg_trend *trend = &w->trend[end * TG_STRIDE(w)];
    int at = tg_end_piece(w, end) * TG_BLOCK(w);
    int step = end == TG_FAR_SIDE ? -1 : 1;
    TG_FOR (int j = 0; j <= TG_ROWS(w); j++) {
        int power = end == TG_FAR_SIDE ? TG_DEGREE(w) : 0;
        while (power != TG_ORDER(w) && w->error[at + power * TG_STRIDE(w) + j] == 0)
            power += step;
        int i = at + power * TG_STRIDE(w) + j;
        trend[j].level = w->error[i] > 0 ? (double)(-step * power) : -INFINITY;
        trend[j].lead = w->coefficient[i];
        trend[j].sure = fabs(w->coefficient[i]) > w->error[i];
    }
}

/* Whether the row has a bound on the side that mass at this end pushes it to. */
static int tg_limits(const tg_workspace *w, int row, const tg_trend *trend)
{
    const tg_row *bounds = &TG_MODEL(w)->rows[row];
    return trend->sure && (trend->lead > 0 ? bounds->high : bounds->low) != TG_NONE;
}

static void tg_make_limit_column(tg_workspace *w, tg_end end, double level)
{
    const tg_trend *trend = &w->trend[end * TG_STRIDE(w)];
    double *column = &w->limit[end * TG_STRIDE(w)];
    double norm = 0;
    TG_FOR (int j = 0; j <= TG_ROWS(w); j++) {
        int counts = trend[j].level == level && (j == TG_ROWS(w) || !w->dropped[j]);
        column[j] = counts ? trend[j].lead * w->unit[j] : 0;
        if (j < TG_ROWS(w))
            norm = tg_larger(norm, fabs(column[j]));
    }
    double inverse = 1 / norm;
    TG_FOR (int j = 0; j <= TG_ROWS(w); j++)
        column[j] *= inverse;
    w->state.has_limit[end] = norm > 0 && norm <= DBL_MAX && isfinite(column[TG_ROWS(w)]);
}

/* Looks at the fastest rows left. Returns 1 if that changed anything for the next look. */
static int tg_settle_level(tg_workspace *w, tg_end end, tg_outlook *outlook)
{
    const tg_trend *trend = &w->trend[end * TG_STRIDE(w)];
    const tg_trend *goal = &trend[TG_ROWS(w)];
    double top = -INFINITY;
    int limited = 0, unsure = 0;
    TG_FOR (int j = 0; j < TG_ROWS(w); j++)
        if (!w->dropped[j])
            top = tg_larger(top, trend[j].level);
    TG_FOR (int j = 0; j < TG_ROWS(w); j++)
        if (!w->dropped[j] && trend[j].level == top) {
            limited |= tg_limits(w, j, &trend[j]);
            unsure |= !trend[j].sure;
        }
    int counts = outlook->unbounded_at == TG_NONE && goal->level >= top;
    w->state.has_limit[end] = 0;
    if (limited && !(counts && goal->level > top)) {
        tg_make_limit_column(w, end, top);
        return 0;
    }
    if (counts && goal->sure && goal->lead > 0 && !(unsure && goal->level == top)) {
        outlook->unbounded_at = (int)end;
        return 1;
    }
    if (counts && goal->sure && goal->level == top && !unsure)
        tg_make_limit_column(w, end, top); /* the rows are free, but at a cost */
    if (counts || unsure)
        return 0;
    TG_FOR (int j = 0; j < TG_ROWS(w); j++)
        if (trend[j].level == top)
            tg_drop_row(w, j);
    return 1;
}

/* E[g] = inf can hold only if g outgrows, at some end, every row that limits mass there. It then
 * costs nothing, unless the objective falls as fast as g grows. */
static void tg_judge_infinite_row(const tg_workspace *w, int row, tg_outlook *outlook)
{
    int possible = 0, is_free = 0;
    for (int end = 0; end < 2; end++) {
        const tg_trend *trend = &w->trend[end * TG_STRIDE(w)];
        const tg_trend *g = &trend[row], *goal = &trend[TG_ROWS(w)];
        if (w->piece[tg_end_piece(w, (tg_end)end)].closed)
            continue;
        int held = g->sure && g->lead < 0, hindered = !g->sure;
        TG_FOR (int j = 0; j < TG_ROWS(w); j++)
            if (trend[j].level >= g->level && !TG_MODEL(w)->rows[j].infinite) {
                held |= tg_limits(w, j, &trend[j]);
                hindered |= !trend[j].sure;
            }
        hindered |= goal->level >= g->level && !(goal->sure && goal->lead > 0);
        possible |= !held;
        is_free |= !held && !hindered;
    }
    outlook->contradicted |= !possible;
    outlook->loose |= !is_free;
}

TG_SHARED tg_outlook tg_settle_ends(tg_workspace *w)
{
    tg_outlook outlook = {TG_NONE, 0, 0};
    for (int end = 0; end < 2; end++) {
        w->state.has_limit[end] = 0;
        if (tg_has_kernels(w, tg_end_piece(w, (tg_end)end)) &&
            !w->piece[tg_end_piece(w, (tg_end)end)].closed)
            tg_kernel_trends(w, (tg_end)end);
        else
            tg_polynomial_trends(w, (tg_end)end);
    }
    TG_FOR (int j = 0; j < TG_ROWS(w); j++)
        if (TG_MODEL(w)->rows[j].infinite) {
            tg_judge_infinite_row(w, j, &outlook);
            tg_drop_row(w, j);
        }
    for (int changed = 1; changed;) {
        changed = 0;
        for (int end = 0; end < 2; end++)
            if (!w->piece[tg_end_piece(w, (tg_end)end)].closed)
                changed |= tg_settle_level(w, (tg_end)end, &outlook);
    }
    for (int end = 0; end < 2; end++)
        if (!w->state.has_limit[end])
            TG_FOR (int j = 0; j <= TG_ROWS(w); j++)
                w->limit[end * TG_STRIDE(w) + j] = 0;
    return outlook;
}
