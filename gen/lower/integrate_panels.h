/* From the panels of a function to the table of its D-fold integral. */
#ifndef LOWER_INTEGRATE_PANELS_H
#define LOWER_INTEGRATE_PANELS_H

#include "lower/builder.h"
#include "lower/panel.h"

typedef struct {
    const expr *function;
    const expr *origin; /* the x from which the panels' ends are measured */
    const panel *panels;
    int count;
} fitted_table;

/* Adds the table on a part of the builder's cell. The result lasts until the next one is added; it
 * is NULL if that part is certain to be empty. */
tg_table *add_table(builder_state *b, const fitted_table *fitted, zone within);

#endif
