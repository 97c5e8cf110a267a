/* A model's numbers and spans in words, for comments, and by name, for code. */
#ifndef EMIT_PHRASES_H
#define EMIT_PHRASES_H

#include "emit/c_text.h"
#include "lower/lowered.h"

/* The caller frees each string. */
char *phrase_formula(const lowered *l, const expr *e); /* it may hold symbols */
char *phrase_function(const lowered *l, const expr *g,
                      int span); /* these two are in the user's x */
char *phrase_cut(const lowered *l, int cut);
char *phrase_number(const lowered *l, int name); /* NULL for the bound on an error */
char *phrase_span(const lowered *l, int span);
char *phrase_row(const lowered *l, int row_index); /* "H", or "G1" and so on */

/* The variable that holds a symbol other than a number, such as "width_2". */
char *symbol_variable(const placed_symbol *s);

c_literal number_name(int name); /* an index, TG_INPUT(i) or TG_NONE */
char *number_literal(tg_number n);

/* The constant that stands for an input's index, and their enum. */
char *input_name(const lowered *l, int name);
void print_input_names(FILE *out, const lowered *l);
char *number_reference(const lowered *l, int name); /* as number_name, but by that constant */

#endif
