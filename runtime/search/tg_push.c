/* The share in the margin of the rows whose sign the generator does not know. */
#include "tg_search.h"

/* The way that mass pushes a row whose sign the generator does not know. `sign` gets the same, or
 * 0 if the row takes both signs. */
TG_SHARED double tg_sampled_direction(const tg_workspace *w, int row, double *sign)
{
    double most = 0, least = 0;
    for (int i = 0; i < tg_sample_count(w); i++) {
        most = tg_larger(most, tg_sample(w, i)[row]);
        least = tg_smaller(least, tg_sample(w, i)[row]);
    }
    double direction = most >= -least ? 1 : -1;
    for (int end = 1; end >= 0; end--) {
        double lead = w->ends.column[end * TG_STRIDE(w) + row];
        if (lead != 0 && isfinite(lead > 0 ? w->rows.high[row] : w->rows.low[row]))
            direction = lead > 0 ? 1 : -1;
    }
#if TG_HAS(ORIENTED)
    if (TG_IS_PARTED(w))
        direction = tg_lonelier_lead(w, row, direction);
#endif
    /* Rounding can leave a trace of the wrong sign in a row that vanishes there. */
    *sign = (direction > 0 ? least > -1e-14 : most < 1e-14) ? direction : 0;
    return direction;
}

static int tg_is_steady(const tg_workspace *w, int row)
{
    return w->margin.sign[row] != 0 || TG_GUIDE(w)->rows[row].link > 0;
}

/* A row that changes sign joins W only so far as the steadier rows keep W positive. */
static TG_RARE double tg_safe_share(const tg_workspace *w, int row)
{
    const tg_margin *c = &w->margin;
    double share = 1;
    for (int i = 0; i < tg_sample_count(w); i++) {
        const double *column = tg_sample(w, i);
        if (column[row] * c->push[row] >= 0)
            continue;
        double steady = 0;
        for (int j = 0; j < TG_ROWS(w); j++)
            steady += tg_is_steady(w, j) ? c->push[j] * column[j] : 0;
        share = tg_smaller(share, 0.5 * steady / (TG_ROWS(w) * fabs(column[row])));
    }
    return share;
}

/* On the whole line, with a mean alone, no mix of the rows is positive at both ends. But scaling
 * all the prices adds a share of the objective itself, which serves at the end where they are
 * tight. */
static double tg_choose_lean(const tg_workspace *w)
{
    const tg_candidate *c = &w->candidate;
    double lean = 0, most = -INFINITY;
    for (int end = TG_FAR_SIDE; end < TG_ENDS(w); end += 2) {
        const double *column = &w->ends.column[end * TG_STRIDE(w)];
        double gain = tg_gain(w, column, c->price, 1), own = column[TG_ROWS(w)];
        if (own != 0 && gain > most && tg_gain(w, column, w->margin.push, 0) >= 0) {
            most = gain;
            lean = own > 0 ? 0.25 : -0.25;
        }
    }
    return c->feasible && fabs(c->value) > 1e-300 ? lean / fabs(c->value) : 0;
}

TG_SHARED void tg_steady_push(tg_workspace *w)
{
    for (int j = 0; j < TG_ROWS(w); j++)
        if (!tg_is_steady(w, j) && w->margin.push[j] != 0)
            w->margin.push[j] *= tg_safe_share(w, j);
    if (TG_IS_PARTED(w))
        w->margin.lean = tg_choose_lean(w);
}
