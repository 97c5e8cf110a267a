/* What the commands say on standard error. */
#ifndef CLI_MESSAGES_H
#define CLI_MESSAGES_H

#include "base/failure.h"

/* Prints the failure, and returns false. `path` is NULL if no file is to blame, and `text` is that
 * file's, or NULL. */
bool complain(const failure *f, const char *path, const char *text);

const char *shown_path(const char *path); /* "-" is "<stdin>" */

#endif
