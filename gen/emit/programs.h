/* The programs of a model, and the searches that run them. */
#ifndef EMIT_PROGRAMS_H
#define EMIT_PROGRAMS_H

#include "emit/c_text.h"
#include "lower/lowered.h"

/* Each of these prints one item of a table. */
void print_step(FILE *out, const lowered *l, int i);
void print_search(FILE *out, const lowered *l, int i);

/* The statements for the searches that need no more than the first `ready` inputs. */
void print_search_calls(FILE *out, const lowered *l, int ready);

#endif
