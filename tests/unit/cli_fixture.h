/* A scratch folder with a few problems in it, for tests of the command line. */
#ifndef TESTS_CLI_FIXTURE_H
#define TESTS_CLI_FIXTURE_H

#include "support.h"

#include <jansson.h>

/* It holds the examples, and markov.tail, whose bound is min(1, mean/c). */
char *cli_folder(void);

/* Runs a shell command in which `tailgen` is the program. Each stream must contain its text; ""
 * asks for an empty one, and NULL for any. */
void cli_expect(const char *folder, const char *command, int status, const char *out,
                const char *err);

/* The JSON lines that the command prints, as an array that the caller releases. */
json_t *cli_json_lines(const char *folder, const char *command, int status);

double cli_number(const json_t *object, const char *key); /* asserts that it is one */

#endif
