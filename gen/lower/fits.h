/* The cells that the runtime must tabulate itself, since params reshape them. */
#ifndef LOWER_FITS_H
#define LOWER_FITS_H

#include "lower/leads.h"

/* Two copies of a cell, of which at most one is enabled at any params. */
typedef struct {
    cell fitted;
    cell direct; /* for terms, kernels and stored tables */
} cell_parts;

cell_parts part_for_fitting(builder_state *b, const cell *c);

void add_fitted_table(builder_state *b, const cell *c);

/* Appends a lead for each fitted table of the row. The runtime gives them their numbers. */
void add_fitted_leads(builder_state *b, int row_index, tg_end end, lead_list *leads);

/* False unless the growth is that of such a lead. */
bool fitted_growth(const builder_state *b, const growth *g, tg_growth_term *term);

#endif
