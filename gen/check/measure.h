/* The other side: a mixture of extreme tails that meets every constraint.
 *
 * The given weights need only be close. They are corrected, in balls, to meet the equalities
 * exactly; every weight must then be positive and every inequality strict, or else held at its
 * bound as an equality. That room is what lets
 * real tails stand in for the slack columns and one-sided limits, and meet the dropped rows. */
#ifndef CHECK_MEASURE_H
#define CHECK_MEASURE_H

#include "check/columns.h"

typedef struct {
    site *sites;
    int count;
} measure;

/* What follows the rows among the values of a mixture. */
enum {
    MEASURE_OBJECTIVE,
    MEASURE_ESCAPING, /* the probability that escapes past the cut of VaR and ES */
    MEASURE_AT_CUT,   /* that of the point masses below the subject's cut by a hair at most */
    MEASURE_EXTRAS
};

bool measure_check(subject *s, const measure *m, arb_ptr values, failure *f);

const expr *measure_hair(subject *s, const measure *m);

#endif
