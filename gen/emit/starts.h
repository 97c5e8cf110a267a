/* The stored solutions from which a cold solve starts, as C tables. */
#ifndef EMIT_STARTS_H
#define EMIT_STARTS_H

#include "tg_model.h"

#include <stdio.h>

void print_starts(FILE *out, const tg_model *m);

/* The members of tg_fixed_model that point to them. */
void print_shapes(FILE *out, const tg_model *m); /* of the commonest starts */
void print_start_members(FILE *out, const tg_model *m);

#endif
