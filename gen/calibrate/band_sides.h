/* Which rows a band needs. Any answer is valid as long as the data have no say in
 * it, so these look only at the problem as written, with its params at their defaults. */
#ifndef CALIBRATE_BAND_SIDES_H
#define CALIBRATE_BAND_SIDES_H

#include "read/problem.h"

bool band_needs_lower_rows(const problem *p);
bool band_needs_both_tails(const problem *p); /* which only a support has */

#endif
