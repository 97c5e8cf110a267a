/* The rows under extreme tails of any length, for a search that asks for one tail after another.
 * With a shape, each row is walked once, only as far as is asked, and its segments are kept. */
#ifndef PROVE_CURVES_H
#define PROVE_CURVES_H

#include "check/reduced_problem.h"

typedef struct row_curve row_curve;

typedef struct {
    subject *subject;
    int level;
    slong prec, accuracy;
    double finest;   /* how near to a singular point a length may be asked for */
    int patience;    /* segments that a row may have */
    arb_ptr starts;  /* the length at which each piece starts */
    row_curve *rows; /* by side, then row */
} curves;

void curves_init(curves *c, subject *s, int level, slong prec, double finest);
void curves_clear(curves *c);

/* The rows and then the objective, as midpoints, for a length in that piece or at one of its ends.
 * False if some row has no usable value there. */
bool curves_at(curves *c, arb_ptr column, int piece_index, const arb_t length);

#endif
