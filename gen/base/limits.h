/* The documented limits on input. docs/language.md lists them. */
#ifndef BASE_LIMITS_H
#define BASE_LIMITS_H

enum {
    LIMIT_FILE_BYTES = 4 << 20,
    LIMIT_ORDER = 12,
    LIMIT_DEGREE = 40,
    LIMIT_LOG_POWER = 12, /* in a closed form; higher ones are tabulated */
    LIMIT_CONSTRAINTS = 128,
    LIMIT_PARAMS = 512,
    LIMIT_NAME_LENGTH = 100,
    LIMIT_NESTING = 256,
    LIMIT_NUMBER_BITS = 1 << 16,
    LIMIT_EXPR_NODES = 1 << 21, /* with every const written out */
    LIMIT_EXPR_DEPTH = 2000,
    LIMIT_EXPANDED_TERMS = 20000,
    LIMIT_PIECES = 1024, /* of one function */
};

#endif
