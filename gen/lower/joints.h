/* A polynomial that swings over the mass has large coefficients, which cancel, about any one point.
 * So it is written afresh about each of a few joints. These are cuts at which nothing changes. */
#ifndef LOWER_JOINTS_H
#define LOWER_JOINTS_H

#include "lower/orthogonal.h"

enum { MOST_JOINTS = 16 };

typedef struct {
    const expr *items[MOST_JOINTS]; /* short binary fractions, rising in their side's x */
    int count;
} joint_list;

/* Whether plain powers of the distance from x would lose too many digits somewhere in the mass. */
bool powers_cancel_about(const recurrence *p, double x);

/* As few as will do, on the side that is faced, for the rows that the recurrence gives. */
joint_list choose_joints(reduction *r, const recurrence *p);

#endif
