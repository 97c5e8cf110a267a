/* Embedded text with holes, each written @key@. */
#ifndef EMIT_TEMPLATE_H
#define EMIT_TEMPLATE_H

#include "base/memory.h"

#include <stdint.h>

typedef struct {
    const char *key;
    char *text;
} filling;

/* All zero is an empty set. */
typedef struct {
    filling *items;
    int count;
    builder open;
} fillings;

/* Starts the text of one hole, and ends that of the one before. */
FILE *fillings_add(fillings *set, const char *key);
void fillings_clear(fillings *set);
const char *fillings_text(fillings *set, const char *key); /* ends the last hole too */

const char *embedded_text(const char *name);

/* The embedded file of that name with its holes filled, which the caller frees. What fills a hole
 * is never searched for more. A hole alone on its line takes whole lines, or none. */
char *template_fill(const char *name, fillings *set);

/* Changes with any hole, template or file of the runtime. */
uint64_t template_hash(fillings *set);

#endif
