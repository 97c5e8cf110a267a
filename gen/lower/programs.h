/* Smooth functions of x and the params as programs, which the runtime can enclose anywhere. */
#ifndef LOWER_PROGRAMS_H
#define LOWER_PROGRAMS_H

#include "lower/builder.h"

tg_program add_program(builder_state *b, const expr *e);

/* Adds the reduction's searches. This goes first, so that no input comes before what it needs. */
void add_searches(builder_state *b);

#endif
