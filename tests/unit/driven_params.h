/* Random params for the problems of tests/driven, from their lines "# vary NAME=LO:HI EDGE ...".
 * LO:HI holds the realistic values. Each EDGE is a formula in the params, without spaces, at which
 * this param ties with something. */
#ifndef TESTS_DRIVEN_PARAMS_H
#define TESTS_DRIVEN_PARAMS_H

#include "calibrate/random.h"
#include "read/problem.h"

enum { MOST_DRIVEN_PARAMS = 8 };

typedef struct {
    double values[MOST_DRIVEN_PARAMS];
    bool is_edge;
} param_draw;

param_draw params_draw(const problem *p, random_source *random, bool is_edge);

/* As the emitted program takes them. The caller frees the text. */
char *params_text(const problem *p, const param_draw *draw);

#endif
