/* inf and -inf, as the values of params. */
#ifndef READ_INFINITY_H
#define READ_INFINITY_H

#include "read/problem.h"

/* The finite values of a param that may be infinite are smaller than 10^this. A formula for run
 * time holds an infinite one at ten times that, and the solver takes a bound so large for none. */
enum { UNLIMITED_DIGITS = 306 };

/* Each is known by its address alone. To code that does not ask, it is a constant far past any
 * double, which orders and approximates as infinity does. */
const expr *infinity_of(int sign);
int infinity_sign(const expr *e);         /* 0 for anything else, and for NULL */
const char *infinity_text(const expr *e); /* "inf", "-inf" or NULL */

/* "inf" or "-inf" if that is what the text means, as R's "Inf" and Java's "-Infinity" do. */
const char *infinity_spelled(const char *text); /* else NULL */

/* Whether the range is written to include that infinity, as (0, inf] is. A param whose default is
 * finite but too large for that stays an ordinary one. */
bool range_includes_infinity(const param *declared, int sign);

#endif
