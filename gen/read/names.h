/* Names that are safe in emitted C. */
#ifndef READ_NAMES_H
#define READ_NAMES_H

#include <stdbool.h>

/* A keyword of C or C++, a macro that the compiler or libc may define, or a name of the form
 * that C keeps for them (__x, _X). */
bool name_is_reserved_in_c(const char *name);

/* Any text as a name for a solver's symbols, header and program. The caller frees it. */
char *name_for_solver(const char *text, int length);

/* The same from the stem of a path. */
char *name_from_path(const char *path);

#endif
