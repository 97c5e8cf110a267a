/* Functions with no closed form become many polynomial terms, each with a proved error. Their
 * repeated integrals are then exact, and the runtime needs no further kind of term. */
#ifndef LOWER_TABULATE_H
#define LOWER_TABULATE_H

#include "lower/builder.h"

/* Adds terms for f, which has no params, on the builder's cell. */
void tabulate(builder_state *b, const expr *f);

#endif
