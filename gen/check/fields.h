/* Reading JSON that anyone may have written. Each function fails with the field's name. */
#ifndef CHECK_FIELDS_H
#define CHECK_FIELDS_H

#include "algebra/expr.h"

#include <jansson.h>

/* The whole document, which must be an object; the caller releases it. */
json_t *fields_load(const char *bytes, size_t length, size_t flags, failure *f);

/* NULL unless the member is there and has that type. */
json_t *field(const json_t *object, const char *key, json_type type, failure *f);

/* A string that holds a constant; with `rational`, nothing but a fraction or a decimal. */
const expr *field_constant(expr_pool *pool, const json_t *object, const char *key, bool rational,
                           failure *f);

/* NULL unless the member is "inf" or "-inf". */
const expr *field_infinity(const json_t *object, const char *key);

#endif
