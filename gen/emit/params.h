/* The params of an emitted solver: their members, defaults and checks, and the model's inputs. */
#ifndef EMIT_PARAMS_H
#define EMIT_PARAMS_H

#include "emit/template.h"
#include "lower/lowered.h"

/* Fills the holes that depend on the params. A failure is recorded in the pool. */
void fill_params(fillings *holes, const lowered *l, expr_pool *pool);

char *param_declaration(const lowered *l, int index); /* "limit = 150 in (0, inf)"; free it */
double param_default(expr_pool *pool, const param *declared); /* the nearest double */

#endif
