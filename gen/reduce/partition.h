/* The pieces of the tail on which every row of a concrete reduction is one smooth formula. */
#ifndef REDUCE_PARTITION_H
#define REDUCE_PARTITION_H

#include "reduce/confinement.h"

typedef struct {
    const expr *low, *high; /* the same for a point; high is NULL for the last piece */
    const expr **values;    /* g of each row, the objective last; constants at a point */
    bool is_point;          /* only where there is no shape */
    bool closed;            /* no tail may end here */
    int closed_by;          /* the row that closed it alone, by a bound of 0; else -1 */
} piece;

typedef struct {
    piece *pieces;
    int count;
    int rows;      /* that the pieces have values for */
    bool *forbids; /* by row: it is 0 wherever a tail may end, and closed the rest */
    int *pinned;   /* by row: the side whose bound the other rows hold it at, or 0 */
    confinement_list confinements; /* those that closed pieces, in order */
} partition;

void partition_init(partition *t, reduction *r);
void partition_clear(partition *t);

/* The pieces, before any row has closed one. */
void partition_cut(partition *t, reduction *r, bool with_objective);

/* Without a shape: makes a point inside a piece an open piece of its own. */
void partition_open_point(partition *t, reduction *r, const expr *x);

/* The index of the first piece with a width, which starts at the threshold. */
int partition_first(const partition *t);

/* The row of the density's k-th derivative is this times (u - t)^n/n!: (-1)^k in an upper tail, and
 * 1 in a lower one. */
int density_sign(const row *w);
int density_power(const reduction *r, const row *w);

#endif
