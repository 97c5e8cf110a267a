/* What the commands say on standard error. */
#ifndef CLI_MESSAGES_H
#define CLI_MESSAGES_H

#include "base/failure.h"

/* Prints the failure, and returns false. `path` is NULL if no file is to blame, and `text` is that
 * file's, or NULL. */
bool complain(const failure *f, const char *path, const char *text);

/* Warns of whatever may be misread in a number, which stands in `source`, such as c=-2^2. */
void warn_of_number(const char *path, const char *source, const char *number);

const char *shown_path(const char *path); /* "-" is "<stdin>" */

#endif
