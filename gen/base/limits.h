/* The documented limits on input. docs/language.md lists them. */
#ifndef BASE_LIMITS_H
#define BASE_LIMITS_H

enum {
    LIMIT_FILE_BYTES = 4 << 20,
    LIMIT_ORDER = 12,
    LIMIT_DEGREE = 40,
    LIMIT_LOG_POWER = 12, /* in a closed form; higher ones are tabulated */
    LIMIT_CONSTRAINTS = 512,
    LIMIT_PARAMS = 512,
    LIMIT_NAME_LENGTH = 100,
    LIMIT_NESTING = 256,
    LIMIT_NUMBER_BITS = 1 << 16,
    LIMIT_EXPR_NODES = 1 << 21, /* with every const written out */
    LIMIT_EXPR_DEPTH = 2000,
    LIMIT_EXPANDED_TERMS = 20000,
    LIMIT_TERM_PRODUCTS = 2000000,      /* in multiplying out one product */
    LIMIT_FUNCTIONS = 1200,             /* different calls, powers and params in one expression */
    LIMIT_POOL_NODES = 1 << 22,         /* made in reducing one problem */
    LIMIT_GROWING_TERMS = 4,            /* in one exponent */
    LIMIT_EXPANSION_STEPS = 400000,     /* to expand one function at one point */
    LIMIT_SIGN_BITS = 4096,             /* to tell two constants apart */
    LIMIT_ALGEBRAIC_BITS = 1 << 15,     /* to prove two algebraic numbers equal */
    LIMIT_CROSSINGS = 12,               /* of a kink that an emitted solver must search for */
    LIMIT_PROGRAM_STEPS = 400,          /* of a function that an emitted solver must tabulate */
    LIMIT_PIECES = 1024,                /* of one function */
    LIMIT_PARAM_CUTS = 8,               /* on one side of a term, where params decide which binds */
    LIMIT_ROOT_COEFFICIENT_BITS = 2048, /* of a polynomial above degree 2 whose zeros are kinks */
    LIMIT_ROOT_WORK = 20000000,         /* additions of words, to part the zeros of a polynomial */
    LIMIT_ROOT_INTERVALS = 40000,       /* to part the zeros of any other function */
    LIMIT_FLAT_ZEROS = 32,              /* of such a function, where its slope is 0 too */
};

#endif
