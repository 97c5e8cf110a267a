/* What the polynomial rows tell of the tail's moments, where there is no shape. */
#ifndef LOWER_MOMENTS_H
#define LOWER_MOMENTS_H

#include "algebra/simplify.h"
#include "reduce/reduction.h"

/* Writes row j in x - centre. False unless it is one polynomial, with bounds that stay finite. */
bool read_polynomial_row(reduction *r, int j, const expr *centre, polynomial *g);

/* Whether that row is an equality, and so gives the mean of its highest power from lower ones. */
bool fixes_its_power(const row *w, const polynomial *g);

typedef struct {
    const expr *mean, *variance; /* of the tail alone, roughly; NULL where the rows do not tell */
} first_moments;

first_moments read_first_moments(reduction *r);

typedef struct {
    const expr *items[LIMIT_DEGREE + 1]; /* E[x^k], from k = 0, as rationals that may be rounded */
    int count;
} moment_run;

/* The moments that equalities without params fix, up to the first that they do not. */
moment_run read_moment_run(reduction *r);

#endif
