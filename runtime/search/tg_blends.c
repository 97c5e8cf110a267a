/* The generator may take multiples of equality rows off other rows. Callers know only their own. */
#include "../certify/tg_operations.h"
#include "tg_search.h"

/* From the multipliers of the user's rows to those of the model's. These cancel, so they are worked
 * out in `room`, in two doubles. */
TG_SHARED void tg_blend_dual(const tg_instance *in, const double *given, tg_number *room,
                             double *dual)
{
    for (int j = 0; j < TG_ROWS(in); j++)
        room[j] = tg_exact(given[j]);
    for (int i = 0; i < TG_SIZE(in, BLENDS); i++) {
        tg_blend blend = TG_GUIDE(in)->blends[i];
        room[blend.from] =
            tg_add(room[blend.from], tg_mul(*tg_numbers(in, blend.factor), room[blend.row]));
    }
    for (int j = 0; j < TG_ROWS(in); j++)
        dual[j] = room[j].value;
}

static void tg_unblend_plainly(const tg_instance *in, double *y)
{
    for (int i = TG_SIZE(in, BLENDS) - 1; i >= 0; i--) {
        tg_blend blend = TG_GUIDE(in)->blends[i];
        if (y[blend.row] != 0)
            y[blend.from] -= tg_numbers(in, blend.factor)->value * y[blend.row];
    }
}

/* Rounding a user's multiplier moves the model's by far more than their margin. So the margin grows
 * by that much, and what each rounding did is taken off the rows that come after it. Only the mass
 * is left with an error of its own, and it is rounded up. */
TG_SHARED void tg_unblend(tg_workspace *w, double *multipliers, double *dual)
{
    double *wanted = w->margin.kept, *got = wanted + TG_ROWS(w), eps = 0;
    int mass = TG_GUIDE(w)->mass_row;
    tg_unblend_plainly(w->in, multipliers);
    memcpy(wanted, dual, (size_t)TG_ROWS(w) * sizeof *dual);
    tg_unblend_plainly(w->in, dual);
    for (int j = 0; j < TG_ROWS(w); j++)
        eps +=
            j != mass && dual[j] != wanted[j] ? DBL_EPSILON * fabs(dual[j]) / w->rows.unit[j] : 0;
    if (!(eps > 0 && eps <= DBL_MAX) && dual[mass] == wanted[mass])
        return;
    for (int j = 0; j < TG_ROWS(w); j++)
        dual[j] = wanted[j] += eps * w->margin.push[j] * w->rows.unit[j];
    tg_unblend_plainly(w->in, dual);
    for (int round = 0; round <= TG_DEGREE(w); round++) {
        tg_blend_dual(w->in, dual, w->margin.exact, got);
        for (int j = 0; j < TG_ROWS(w); j++)
            got[j] =
                fabs(wanted[j] - got[j]) > TG_ROUNDOFF * fabs(dual[j]) ? wanted[j] - got[j] : 0;
        tg_unblend_plainly(w->in, got);
        for (int j = 0; j < TG_ROWS(w); j++)
            dual[j] += got[j];
    }
    dual[mass] += 2 * DBL_EPSILON * fabs(dual[mass]);
}
