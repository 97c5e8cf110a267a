/* What the tests share: running commands, scratch files, and problems with known answers. */
#ifndef TESTS_SUPPORT_H
#define TESTS_SUPPORT_H

#include <stdbool.h>

/* The program, quoted for the shell. */
#define TAILGEN "'" BUILD_DIR "/tailgen'"

/* Debian installs pandas for its own Python, which need not be the first on the path. */
#define PYTHON_WITH_PANDAS                                                                         \
    "$(python3 -c 'import pandas' 2>/dev/null && echo python3 || echo /usr/bin/python3)"
#define RSCRIPT "Rscript --vanilla"

typedef struct {
    int status; /* the exit status, or 128 plus the signal */
    char *out, *err;
} shell_result;

/* Runs a command with sh in `folder`, with nothing on its standard input. */
__attribute__((format(printf, 2, 3))) shell_result shell_run(const char *folder, const char *format,
                                                             ...);
void shell_clear(shell_result *r);

/* The number in an environment variable, or `fallback` if that is unset or empty. */
long environment_number(const char *name, long fallback);

char *scratch_new(void);           /* an empty folder */
void scratch_remove(char *folder); /* with all that it holds; frees the name too */
void scratch_write(const char *folder, const char *name, const char *text);
char *scratch_read(const char *folder, const char *name); /* NULL if absent; the caller frees it */

/* A line "# expect SETTINGS: STATUS VALUE". For the status "error" the value is a line number.
 * "solvable" is "optimal", except that an emitted solver may be inexact, with a safe bound. */
typedef struct {
    char settings[256];
    char status[16];
    double value;
} expectation;

typedef struct {
    char *path;
    int sense; /* 1 to maximize, -1 to minimize */
    expectation *runs;
    int run_count;
} known_case;

typedef struct {
    known_case *items;
    int count;
} known_cases;

/* Every .tail file within this folder of tests/cases ("" for all), in the order of their paths. */
known_cases known_cases_read(const char *folder);
void known_cases_clear(known_cases *cases);

/* What is wrong with the outcome of a run with --json, which the caller frees; NULL if it is right.
 * A bound must be within 1e-7 of the known one, or 5% for the status "near", and not on its unsafe
 * side. */
char *known_case_judge(const known_case *c, const expectation *run, const shell_result *outcome,
                       bool must_be_proved);

#endif
