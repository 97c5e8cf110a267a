/* The holes of NAME.py and NAME.R, which call the shared library. */
#ifndef EMIT_BINDINGS_H
#define EMIT_BINDINGS_H

#include "emit/template.h"
#include "lower/lowered.h"

/* Call it last: the name of the function that they call holds a hash of all the holes so far, so
 * that a library built from other sources lacks it. */
void fill_bindings(fillings *holes, const lowered *l, expr_pool *pool);

#endif
