/* Under upper rows alone, a worst case may leave out mass that does not move the bound, and so lie
 * far below the data. This finds one that is as bad and keeps to lower rows too, for showing. */
#ifndef ADVISE_PLAUSIBLE_H
#define ADVISE_PLAUSIBLE_H

#include "calibrate/calibrate.h"
#include "solve/solution.h"

/* It must not move. */
typedef struct {
    band band; /* the calibration's, and as many lower rows as leave the bound where it is */
    problem problem;
    solution solution;
} plausible_case;

/* False if there is no need, or no such case. Clear it whatever the outcome. */
bool plausible_find(plausible_case *out, const solution *worst, const calibration *c,
                    const sample *s);
void plausible_clear(plausible_case *p);

#endif
