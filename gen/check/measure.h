/* The other side: a mixture of extreme tails that meets every constraint.
 *
 * The given weights need only be close. They are corrected, in balls, to meet the equalities
 * exactly; every weight must then be positive and every inequality strict. That room is what lets
 * real tails stand in for the slack columns and one-sided limits, and meet the dropped rows. */
#ifndef CHECK_MEASURE_H
#define CHECK_MEASURE_H

#include "check/columns.h"

typedef struct {
    site *sites;
    int count;
} measure;

typedef enum { ROLE_NONE, ROLE_EQUALITY, ROLE_INEQUALITY } row_role;

/* By row; the caller frees it. ROLE_NONE is a row that is dropped, that is 0 wherever tails may
 * end, or that the equalities before it imply. */
row_role *measure_roles(subject *s);

/* `values` gets the rows under the corrected mixture, then the objective, then the probability
 * that escapes to infinity. */
bool measure_check(subject *s, const measure *m, arb_ptr values, failure *f);

#endif
