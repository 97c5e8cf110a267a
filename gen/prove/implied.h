/* Rows that no mixture can leave room in, since the equalities already decide their value. */
#ifndef PROVE_IMPLIED_H
#define PROVE_IMPLIED_H

#include "prove/subject.h"

/* Marks each row that, wherever tails may end, is a combination of equalities that are not marked,
 * and whose bounds that combination meets. Only rational polynomials are compared. */
void find_implied_rows(subject *s, const bool *is_equality, bool *implied);

#endif
