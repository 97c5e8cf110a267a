/* Random problems that aim at the weak places of the reduction: removable singularities, zeros at
 * algebraic cuts, tangencies, huge and nearly equal cuts, and params at special values. */
#ifndef TESTS_WEAK_FUNCTIONS_H
#define TESTS_WEAK_FUNCTIONS_H

#include <stdint.h>

enum { WEAK_POINTS = 6 };

/* The tail has mass 1 and ends at the last point, so without a shape the optimum is the extreme of
 * the objective there. The params are p and q, and their defaults are the values to test. */
typedef struct {
    char *text;
    char *points[WEAK_POINTS]; /* constants at which something may happen; the threshold first */
} weak_problem;

void weak_problem_init(weak_problem *w, uint64_t seed);
void weak_problem_clear(weak_problem *w);

#endif
