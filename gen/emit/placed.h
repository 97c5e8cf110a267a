/* The inputs that depend on where the cuts fall, as the statements of one C function. */
#ifndef EMIT_PLACED_H
#define EMIT_PLACED_H

#include "lower/lowered.h"

void print_placed_inputs(FILE *out, const lowered *l, expr_pool *pool);

#endif
