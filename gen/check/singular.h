/* The zones of a walk that lie beside a point where its function is not smooth. */
#ifndef CHECK_SINGULAR_H
#define CHECK_SINGULAR_H

#include "check/walk.h"

enum { SINGULAR_BITS = 900 }; /* no zone is narrower than 2^-SINGULAR_BITS or so */

/* As walk_start. */
bool singular_cross_start(walk *w, const expr *before, bool nonnegative, failure *f);

/* Sets the walk's `stop` and `end_value`. */
bool singular_plan_end(walk *w, failure *f);

#endif
