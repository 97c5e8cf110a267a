/* What the tests of emitted solvers share. Each test works in a scratch folder of its own. */
#ifndef TESTS_EMIT_SUPPORT_H
#define TESTS_EMIT_SUPPORT_H

#include "support.h"

#include <criterion/criterion.h>

#define CASES "'" SOURCE_DIR "/tests/cases'"
#define STRICT "-pedantic -Wall -Wextra -Werror"

/* Make, free of the flags of any build that runs the tests. */
#define MAKE "env -u MAKEFLAGS -u CC -u CFLAGS -u CPPFLAGS -u LDFLAGS make -s"
#define QUICK_MAKE MAKE " CFLAGS='-O0 " STRICT "'"

#define EMIT_SUITE(name) TestSuite(name, .init = playground_open, .fini = playground_close)
void playground_open(void);
void playground_close(void);
const char *playground(void);

/* Runs a command there, and requires this exit status. The result lasts until the next call. */
__attribute__((format(printf, 2, 3))) const shell_result *run_for(int status, const char *format,
                                                                  ...);

/* Writes the solver of tests/cases/KIND/NAME.tail into the folder NAME. */
void generate_case(const char *kind, const char *name);

/* Writes NAME.tail, and builds its solver in the folder NAME. */
void build_problem(const char *name, const char *text);

/* Compiles a C program with these arguments, and requires that it exit with 0. It may use
 * CHECK(condition), and IS_BOUND(bound, known) for an upper bound that is tight and safe. */
void run_program(const char *source, const char *arguments);

void expect_text(const char *text, const char *part);

/* Requires that the text start with a number that is a tight and safe upper bound. */
void expect_bound(const char *text, double known);

/* The same for the bound that a command prints with --json. */
void expect_answer(const char *command, double known);

/* Requires that JSON claim nothing false of an optimum, which is infinite if the problem is
 * unbounded and NaN if it is infeasible. The sense is -1 for a minimum. */
void expect_safe_answer(const char *json, int sense, double known, const char *what);

/* What follows the first `part` in the text. */
const char *text_after(const char *text, const char *part);

#endif
