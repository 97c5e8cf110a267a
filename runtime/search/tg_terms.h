/* A row's terms, as the search reads them. */
#ifndef TG_TERMS_H
#define TG_TERMS_H

#include "tg_search.h"

/* The problem's own code gives these two. The first fills a column with the sum of the terms. */
typedef void tg_visitor(void *state, int row, int span, int power, double coefficient);
#ifdef TG_FIXED_ROWS
TG_HOT
#endif
void tg_add_terms(const tg_instance *in, tg_point at, double *restrict column);
TG_SHARED void tg_visit_terms(const tg_instance *in, tg_visitor *visit, void *state);

/* Whether any params could give the span an end. */
TG_HOT int tg_may_end(const tg_instance *in, int span)
{
    const tg_span *own = &TG_MODEL(in)->spans[span];
    return own->edge_count > 0 &&
           TG_MODEL(in)->edges[own->edges + own->edge_count - 1].relation >= TG_BEFORE;
}

/* c v^power/power! at a point, with lengths in units of 1/`scale`. Past the end of its span, a term
 * goes on as its Taylor polynomial of degree D - 1 there. */
TG_HOT tg_jet tg_term_jet(const tg_instance *in, tg_point at, int span, int power, double c,
                          double scale)
{
    tg_jet jet = {-0.0, -0.0, -0.0};
    if (tg_covers(in, span, at.piece)) {
        double v = tg_into(in, span, at) * scale, lower = c * tg_inverse_factorial(power);
        TG_FOR_POWERS (int k = 2; k < power; k++)
            lower *= v;
        jet.bend = power > 1 ? power * (power - 1) * lower : 0;
        lower *= power > 1 ? v : 1;
        jet.slope = power > 0 ? power * lower : 0;
        jet.value = power > 0 ? lower * v : lower;
    } else if (TG_ORDER(in) > 0 && tg_may_end(in, span) && tg_is_past(in, span, at.piece)) {
        tg_extent extent = in->extent[span];
        double width = tg_from(in, extent.first, tg_point_at(extent.end, 0)) * scale;
        double v = tg_from(in, extent.end, at) * scale;
        TG_FOR_POWERS (int k = power - 1; k >= 0; k--) {
            c *= width * tg_reciprocal(power - k);
            if (k < TG_ORDER(in) - 1 && k < power - 1)
                jet = (tg_jet){jet.value * v, jet.slope * v + jet.value,
                               jet.bend * v + 2 * jet.slope};
            if (k < TG_ORDER(in))
                jet.value += c * tg_inverse_factorial(k);
        }
    }
    return jet;
}

/* A column holds all the values, then all the slopes, then all the bends. */
TG_SHORT void tg_add_to_row(const tg_instance *in, double *restrict column, int j, tg_jet jet)
{
    column[j] += jet.value;
    column[TG_SIZE(in, ROWS) + 1 + j] += jet.slope;
    column[2 * (TG_SIZE(in, ROWS) + 1) + j] += jet.bend;
}

#endif
