/* Allocation that never returns NULL: out of memory ends the program with a message. */
#ifndef BASE_MEMORY_H
#define BASE_MEMORY_H

#include <stdarg.h>
#include <stddef.h>
#include <stdio.h>

__attribute__((noreturn)) void memory_exhausted(void); /* says so, and exits with 2 */

__attribute__((returns_nonnull)) void *memory_zeroed(size_t count, size_t size);
__attribute__((returns_nonnull)) void *memory_resized(void *block, size_t count, size_t size);
__attribute__((returns_nonnull)) char *memory_string(const char *text);
__attribute__((returns_nonnull, format(printf, 1, 2))) char *memory_format(const char *format, ...);

__attribute__((returns_nonnull, format(printf, 1, 0))) char *memory_vformat(const char *format,
                                                                            va_list arguments);

/* Makes room for item `count` of an array that only this function has ever sized. */
__attribute__((returns_nonnull)) void *memory_grown(void *block, size_t count, size_t size);

/* Appends to an array that starts as NULL with a count of 0. */
#define APPEND(array, count, item)                                                                 \
    do {                                                                                           \
        (array) = memory_grown((array), (size_t)(count), sizeof(__typeof__(*(array))));            \
        (array)[count] = (item);                                                                   \
        (count)++;                                                                                 \
    } while (0)

/* A string under construction. The struct must not move between open and close. */
typedef struct {
    FILE *stream;
    char *text;
    size_t length, capacity;
} builder;

FILE *builder_open(builder *b);
char *builder_close(builder *b); /* the caller frees the text */

#endif
