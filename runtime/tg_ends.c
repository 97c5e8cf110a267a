/* The ends of each tail, u -> inf and u -> 0: drops the redundant rows and makes the slack columns.
 * None of it bears on the safety of a bound, only on its sharpness and the status. */
#include "tg_internal.h"

TG_HOT void tg_take_lambdas(tg_workspace *w, tg_end end, const tg_lambda *lambdas)
{
    TG_FOR (int j = 0; j <= TG_ROWS(w); j++)
        w->ends.column[end * TG_STRIDE(w) + j] =
            lambdas[j].input == TG_NONE ? lambdas[j].value : tg_numbers(w, lambdas[j].input)->value;
}

static void tg_take_generated_ends(tg_workspace *w)
{
    const tg_model *model = TG_MODEL(w);
    tg_outlook *own = &w->ends.outlook;
    /* A copy of the whole struct would keep the whole model in an embedded program. */
    own->unbounded_at = model->outlook.unbounded_at;
    own->contradicted = model->outlook.contradicted;
    own->loose = model->outlook.loose;
    own->needs_room = model->outlook.needs_room;
    own->has_limit[TG_FAR_SIDE] = model->outlook.has_limit[TG_FAR_SIDE];
    own->has_limit[TG_NEAR_SIDE] = model->outlook.has_limit[TG_NEAR_SIDE];
    for (int end = TG_LOWER_FAR_SIDE; end < TG_ENDS(w); end++) {
        own->has_limit[end] = model->outlook.has_limit[end];
        tg_take_lambdas(w, (tg_end)end, model->lambda[end]);
    }
    TG_FOR (int j = 0; j < TG_ROWS(w); j++)
        if (model->redundant[j])
            tg_ignore_row(w, j);
    tg_take_lambdas(w, TG_FAR_SIDE, model->lambda[TG_FAR_SIDE]);
    tg_take_lambdas(w, TG_NEAR_SIDE, model->lambda[TG_NEAR_SIDE]);
}

#if TG_HAS(LEADS)
#if !defined(TG_FIXED_ROWS) || defined(TG_FIXED_OPEN_BOUNDS)
#define TG_BOUNDS_MAY_OPEN 1
#else
#define TG_BOUNDS_MAY_OPEN 0
#endif

/* The formula of a bound is past this where an infinite param takes the bound away. */
#define TG_NO_BOUND_FROM 1e306

static int tg_is_open(const tg_workspace *w, int bound, int side)
{
    return bound >= TG_FIRST_INPUT && side * tg_numbers(w, bound)->value > TG_NO_BOUND_FROM;
}

/* Returns whether there were any. */
static int tg_open_bounds(tg_workspace *w)
{
    int found = 0;
    for (int j = 0; j < TG_ROWS(w); j++) {
        const tg_row *row = &TG_MODEL(w)->rows[j];
        int no_low = tg_is_open(w, row->low, -1), no_high = tg_is_open(w, row->high, 1);
        if (!no_low && !no_high)
            continue;
        tg_scale scale =
            tg_scale_row(no_low || row->low == TG_NONE ? NULL : tg_numbers(w, row->low),
                         no_high || row->high == TG_NONE ? NULL : tg_numbers(w, row->high));
        w->rows.unit[j] = scale.unit;
        w->rows.low[j] = scale.low;
        w->rows.high[j] = scale.high;
        found = 1;
    }
    return found;
}

static void tg_mark_unopposed(tg_workspace *w)
{
    for (int i = 0; i < TG_ENDS(w) * TG_STRIDE(w); i++) {
        tg_trend *trend = &w->ends.trend[i];
        int j = i % TG_STRIDE(w), side = trend->lead > 0 ? 1 : -1;
        if (j < TG_ROWS(w) && trend->sure &&
            tg_is_open(w, side > 0 ? TG_MODEL(w)->rows[j].high : TG_MODEL(w)->rows[j].low, side))
            trend->sure = 2;
    }
}

static void tg_rank_ends(tg_workspace *w)
{
    int level[TG_MOST_ENDS];
    tg_find_trends(w);
    if (TG_BOUNDS_MAY_OPEN)
        tg_mark_unopposed(w);
    tg_settle_ends(TG_ROWS(w), TG_ENDS(w), TG_MODEL(w)->rows, w->ends.trend, w->rows.ignored, level,
                   &w->ends.outlook);
    for (int i = 0; i < TG_ENDS(w) * TG_STRIDE(w); i++) {
        const tg_trend *trend = &w->ends.trend[i];
        int j = i % TG_STRIDE(w), end = i / TG_STRIDE(w);
        if (w->rows.ignored[j])
            tg_ignore_row(w, j);
        w->ends.column[i] = trend->level == level[end] && !w->rows.ignored[j] ? trend->lead : 0;
    }
}
#endif

TG_HOT void tg_normalize_end(tg_workspace *w, int end)
{
    double *column = &w->ends.column[end * TG_STRIDE(w)], norm = 0;
    TG_FOR (int j = 0; j < TG_ROWS(w); j++)
        norm = tg_larger(norm, fabs(column[j] *= w->rows.unit[j]));
    double inverse = 1 / norm, total = 0;
    TG_FOR (int j = 0; j <= TG_ROWS(w); j++)
        total += fabs(column[j] *= inverse);
    if (w->ends.outlook.has_limit[end] && total <= DBL_MAX && inverse > 0)
        return;
    w->ends.outlook.has_limit[end] = 0;
    TG_FOR (int j = 0; j <= TG_ROWS(w); j++)
        column[j] = 0;
}

TG_SHARED void tg_set_ends(tg_workspace *w)
{
#if TG_HAS(LEADS)
    const tg_outlook *generated = &TG_MODEL(w)->outlook;
    int is_as_generated = TG_MODEL(w)->is_settled;
    TG_FOR (int end = 0; end < TG_ENDS(w); end++) {
        int piece = end % 2 ? tg_first_piece(w, end / 2) : tg_side_end(w, end / 2) - 1;
        w->ends.outlook.open[end] = !w->layout.piece[piece].closed;
        is_as_generated &= w->ends.outlook.open[end] == generated->open[end];
    }
    int lacks_bounds = TG_BOUNDS_MAY_OPEN && tg_open_bounds(w);
    if (TG_SIZE(w, LEADS) > 0 && (lacks_bounds || !is_as_generated))
        tg_rank_ends(w);
    else
#endif
        tg_take_generated_ends(w);
    tg_mark_opaque(w);
    if (TG_HAS(UNITLESS_ROWS) || TG_IS_PARTED(w))
        tg_measure_unitless_rows(w);
    tg_normalize_end(w, TG_FAR_SIDE);
    tg_normalize_end(w, TG_NEAR_SIDE);
    for (int end = TG_LOWER_FAR_SIDE; end < TG_ENDS(w); end++)
        tg_normalize_end(w, end);
}
