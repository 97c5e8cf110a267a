/* What reduction.c and sides.c share. */
#ifndef REDUCE_SIDES_H
#define REDUCE_SIDES_H

#include "algebra/sign.h"
#include "reduce/reduction.h"

/* A value of the user's x, on the side that is faced. */
const expr *facing(reduction *r, const expr *x);

/* What params leave open is tested once they have values. */
signum order_for_now(reduction *r, const expr *a, const expr *b);

/* Makes the side that is faced the first, with no cells yet. */
void start_first_side(reduction *r, int direction);

/* Gives a row its cells or its point on the side that is faced. */
void split_row(reduction *r, row *w);

/* Once the first side has all its rows. */
void finish_sides(reduction *r);

void sides_clear(reduction *r);

#endif
