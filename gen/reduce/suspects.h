/* Sums of rows that may confine the mass. They are guesses: closing.c proves each before use. */
#ifndef REDUCE_SUSPECTS_H
#define REDUCE_SUSPECTS_H

#include "reduce/partition.h"

confinement_list suspect_sums(const partition *t, reduction *r);

/* For the rows that are probabilities of intervals. The first adds a sum for each stretch that they
 * seem to leave no mass for. The second adds the one that leaves least for the last stretch. */
void suspect_empty_stretches(const partition *t, reduction *r, confinement_list *out);
void suspect_last_stretch(const partition *t, reduction *r, confinement_list *out);

/* For the rows that are linear on each piece: adds a sum that closes something, if it finds one. */
void suspect_linear_rows(const partition *t, reduction *r, confinement_list *out);

#endif
