/* The stored solutions from which a cold solve starts, as C tables. */
#ifndef EMIT_STARTS_H
#define EMIT_STARTS_H

#include "search/tg_guide.h"

#include <stdio.h>

void print_starts(FILE *out, const tg_guide *guide);

/* The members of tg_fixed_model that point to them. */
void print_shapes(FILE *out, const tg_guide *guide); /* of the commonest starts */
void print_start_members(FILE *out, const tg_guide *guide);

#endif
