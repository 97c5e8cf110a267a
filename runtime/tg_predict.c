/* Along a sweep, the solution moves much as it did last time. If the inputs change in the same
 * direction as before, either way, the warm start moves in proportion. It stays a guess. */
#include "tg_internal.h"

/* The solution as a vector: each atom's t, then its weight, then the prices. */
#define TG_T_AT(w, i) (i)
#define TG_WEIGHT_AT(w, i) (TG_ROWS(w) + (i))
#define TG_PRICE_AT(w, j) (2 * TG_ROWS(w) + (j))

/* This change in the inputs as a multiple of the last one, or 0 if it is none. */
static double tg_follow_inputs(tg_workspace *w)
{
    double along = 0, before = 0, now = 0;
    for (int i = 0; i < TG_MODEL(w)->size.inputs; i++) {
        double change = w->input[i].value - w->last_input[i];
        along += change * w->input_change[i];
        before += w->input_change[i] * w->input_change[i];
        now += change * change;
        w->input_change[i] = change;
        w->last_input[i] = w->input[i].value;
    }
    return along * along > 0.99 * before * now && now < 1e6 * before ? along / before : 0;
}

TG_SHARED void tg_predict_support(tg_workspace *w)
{
    double share = tg_follow_inputs(w);
    if (!w->state.warm || !w->state.has_motion)
        share = 0;
    for (int i = 0; i < w->state.support_count; i++)
        if (!(fabs(share * w->motion[TG_WEIGHT_AT(w, i)]) <= 0.2 * w->support[i].weight &&
              fabs(share * w->motion[TG_T_AT(w, i)]) <= 0.2 * w->support[i].point.t))
            share = 0;
    for (int i = 0; i < w->state.support_count; i++) {
        tg_support *atom = &w->support[i];
        double t = atom->point.t, weight = atom->weight;
        if (share != 0) {
            atom->point.t += atom->freedom == TG_MOVES ? share * w->motion[TG_T_AT(w, i)] : 0;
            atom->weight += share * w->motion[TG_WEIGHT_AT(w, i)];
        }
        w->motion[TG_T_AT(w, i)] = -t;
        w->motion[TG_WEIGHT_AT(w, i)] = -weight;
    }
    TG_FOR (int j = 0; j < TG_ROWS(w); j++) {
        double price = w->price[j];
        if (share != 0)
            w->price[j] += share * w->motion[TG_PRICE_AT(w, j)];
        w->motion[TG_PRICE_AT(w, j)] = -price;
    }
    w->state.has_motion = 0;
}

/* To be called when Newton's method has gone from a warm start straight to the solution. */
TG_SHARED void tg_record_motion(tg_workspace *w)
{
    for (int i = 0; i < w->state.support_count; i++) {
        w->motion[TG_T_AT(w, i)] += w->support[i].point.t;
        w->motion[TG_WEIGHT_AT(w, i)] += w->support[i].weight;
    }
    TG_FOR (int j = 0; j < TG_ROWS(w); j++)
        w->motion[TG_PRICE_AT(w, j)] += w->price[j];
    w->state.has_motion = 1;
}
