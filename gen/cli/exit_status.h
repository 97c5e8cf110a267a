/* How a command ends: its exit status, and its errors. */
#ifndef CLI_EXIT_STATUS_H
#define CLI_EXIT_STATUS_H

#include "base/failure.h"
#include "tg_api.h"

typedef enum { EXIT_DONE, EXIT_NEGATIVE, EXIT_BAD_INPUT, EXIT_UNDECIDED } exit_status;

exit_status exit_for(tg_status status);

/* Bad input outweighs an undecided answer, and that a negative one. */
exit_status exit_worse(exit_status a, exit_status b);

/* Prints the failure to standard error, and returns false. `path` is NULL if no file is to blame,
 * and `text` is that file's, or NULL. */
bool complain(const failure *f, const char *path, const char *text);

const char *shown_path(const char *path); /* "-" is "<stdin>" */

#endif
