/* Text as people save it, turned into UTF-8 with \n line ends, in constant memory.
 *
 * UTF-16 is recognized with or without a byte-order mark, UTF-32 with one. Anything else is UTF-8,
 * where a byte that fits no sequence is taken as Windows-1252. Binary data is a failure. */
#ifndef READ_TEXT_H
#define READ_TEXT_H

#include "base/failure.h"

typedef struct text_stream text_stream;

/* "-" is standard input. NULL on failure. */
text_stream *text_open(const char *path, failure *f);

/* The bytes must outlive the stream. */
text_stream *text_open_memory(const char *bytes, size_t length);

/* Passes on the bytes that fit no UTF-8 sequence as they are, for text_mend to decode later. */
void text_keep_stray_bytes(text_stream *s);

/* Writes the bytes as UTF-8, with no NUL after them, and returns the length, which may grow. */
enum { TEXT_MENDED_GROWTH = 3 };
size_t text_mend(const char *bytes, size_t length, char *out);

/* Returns how many bytes it stored: 0 at the end or on failure, and otherwise at least 1. */
size_t text_read(text_stream *s, char *buffer, size_t capacity, failure *f);

/* All that is left, which the caller frees. NULL on failure, and as soon as it exceeds `limit`. */
char *text_read_all(text_stream *s, size_t limit, failure *f);

void text_close(text_stream *s); /* accepts NULL */

/* The same for a whole file. */
char *text_load(const char *path, size_t limit, failure *f);

#endif
