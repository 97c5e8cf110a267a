/* Closes the pieces that the rows leave no mass for. */
#ifndef REDUCE_CLOSING_H
#define REDUCE_CLOSING_H

#include "reduce/partition.h"

typedef enum {
    SUM_UNKNOWN, /* it may be negative */
    SUM_ZERO,
    SUM_POSITIVE /* but for single points */
} sum_kind;

/* The sum on one piece. */
const expr *sum_on_piece(reduction *r, const confinement *c, const row_piece *p);

/* By piece, for the caller to free; NULL unless the sum is certain never to be negative on an open
 * one. Without a shape, `zeros` gets, by side, the points inside pieces at which a positive sum
 * vanishes. */
sum_kind *sum_kinds(const partition *t, reduction *r, const confinement *c, expr_list *zeros);

/* By the plain confinements alone, or by all that can be found. */
void close_plainly(partition *t, reduction *r);
void close_confined(partition *t, reduction *r);

#endif
