/* Telling the user which functions forbid an atom at the threshold, by having no value there. */
#ifndef CLI_THRESHOLD_NOTE_H
#define CLI_THRESHOLD_NOTE_H

#include "reduce/reduction.h"

/* The first row from index `from` on that forbids it, the objective being the last; else -1. The
 * reduction must be concrete. */
int threshold_next_row(const reduction *r, int from);

const char *threshold_row_label(const reduction *r, int j); /* no label can be the objective's */

/* A sentence without its full stop. The caller frees it. */
char *threshold_note(const reduction *r, int j);

#endif
