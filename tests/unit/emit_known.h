/* C programs that drive the solver of a case through the params of its lines "# expect". */
#ifndef TESTS_EMIT_KNOWN_H
#define TESTS_EMIT_KNOWN_H

#include "emit_support.h"

/* Writes the solver `problem` of tests/cases/NAME.tail, and a header known.h that gives:
 *
 *   SENSE, RUNS      1 or -1; and the count of runs
 *   runs[i]          its `settings`, and its `optimum`, which is NaN if it is infeasible
 *   params_of(i)     the params of a run
 *   is_safe(i, b)    whether b bounds its optimum
 *   is_right(i, &r)  whether a result has the status that is due, and a gap that reaches the
 * optimum is_same(&r, &s)  whether two results agree to the bit EXPECT(c, ...)   prints a complaint
 * if c fails; `complaints` counts those */
void generate_known(const char *name);

/* Compiles a program after known.h, and runs it. Expects that it print no complaint, and returns
 * its standard error. It may include problem/problem.c, or else `arguments` must give that. */
const char *run_on_known(const char *name, const char *source, const char *arguments);

#endif
