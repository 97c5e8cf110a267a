/* The terms that may lead a row at one end, as formulas in the params. */
#ifndef LOWER_LEADS_H
#define LOWER_LEADS_H

#include "lower/builder.h"

/* As in a tg_lead. The growth and the value are those of a `trend` in reduce/limits.h, but an
 * exponential is measured from the threshold. */
typedef struct {
    growth growth;
    const expr *value, *swing;
    bool crests, is_last;
    int rank;
} lead;

typedef struct {
    lead *items; /* in no order; the caller frees them */
    int count;
} lead_list;

/* On the side that is faced, at TG_FAR_SIDE or TG_NEAR_SIDE. */
lead_list leads_of(builder_state *b, int row_index, tg_end end);

#endif
