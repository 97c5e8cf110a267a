/* The parts of a certificate that both its writer and its reader know. */
#ifndef CHECK_CERTIFICATE_FORMAT_H
#define CHECK_CERTIFICATE_FORMAT_H

#include "check/columns.h"

#include <jansson.h>

int certificate_format(const problem *p);

const char *site_kind_name(site_kind kind);
const char *site_side_name(int side);

/* A constant as a string: exact, unless it holds a root that has no formula. */
json_t *constant_json(expr_pool *pool, const expr *value);

/* The dropped rows and, at each end, the dominant row and the lambdas. */
json_t *limits_json(subject *s);

#endif
