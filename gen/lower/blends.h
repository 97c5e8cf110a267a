/* Takes multiples of the equality rows off the other polynomial rows, exactly, until each is as
 * nearly one polynomial of the basis as they allow. */
#ifndef LOWER_BLENDS_H
#define LOWER_BLENDS_H

#include "lower/basis.h"

/* Rewrites functions and bounds, if that pays, and notes in the basis what it did. The rows must be
 * split again. */
void blend_rows(reduction *r, row_basis *basis);

#endif
