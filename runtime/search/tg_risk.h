/* The state of the search for VaR and ES. Cuts count from the threshold, in -x if they are
 * minimized. */
#ifndef TG_RISK_H
#define TG_RISK_H

#include "tg_search.h"

/* One solve. `excess` falls through zero at the answer. */
typedef struct {
    double t, excess;
    double intercept, slope; /* ES: the tangent at t */
    tg_atom *atoms;
    int atom_count;
} tg_trial;

typedef struct {
    int is_es;
    double chance, doubt; /* 1 - p, and its error */
    double threshold;
    double floor;     /* the least cut that counts; it may be -inf */
    double scale;     /* a typical length if the floor is below 0, else 0 */
    tg_trial side[2]; /* the nearest below and above the answer; t is infinite until there is one */
    tg_trial last;
    tg_trial witness; /* VaR: the distribution that gives `lower` */
    double quantile;  /* VaR: that of the last distribution, or NaN */
    double decay;     /* of the excess with z: see tg_risk_cuts.c */
    double lower, upper;
    double best_cut;            /* that gave `upper` */
    double rounding;            /* ES: what that solve's own rounding adds to the gap */
    double first_tie, last_tie; /* VaR: the cuts whose side could not be told; else NaN */
    int ties;                   /* trials made since, to either side of them */
    int is_at_step;             /* VaR: `upper` has just moved to a known quantile */
} tg_bracket;

/* tg_risk_cuts.c */
TG_SHARED double tg_z_of(const tg_bracket *b, double t);
TG_SHARED double tg_quantile_near(int order, const tg_trial *trial, double chance, double *rate);
TG_SHARED double tg_next_cut(const tg_bracket *b, int step, double room);
TG_SHARED double tg_cut_beside_tie(tg_bracket *b, double room);
TG_SHARED double tg_first_cut(tg_workspace *w, tg_bracket *b);

#if TG_HAS(STEPS)
/* tg_risk_steps.c */
TG_SHARED double tg_known_quantile(tg_workspace *w, const tg_bracket *b);
#endif

#endif
