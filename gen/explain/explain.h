/* `tailgen explain`: the reduction and its limits, as formulas to check against the paper. */
#ifndef EXPLAIN_EXPLAIN_H
#define EXPLAIN_EXPLAIN_H

#include "read/problem.h"

/* The formulas keep the params symbolic. The limits hold at `settings`, which may be NULL, or have
 * NULL entries, for the defaults. Prints nothing on a failure, whose place is in the problem. */
bool explain_print(FILE *out, const problem *p, const expr *const *settings, bool as_json,
                   failure *f);

#endif
