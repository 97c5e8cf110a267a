/* The inputs that depend on where the cuts fall, worked out as emitted code does it. */
#ifndef SOLVE_PLACED_INPUTS_H
#define SOLVE_PLACED_INPUTS_H

#include "lower/formula_step.h"
#include "tg_workspace.h"

typedef struct instruction instruction;

typedef struct {
    instruction *instructions;
    int count;
    tg_number *results; /* one for each instruction */
} placing;

placing *placing_new(const lowered *l);
void placing_free(placing *p);

/* For tg_workspace.place_inputs, with a placing as the formulas. */
void placing_run(tg_workspace *w, const void *formulas);

#endif
