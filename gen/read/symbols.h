/* The params and consts of a file, gathered first so that any line may use any of them. */
#ifndef READ_SYMBOLS_H
#define READ_SYMBOLS_H

#include "algebra/expr.h"
#include "read/lexer.h"

typedef struct {
    token name;
    lexer definition;  /* just after the name */
    int param;         /* its index, or -1 for a const */
    const expr *value; /* of a const, once it is read */
    bool in_progress;  /* waiting for the consts that it uses */
    bool uses_quantile;
} symbol;

typedef struct {
    symbol *items; /* by name, then by position */
    int count;
    /* By param, what its range plainly says: 1 if it is positive and else 0, and whether it is
     * closed at an infinity. */
    int *signs;
    bool *may_be_infinite;
    int param_count;
} symbol_table;

/* Notes every line that starts like a declaration. Faults are left for the parser to meet. */
void symbols_gather(symbol_table *table, const char *text);
void symbols_clear(symbol_table *table);

/* The first declaration of a name, or NULL. */
symbol *symbols_find(const symbol_table *table, token name);

/* Whether a formula without x is certain to be defined and finite at all params. */
bool symbols_keep_finite(const symbol_table *table, const expr *e);

/* Whether a name already has a value, so that no declaration may take it. */
bool symbols_is_reserved(token name);

#endif
