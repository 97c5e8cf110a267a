/* A lowered problem as commented C tables. */
#ifndef EMIT_MODEL_H
#define EMIT_MODEL_H

#include "lower/lowered.h"

/* The TG_FIXED_* macros, which come before the runtime's headers. */
void print_model_sizes(FILE *out, const lowered *l);

/* The definition of tg_fixed_model, and the tables that it points to. */
void print_model(FILE *out, const lowered *l);
void print_guide(FILE *out, const lowered *l);

#endif
