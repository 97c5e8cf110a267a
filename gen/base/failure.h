/* The first thing that went wrong, and where. Later failures are ignored. */
#ifndef BASE_FAILURE_H
#define BASE_FAILURE_H

#include <stdbool.h>
#include <stdio.h>

/* Both count from 1, the column in characters. Line 0 means the file as a whole. */
typedef struct {
    int line, column;
} place;

#define NOWHERE ((place){0, 0})

typedef struct {
    bool failed;
    place at;
    char message[768];
} failure;

/* Records a failure and returns false. */
__attribute__((format(printf, 3, 4))) bool fail(failure *f, place at, const char *format, ...);

/* Prints "PATH:LINE:COLUMN: error: ...", then that line of `text` (UTF-8, or NULL) and a caret. */
void failure_print(FILE *out, const failure *f, const char *path, const char *text);

/* The same with another word, such as "warning", in place of "error". */
void message_print(FILE *out, const char *kind, const char *message, place at, const char *path,
                   const char *text);

#endif
