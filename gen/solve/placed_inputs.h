/* The inputs that depend on where the cuts fall, worked out as emitted code does it. */
#ifndef SOLVE_PLACED_INPUTS_H
#define SOLVE_PLACED_INPUTS_H

#include "lower/formula_step.h"

typedef struct instruction instruction;

typedef struct {
    instruction *instructions;
    int count;
    tg_number *results; /* one for each instruction */
} placing;

placing *placing_new(const lowered *l);
void placing_free(placing *p);

#endif
