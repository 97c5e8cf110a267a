/* An explanation, for a person. */
#ifndef EXPLAIN_TEXT_H
#define EXPLAIN_TEXT_H

#include <jansson.h>
#include <stdio.h>

void explain_text(FILE *out, const json_t *explanation);

#endif
