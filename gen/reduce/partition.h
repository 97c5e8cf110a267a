/* The pieces of the tail on which every row of a concrete reduction is one smooth formula. Those
 * of each side stand together, from the threshold outward, and are in that side's x. */
#ifndef REDUCE_PARTITION_H
#define REDUCE_PARTITION_H

#include "reduce/confinement.h"

typedef struct {
    const expr *low, *high; /* the same for a point; high is NULL for the last piece */
    const expr **values;    /* g of each row, the objective last; constants at a point */
    bool is_point;          /* where there is no shape, and for a mode */
    bool is_outside;        /* the support, so that its values mean nothing */
    int side;
    bool closed;   /* no tail may end here */
    int closed_by; /* the row that closed it alone, by a bound of 0; else -1 */
} row_piece;

typedef struct {
    row_piece *pieces;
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
void partition_open_point(partition *t, reduction *r, int side, const expr *x);

/* The index of a side's first piece, or for one more side the count of all. */
int partition_start(const partition *t, int side);

/* That of its first piece with a width, which starts at the threshold, and of its last. */
int partition_first(const partition *t, int side);
int partition_last(const partition *t, int side);

/* That of the i-th piece in the order of the first side's x. */
int partition_in_order(const partition *t, int i);

/* Row j on the piece's side, and the distance from the threshold to an x of that side. */
const row *piece_row(const reduction *r, const row_piece *p, int j);
const expr *piece_length(reduction *r, const row_piece *p, const expr *x);
double piece_users_x(const reduction *r, const row_piece *p, double x);

/* The row of the density's k-th derivative is this times (u - t)^n/n!: (-1)^k in an upper tail, and
 * 1 in a lower one. */
int density_sign(const row *w);
int density_power(const reduction *r, const row *w);

#endif
