/* Rows that confine the mass. If a weighted sum of rows is never negative, and their bounds hold
 * its mean down to 0, then no mass lies where it is positive, and each of those rows is at its
 * bound. No finite multipliers could say that of the limits at an end or at a cut. */
#ifndef REDUCE_CONFINEMENT_H
#define REDUCE_CONFINEMENT_H

#include "reduce/reduction.h"

typedef struct {
    int row;
    int side; /* 1 for the row's upper bound, -1 for its lower one; the weight has that sign or is 0
               */
    const expr *weight;
} row_share;

typedef struct {
    row_share *shares;
    int count;
    bool is_plain; /* one row with a bound of 0, and polynomials whose coefficients keep one sign */
} confinement;

typedef struct {
    confinement *items;
    int count;
} confinement_list;

const expr *row_bound(const row *w, int side); /* NULL where open */

/* The most that the bounds let the mean of the sum be; NULL if one of them is open. */
const expr *confinement_bound(reduction *r, const confinement *c);

void confinement_append(confinement_list *list, const row_share *shares, int count); /* a copy */
void confinement_list_clear(confinement_list *list);

#endif
