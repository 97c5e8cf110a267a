/* Exponentials that cancel as a param in their rate nears 0, as sinh(k x) and 1 - exp(-k x) do.
 * Where rate * x is small they become one Taylor polynomial, in which the cancelling is exact. */
#ifndef LOWER_SMALL_RATE_H
#define LOWER_SMALL_RATE_H

#include "lower/builder.h"

/* If the forms need it, adds that polynomial for all but the powers among them, and returns the x
 * at which it ends and their closed forms must take over. Otherwise returns NULL. */
const expr *add_small_rate_zone(builder_state *b, const form_list *forms);

#endif
