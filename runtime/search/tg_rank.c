/* Compares the rows' leading terms, which the generator gives, to find the redundant rows and the
 * dominant one. A solver has this file only if its params can change the outcome. */
#include "tg_search.h"

typedef struct {
    int count, ends;
    const tg_bounds *rows;
    const tg_trend *trends;
    int *dropped;
    tg_outlook *outlook;
} tg_ranking;

/* Whether the row has a bound on the side that mass at this end pushes it to. `sure` is 2 where
 * an infinite param has taken that bound away. */
static int tg_limits(const tg_bounds *row, const tg_trend *trend)
{
    return trend->sure == 1 && (trend->lead > 0 ? row->high : row->low) != TG_NONE;
}

/* Looks at the fastest rows left. Returns 1 if that changed anything for the next look. */
static int tg_settle_level(const tg_ranking *r, int end, int *level)
{
    const tg_trend *trend = &r->trends[end * (r->count + 1)], *goal = &trend[r->count];
    int top = TG_NONE, limited = 0, unsure = 0;
    for (int j = 0; j < r->count; j++)
        if (!r->dropped[j] && trend[j].level > top)
            top = trend[j].level;
    for (int j = 0; j < r->count; j++)
        if (!r->dropped[j] && trend[j].level == top) {
            limited |= tg_limits(&r->rows[j], &trend[j]);
            unsure |= !trend[j].sure;
        }
    int counts = r->outlook->unbounded_at == TG_NONE && goal->level >= top;
    *level = top;
    r->outlook->has_limit[end] = limited && !(counts && goal->level > top);
    if (r->outlook->has_limit[end])
        return 0;
    if (counts && goal->sure && goal->lead > 0 && !(unsure && goal->level == top)) {
        r->outlook->unbounded_at = end;
        return 1;
    }
    /* The rows may be free, but at a cost. */
    r->outlook->has_limit[end] = counts && goal->sure && goal->level == top && !unsure;
    if (counts || unsure)
        return 0;
    for (int j = 0; j < r->count; j++)
        r->dropped[j] |= trend[j].level == top;
    r->outlook->needs_room |= 1 << end;
    return 1;
}

/* The one row that limits mass at an end, if all that grow as fast are sure; else TG_NONE. */
static int tg_lone_limit(const tg_ranking *r, int end, int level)
{
    const tg_trend *trend = &r->trends[end * (r->count + 1)];
    int found = TG_NONE;
    for (int j = 0; r->outlook->has_limit[end] && j < r->count; j++) {
        if (r->dropped[j] || trend[j].level != level)
            continue;
        if (!trend[j].sure || (found != TG_NONE && tg_limits(&r->rows[j], &trend[j])))
            return TG_NONE;
        found = tg_limits(&r->rows[j], &trend[j]) ? j : found;
    }
    return found;
}

/* Where one row alone limits the mass at the same end of both sides, and they push it opposite
 * ways, the two masses together can give it any value. Returns 1 if that changed anything. */
static int tg_settle_both(const tg_ranking *r, int end, const int *level)
{
    const tg_trend *trend[2] = {&r->trends[end * (r->count + 1)],
                                &r->trends[(end + 2) * (r->count + 1)]};
    int j = tg_lone_limit(r, end, level[end]), counts = 0, is_sure = 1;
    if (j == TG_NONE || j != tg_lone_limit(r, end + 2, level[end + 2]) ||
        (trend[0][j].lead > 0) == (trend[1][j].lead > 0))
        return 0;
    double gain = 0, size = 0;
    for (int side = 0; side < 2 && r->outlook->unbounded_at == TG_NONE; side++) {
        const tg_trend *goal = &trend[side][r->count];
        if (goal->level < trend[side][j].level)
            continue;
        counts = 1;
        is_sure &= goal->sure != 0;
        gain += goal->lead / fabs(trend[side][j].lead);
        size += fabs(goal->lead / trend[side][j].lead);
    }
    if (counts && is_sure && gain > 1e-9 * size)
        r->outlook->unbounded_at = end;
    if (counts)
        return r->outlook->unbounded_at != TG_NONE;
    for (int k = 0; k < r->count; k++)
        r->dropped[k] |= trend[0][k].level == level[end] || trend[1][k].level == level[end + 2];
    r->outlook->needs_room |= 1 << end | 1 << (end + 2);
    return 1;
}

/* E[g] = inf can hold only if g outgrows, at some end, every row that limits mass there. It then
 * costs nothing, unless the objective or another infinite row falls as fast as g grows. */
static void tg_judge_infinite_row(const tg_ranking *r, int row)
{
    int possible = 0, is_free = 0;
    for (int end = 0; end < r->ends; end++) {
        const tg_trend *trend = &r->trends[end * (r->count + 1)];
        const tg_trend *g = &trend[row], *goal = &trend[r->count];
        int held = !r->outlook->open[end] || (g->sure && g->lead < 0), hindered = !g->sure;
        for (int j = 0; j < r->count; j++)
            if (trend[j].level >= g->level && j != row) {
                held |= tg_limits(&r->rows[j], &trend[j]);
                hindered |= !trend[j].sure || (r->rows[j].is_infinite && trend[j].lead < 0);
            }
        hindered |= goal->level >= g->level && !(goal->sure && goal->lead > 0);
        possible |= !held;
        r->outlook->needs_room |= (!is_free && !held && !hindered) << end;
        is_free |= !held && !hindered;
    }
    r->outlook->contradicted |= !possible;
    r->outlook->loose |= !is_free;
}

TG_SHARED void tg_settle_ends(int count, int ends, const tg_bounds *rows, const tg_trend *trends,
                              int *dropped, int *level, tg_outlook *outlook)
{
    tg_ranking r = {count, ends, rows, trends, dropped, outlook};
    outlook->unbounded_at = TG_NONE;
    outlook->contradicted = outlook->loose = outlook->needs_room = 0;
    for (int end = 0; end < ends; end++) {
        level[end] = TG_NONE;
        outlook->has_limit[end] = 0;
    }
    for (int j = 0; j < count; j++) {
        dropped[j] = rows[j].is_infinite;
        if (rows[j].is_infinite)
            tg_judge_infinite_row(&r, j);
    }
    for (int changed = 1; changed;) {
        changed = 0;
        for (int end = 0; end < ends; end++)
            changed |= outlook->open[end] && tg_settle_level(&r, end, &level[end]);
        for (int end = 0; TG_MOST_ENDS > 2 && end + 2 < ends && !changed; end++)
            changed = tg_settle_both(&r, end, level);
    }
}

/* Returns 0 if two growths could not be told apart. */
static int tg_rank_growths(tg_workspace *w)
{
    int certain = 1;
#if TG_HAS(GROWTHS)
    for (int i = 0; i < TG_SIZE(w, GROWTHS); i++)
        w->ends.rank[i] = 0;
    for (int i = 0; i < TG_SIZE(w, GROWTHS); i++) {
        tg_growth a = tg_read_growth(w->in, &TG_GUIDE(w)->growths[i]);
        for (int k = 0; k < i; k++) {
            tg_growth b = tg_read_growth(w->in, &TG_GUIDE(w)->growths[k]);
            tg_order order = tg_compare_growths(&a, &b);
            w->ends.rank[i] += order == TG_ABOVE;
            w->ends.rank[k] += order == TG_BELOW;
            certain &= order != TG_IN_DOUBT;
        }
    }
#endif
    (void)w;
    return certain;
}

TG_HOT int tg_level_of(const tg_workspace *w, const tg_lead *lead)
{
    return TG_SIZE(w, GROWTHS) > 0 ? w->ends.rank[lead->growth] : lead->growth;
}

/* The fastest of a row's leads that do not cancel. With `chases`, a wave counts at its crests. */
static tg_trend tg_row_trend(const tg_workspace *w, const tg_lead *leads, int count, int chases,
                             int *swings)
{
    tg_trend trend = {0, TG_NONE, 0};
    for (int below = INT32_MAX;; below = trend.level) {
        trend.level = TG_NONE;
        for (int i = 0; i < count; i++)
            if (tg_level_of(w, &leads[i]) < below && tg_level_of(w, &leads[i]) > trend.level)
                trend.level = tg_level_of(w, &leads[i]);
        tg_number value = tg_exact(0);
        double swing = 0;
        int crests = chases, is_last = trend.level == TG_NONE;
        for (int i = 0; i < count; i++) {
            if (tg_level_of(w, &leads[i]) != trend.level)
                continue;
            tg_number own = *tg_numbers(w->in, leads[i].value);
            double wave =
                leads[i].swing == TG_NONE ? 0 : fabs(tg_numbers(w->in, leads[i].swing)->value);
            value = tg_add(value, own);
            crests &= wave == 0 || (swing == 0 && leads[i].crests);
            is_last |= leads[i].is_last && !tg_is_zero(own);
            swing += wave;
        }
        if (tg_is_zero(value) && swing == 0 && !is_last)
            continue;
        *swings |= swing != 0;
        trend.lead = value.value + (crests ? swing : 0);
        trend.sure = fabs(trend.lead) > tg_radius(value) + (crests ? 1e-14 : 1 + 1e-14) * swing;
        return trend;
    }
}

/* An objective that alone oscillates is chased to its crests. */
static void tg_find_trends(tg_workspace *w)
{
    const tg_lead *leads = TG_GUIDE(w)->leads;
    int certain = tg_rank_growths(w), at = 0;
    for (int end = 0; end < TG_ENDS(w); end++)
        for (int j = 0, swings = 0; j <= TG_ROWS(w); j++) {
            int first = at;
            while (at < TG_SIZE(w, LEADS) && (int)leads[at].end == end && leads[at].row == j)
                at++;
            tg_trend *trend = &w->ends.trend[end * TG_STRIDE(w) + j];
            *trend =
                tg_row_trend(w, leads + first, at - first, j == TG_ROWS(w) && !swings, &swings);
            trend->sure &= certain || j == TG_GUIDE(w)->mass_row;
        }
}

/* Whether an infinite param has taken away the row's bound on that side. */
static int tg_has_lost_bound(const tg_workspace *w, int row, int is_upper)
{
    tg_bounds own = TG_MODEL(w)->bounds[row];
    return (is_upper ? own.high : own.low) != TG_NONE &&
           isinf(is_upper ? w->rows.high[row] : w->rows.low[row]);
}

TG_SHARED int tg_ranks_ends(tg_workspace *w)
{
    int is_as_generated = TG_GUIDE(w)->is_settled, level[TG_MOST_ENDS];
    TG_FOR (int end = 0; end < TG_ENDS(w); end++) {
        int piece = end % 2 ? tg_first_piece(w->in, end / 2) : tg_side_end(w->in, end / 2) - 1;
        w->ends.outlook.open[end] = !w->piece[piece].closed;
        is_as_generated &= w->ends.outlook.open[end] == TG_GUIDE(w)->outlook.open[end];
    }
    TG_FOR (int j = 0; j < TG_ROWS(w); j++)
        is_as_generated &= !tg_has_lost_bound(w, j, 0) && !tg_has_lost_bound(w, j, 1);
    if (is_as_generated)
        return 0;
    tg_find_trends(w);
    for (int i = 0; i < TG_ENDS(w) * TG_STRIDE(w); i++) {
        tg_trend *trend = &w->ends.trend[i];
        int j = i % TG_STRIDE(w);
        if (j < TG_ROWS(w) && trend->sure && tg_has_lost_bound(w, j, trend->lead > 0))
            trend->sure = 2;
    }
    tg_settle_ends(TG_ROWS(w), TG_ENDS(w), TG_MODEL(w)->bounds, w->ends.trend, w->rows.ignored,
                   level, &w->ends.outlook);
    for (int i = 0; i < TG_ENDS(w) * TG_STRIDE(w); i++) {
        const tg_trend *trend = &w->ends.trend[i];
        int j = i % TG_STRIDE(w), end = i / TG_STRIDE(w);
        if (w->rows.ignored[j])
            tg_ignore_row(w, j);
        w->ends.column[i] = trend->level == level[end] && !w->rows.ignored[j] ? trend->lead : 0;
    }
    return 1;
}
