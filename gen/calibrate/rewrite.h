/* Replacing stretches of a text. */
#ifndef CALIBRATE_REWRITE_H
#define CALIBRATE_REWRITE_H

#include "read/problem.h"

typedef struct {
    text_span span;
    char *text;
} rewrite_edit;

/* All zero has no edits. */
typedef struct {
    rewrite_edit *edits;
    int count;
} rewrite;

void rewrite_add(rewrite *r, text_span span, char *text); /* takes the text over */

/* Returns the new text and clears the edits. An edit that lies within another is dropped. */
char *rewrite_finish(rewrite *r, const char *text);

#endif
