/* Rows that a mixture can leave no room in, since other rows already decide their value. */
#ifndef CHECK_DEPENDENT_H
#define CHECK_DEPENDENT_H

#include "check/columns.h"

/* `targets` has the value at which each row is held, or NULL. Marks each held row that is a
 * combination of held rows that are not marked, and whose bounds that combination meets. The
 * combination holds under these sites, and under all the real tails that stand in for a limit, meet
 * a dropped row or outgrow the rows. Only rational polynomials are compared. It fails only
 * for want of budget. */
bool find_dependent_rows(subject *s, const site *sites, int count, const expr *const *targets,
                         bool *dependent, failure *f);

#endif
