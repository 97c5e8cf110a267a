/* The ends of each tail, u -> inf and u -> 0: drops the redundant rows and makes the slack columns.
 */
#include "tg_search.h"

TG_HOT void tg_take_lambdas(tg_workspace *w, tg_end end, const tg_lambda *lambdas)
{
    TG_FOR (int j = 0; j <= TG_ROWS(w); j++)
        w->ends.column[end * TG_STRIDE(w) + j] = lambdas[j].input == TG_NONE
                                                     ? lambdas[j].value
                                                     : tg_numbers(w->in, lambdas[j].input)->value;
}

static void tg_take_generated_ends(tg_workspace *w)
{
    const tg_guide *guide = TG_GUIDE(w);
    tg_outlook *own = &w->ends.outlook;
    /* A copy of the whole struct would keep the whole guide in an embedded program. */
    own->unbounded_at = guide->outlook.unbounded_at;
    own->contradicted = guide->outlook.contradicted;
    own->loose = guide->outlook.loose;
    own->needs_room = guide->outlook.needs_room;
    own->has_limit[TG_FAR_SIDE] = guide->outlook.has_limit[TG_FAR_SIDE];
    own->has_limit[TG_NEAR_SIDE] = guide->outlook.has_limit[TG_NEAR_SIDE];
    for (int end = TG_LOWER_FAR_SIDE; end < TG_ENDS(w); end++) {
        own->has_limit[end] = guide->outlook.has_limit[end];
        tg_take_lambdas(w, (tg_end)end, guide->lambda[end]);
    }
    TG_FOR (int j = 0; j < TG_ROWS(w); j++)
        if (TG_HAS(DROPS) && guide->redundant[j])
            tg_ignore_row(w, j);
    tg_take_lambdas(w, TG_FAR_SIDE, guide->lambda[TG_FAR_SIDE]);
    tg_take_lambdas(w, TG_NEAR_SIDE, guide->lambda[TG_NEAR_SIDE]);
}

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
    if (TG_SIZE(w, LEADS) == 0 || !tg_ranks_ends(w))
#endif
        tg_take_generated_ends(w);
#if TG_HAS(CURVES)
    tg_mark_opaque(w);
#endif
#if TG_HAS(UNSIZED_ROWS)
    if (TG_SIZE(w, UNSIZED_ROWS) > 0)
        tg_size_rows_in_advance(w);
#endif
    TG_FOR (int end = 0; end < TG_ENDS(w); end++)
        tg_normalize_end(w, end);
}
