/* H and each G_j as C functions, under the formulas that `explain` prints. */
#ifndef EMIT_ROWS_H
#define EMIT_ROWS_H

#include "lower/lowered.h"

/* Past a size, the rows stay in the model's tables, and only the formulas are printed. */
bool rows_are_code(const lowered *l);

void print_rows(FILE *out, const lowered *l);

/* Whether it pays to write the certifier's work on each term out in place. */
bool rows_are_few(const lowered *l);

#endif
