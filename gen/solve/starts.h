/* Solutions at params spread round the defaults, for cold solves to start from. */
#ifndef SOLVE_STARTS_H
#define SOLVE_STARTS_H

#include "solve/solver.h"

typedef struct {
    tg_start *items; /* the first is the solution at the defaults, if there is one */
    float *places, *places_by_param;
    double *anchors, *slopes;
    tg_support *atoms;
    tg_binding *bindings;
    int count, place_count, atom_count, binding_count, slope_count;
} starts;

/* Solves at the defaults and beyond, with a bounded effort, and points the model at what it keeps.
 */
void starts_init(starts *s, lowered *l, const expr *const *defaults);
void starts_clear(starts *s);

#endif
