/* Writing a file whole or not at all. */
#ifndef BASE_OUTPUT_H
#define BASE_OUTPUT_H

#include "base/failure.h"

/* Whether `path` is free to write: absent, empty, or with `mark` in its first lines. The mark is
 * how tailgen knows its own files, so that a slip on the command line harms nobody's data. */
bool output_may_write(const char *path, const char *mark, failure *f);

/* Writes beside `path` and renames, so a failure leaves any old file as it was. A signal waits
 * until that draft is gone. */
bool output_write(const char *path, const char *text, const char *mark, failure *f);

#endif
