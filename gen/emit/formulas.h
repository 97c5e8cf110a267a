/* Formulas in the params as C functions over tg_number. They read a `const tg_fixed_values *v`,
 * which holds the params and the parts that several formulas share. */
#ifndef EMIT_FORMULAS_H
#define EMIT_FORMULAS_H

#include "lower/lowered.h"

typedef struct formula_part formula_part;

/* Set the first five members and zero the rest. */
typedef struct {
    const lowered *lowered;
    expr_pool *pool;      /* a failure is recorded here */
    char *const *members; /* the params' names in C */
    FILE *functions;      /* gets the definitions */
    FILE *statements;     /* gets those that fill v->shared; NULL if nothing is noted */
    formula_part *parts;  /* a hash table */
    size_t part_count, capacity;
    int shared_count;
} formula_set;

/* Notes a formula that is to come. A part that is noted twice is computed once. */
void formulas_note(formula_set *set, const expr *e);

/* A short C expression for e, which the caller frees. If e needs a function, it gets this name. */
char *formulas_value(formula_set *set, const expr *e, const char *function);

void formulas_clear(formula_set *set);

#endif
