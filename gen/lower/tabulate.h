/* A function with no closed form becomes a table of polynomial panels, each with a proved error.
 * Beside a singular point and far out, closed forms from its expansion take over. */
#ifndef LOWER_TABULATE_H
#define LOWER_TABULATE_H

#include "lower/builder.h"

/* Adds f, which has no params, on the builder's cell. */
void tabulate(builder_state *b, const expr *f);

#endif
