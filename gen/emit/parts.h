/* Which files of the runtime a solver needs. */
#ifndef EMIT_PARTS_H
#define EMIT_PARTS_H

#include "certify/tg_instance.h"

#include <stdbool.h>

/* The arithmetic that the formulas in the params call for. Each includes those before it. */
typedef enum {
    NEEDS_COMPARISONS,
    NEEDS_SUMS,
    NEEDS_OPERATIONS,
    NEEDS_INDICATORS,
    NEEDS_ELEMENTARY
} arithmetic;

arithmetic arithmetic_in(const char *code);
const char *arithmetic_header(arithmetic needed);

/* `file` starts with "runtime/". */
bool model_needs(const tg_model *m, arithmetic needed, const char *file);

#endif
