/* H and each G_j as formulas in u = x - a. */
#ifndef EXPLAIN_FORMULA_H
#define EXPLAIN_FORMULA_H

#include "explain/notation.h"

/* Sets "threshold", "direction", "variable", "cuts" and "rows", with H first, and adds to "notes".
 * With two sides each row also has "lower", and with a mode "mode". */
void explain_formulas(json_t *explanation, const reduction *r);

#endif
