/* The ends of a table: beside a singular point and far out, an asymptotic expansion takes over. */
#ifndef LOWER_TABLE_ENDS_H
#define LOWER_TABLE_ENDS_H

#include "algebra/expand.h"
#include "lower/builder.h"

/* Adds terms for f beside one end of [low, high], and returns the width that they cover. */
double add_singular_end(builder_state *b, const expr *f, zone interval, int side, double floor);

typedef struct {
    expander expander;
    asymptotic expansion; /* with the terms that the runtime cannot take moved into the rest */
    double from;          /* it holds from this x on */
    bool opaque;          /* it grows or lingers in a way that only an envelope can state */
    bool has_waves;       /* the rest holds oscillation that no table will outlast */
    place at;
} far_end;

bool far_end_init(far_end *e, builder_state *b, const expr *f);
void far_end_clear(far_end *e);

/* Whether the expansion is as accurate at x as a panel would be. */
bool far_end_suffices(const far_end *e, double x, double floor);

/* Gives the table the expansion as its envelope, where that can be written down. */
void add_envelope(builder_state *b, far_end *e, tg_table *table);

/* Adds the expansion's closed forms from x on. It must not be opaque. */
void add_far_end(builder_state *b, far_end *e, const expr *x);

#endif
