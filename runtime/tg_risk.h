/* The state of the search for VaR and ES. */
#ifndef TG_RISK_H
#define TG_RISK_H

#include "tg_internal.h"

/* One solve. `excess` falls through zero at the answer. */
typedef struct {
    double t, excess;
    double intercept, slope; /* ES: the tangent at t */
    tg_atom *atoms;
    int atom_count;
} tg_trial;

typedef struct {
    tg_number chance; /* 1 - p */
    tg_trial side[2]; /* the nearest below and above the answer; t < 0 until there is one */
    tg_trial last;
    tg_trial witness; /* VaR: the distribution that gives `lower` */
    double quantile;  /* VaR: that of the last distribution, or NaN */
    double decay;     /* of the excess with log t */
    double lower, upper;
    double first_tie, last_tie; /* VaR: the cuts whose side could not be told; else -1 */
    int ties;                   /* trials made since, to either side of them */
    int is_at_step;             /* VaR: `upper` has just moved to a known quantile */
} tg_search;

TG_HOT void tg_move_cut(tg_workspace *w, double t)
{
    tg_number *cut = &w->given.input[TG_MODEL(w)->risk_input - TG_FIRST_INPUT];
    cut[0] = tg_exact(t);
#if TG_HAS(SIDES)
    if (TG_SIZE(w, SIDES) > 0) {
        cut[0] = tg_add(*w->sides.base, cut[0]);
        cut[1] = tg_neg(cut[0]);
    }
#endif
    w->given.param[TG_SIZE(w, PARAMS)] = t;
}

/* The length that the search counts from. */
TG_HOT double tg_base(const tg_workspace *w)
{
    (void)w;
#if TG_HAS(SIDES)
    if (TG_SIZE(w, SIDES) > 0)
        return w->sides.base->value;
#endif
    return 0;
}

TG_SHARED void tg_start_search(tg_workspace *w, tg_search *search);
TG_SHARED tg_status tg_search_cut(tg_workspace *w, tg_search *search, double tolerance,
                                  tg_answer *answer);
TG_SHARED void tg_report_risk(tg_workspace *w, const tg_search *search, tg_answer *answer);

#if TG_HAS(SIDES)
TG_SHARED double tg_survival_across(int order, const tg_atom *atoms, int count, double t);
TG_SHARED tg_status tg_search_sides(tg_workspace *w, tg_search *search, double tolerance,
                                    tg_answer *answer);
TG_SHARED void tg_count_from_origin(const tg_workspace *w, const tg_search *search,
                                    tg_answer *answer);
#endif

TG_SHARED double tg_quantile_near(int order, const tg_trial *trial, double chance, double *rate);
TG_SHARED double tg_next_cut(const tg_workspace *w, const tg_search *search, int step, double room);
TG_SHARED double tg_cut_beside_tie(tg_search *search, double room);
TG_SHARED double tg_first_cut(tg_workspace *w, const tg_search *search);

#if TG_HAS(STEPS)
TG_SHARED double tg_known_quantile(const tg_workspace *w, double *price, tg_number chance);
#endif

#endif
