/* What happens at the two ends: M, the redundant rows and each lambda or, where params decide
 * those, the leading terms that the solver compares. */
#ifndef EMIT_LIMITS_H
#define EMIT_LIMITS_H

#include "lower/lowered.h"

void print_limits(FILE *out, const lowered *l);

/* The members of tg_fixed_model that point to them. */
void print_limit_members(FILE *out, const lowered *l);

#endif
