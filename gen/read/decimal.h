/* Decimal literals as exact rationals. */
#ifndef READ_DECIMAL_H
#define READ_DECIMAL_H

#include "read/lexer.h"

/* The value of a TOKEN_NUMBER. One that is too large fails in the pool, before it is computed. */
const expr *decimal_value(expr_pool *pool, token number);

#endif
