/* The outermost operation of a formula in the params, as a function of the runtime. Emitted code
 * names that function, and `solve` calls it. */
#ifndef LOWER_FORMULA_STEP_H
#define LOWER_FORMULA_STEP_H

#include "lower/lowered.h"

typedef struct {
    const char *name;
    tg_number (*unary)(tg_number); /* one of these two is set */
    tg_number (*binary)(tg_number, tg_number);
} operation;

typedef struct {
    operation operation;
    const expr *first, *second;
} formula_step;

/* A formula in symbols gives a coefficient, for which one double is enough. Fails in the pool if
 * the runtime has no such function. */
formula_step formula_step_of(expr_pool *pool, const expr *e, bool is_placed);

/* The symbol that e is, or NULL. An indicator that is a symbol already counts as that symbol. */
const placed_symbol *formula_symbol(const lowered *l, const expr *e);

#endif
