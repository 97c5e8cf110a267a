/* Text that has a meaning in the language, but may not be what its writer meant. */
#ifndef READ_DOUBTS_H
#define READ_DOUBTS_H

#include "base/failure.h"

enum { DOUBTS_KEPT = 20 };

typedef struct {
    place at;
    char *message; /* how the text is read, and what to write */
} doubt_note;

/* The first few, in the order of the text. All zero is an empty list. */
typedef struct {
    doubt_note items[DOUBTS_KEPT];
    int count, omitted;
} doubt_list;

__attribute__((format(printf, 3, 4))) void doubts_add(doubt_list *list, place at,
                                                      const char *format, ...);
void doubts_clear(doubt_list *list);

/* As warnings, in the form of failure_print. */
void doubts_print(FILE *out, const doubt_list *list, const char *path, const char *text);

#endif
