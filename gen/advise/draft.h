/* The problem that `tailgen bound` writes from a sample and a quantity. */
#ifndef ADVISE_DRAFT_H
#define ADVISE_DRAFT_H

#include "calibrate/sample.h"

#define DRAFT_MARK "# Written by tailgen bound."

/* The user's own words, each within one line. All but the quantity may be NULL. */
typedef struct {
    const char *quantity, *threshold, *shape, *index, *confidence;
} draft_wishes;

typedef struct {
    char *text; /* it fails to parse only through those words */
    char *note; /* why it departs from the usual threshold or shape, or NULL */
} draft;

/* Fails only if the quantity is about the other tail than the sample faces. Clear the draft
 * whatever the outcome. */
bool draft_make(draft *d, const sample *s, draft_wishes wishes, failure *f);
void draft_clear(draft *d);

/* Where an index is assumed to start, in the user's x. The caller frees it. */
char *draft_index_start(const sample *s);

#endif
