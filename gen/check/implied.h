/* Rows that no mixture can leave room in, since the equalities already decide their value. */
#ifndef CHECK_IMPLIED_H
#define CHECK_IMPLIED_H

#include "check/reduced_problem.h"

/* Marks each row that, wherever tails may end, is a combination of equalities that are not marked,
 * and whose bounds that combination meets. Only rational polynomials are compared. */
void find_implied_rows(subject *s, const bool *is_equality, bool *implied);

#endif
