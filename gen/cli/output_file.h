/* Files that a command writes. Both functions print their own errors. */
#ifndef CLI_OUTPUT_FILE_H
#define CLI_OUTPUT_FILE_H

#include "cli/request.h"

/* Before the work: whether `path`, unless NULL, is writable, and neither an input nor foreign. */
bool output_file_check(const request *r, const char *path, const char *mark);

/* Frees the text. */
bool output_file_write(const char *path, char *text, const char *mark);

#endif
