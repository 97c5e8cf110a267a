/* Between the user's rows and cut and those of the model. Any multipliers and any cut are safe to
 * offer, so nothing here needs trust. */
#include "tg_search.h"

TG_SHARED void tg_translate_result(tg_workspace *w, tg_status status, double *multipliers,
                                   double *dual, int *atom_count, double *cut)
{
    int has_tail = status != TG_BAD_PARAMETER && status != TG_INFEASIBLE;
    *atom_count = has_tail ? *atom_count : 0;
    for (int j = 0; !has_tail && j < TG_SIZE(w, ROWS); j++)
        multipliers[j] = 0;
#if TG_HAS(BLENDS)
    if (TG_SIZE(w, BLENDS) > 0 && status != TG_BAD_PARAMETER)
        tg_unblend(w, multipliers, dual);
#endif
#if TG_HAS(ORIENTED)
    if (TG_SIZE(w, RISK) && has_tail)
        *cut = tg_move_origin(w->in, *cut, 1);
#endif
    (void)dual, (void)cut;
}

/* A solve may have fitted its tables with any effort, so each gets a turn. */
TG_SHARED void tg_certify_users(tg_workspace *w, const double *dual, double cut)
{
    const tg_instance *in = w->in;
#if TG_HAS(BLENDS)
    if (TG_SIZE(in, BLENDS) > 0) {
        tg_blend_dual(in, dual, w->margin.exact, w->margin.dual);
        dual = w->margin.dual;
    }
#endif
#if TG_HAS(ORIENTED)
    cut = tg_move_origin(in, cut, 0);
#endif
    cut = TG_SIZE(in, RISK) ? cut : 0;
    double bound = tg_certify(w->ledger, dual, cut);
#if TG_HAS(FITS)
    for (int effort = 1; effort < TG_EFFORTS && bound > DBL_MAX; effort++) {
        tg_refit(w->ledger, effort, TG_DEFAULT_TOLERANCE);
        bound = tg_certify(w->ledger, dual, cut);
    }
#endif
    (void)bound;
}
