#define _GNU_SOURCE /* for fopencookie */
#include "base/memory.h"

#include <stdarg.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

void memory_exhausted(void)
{
    static const char message[] =
        "tailgen: error: out of memory; allow more, or try fewer --jobs or "
        "a smaller problem\n";
    /* Lets another thread finish its lines, and keeps any other from saying this again. */
    flockfile(stdout);
    ssize_t written = write(STDERR_FILENO, message, sizeof message - 1);
    (void)written;
    _Exit(2);
}

static void *checked(void *block)
{
    if (!block)
        memory_exhausted();
    return block;
}

void *memory_zeroed(size_t count, size_t size)
{
    return checked(calloc(count ? count : 1, size ? size : 1));
}

void *memory_resized(void *block, size_t count, size_t size)
{
    if (size && count > SIZE_MAX / size)
        return checked(NULL);
    return checked(realloc(block, count && size ? count * size : 1));
}

void *memory_grown(void *block, size_t count, size_t size)
{
    /* The capacity is the next power of two, so it need not be stored. */
    if (block && (count & (count - 1)))
        return block;
    return memory_resized(block, count ? 2 * count : 1, size);
}

char *memory_string(const char *text)
{
    return checked(strdup(text));
}

char *memory_vformat(const char *format, va_list arguments)
{
    builder b;
    vfprintf(builder_open(&b), format, arguments);
    return builder_close(&b);
}

char *memory_format(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    char *text = memory_vformat(format, arguments);
    va_end(arguments);
    return text;
}

#ifdef __GLIBC__
static ssize_t builder_append(void *cookie, const char *bytes, size_t count)
{
    builder *b = cookie;
    if (b->length + count >= b->capacity) {
        b->capacity = b->length + count + 1 + b->length / 2;
        b->text = memory_resized(b->text, b->capacity, 1);
    }
    memcpy(b->text + b->length, bytes, count);
    b->length += count;
    b->text[b->length] = 0;
    return (ssize_t)count;
}

/* glibc's open_memstream drops what it has no memory for, and reports no error afterwards. */
FILE *builder_open(builder *b)
{
    *b = (builder){.text = memory_zeroed(1, 1), .capacity = 1};
    b->stream = checked(fopencookie(b, "w", (cookie_io_functions_t){.write = builder_append}));
    return b->stream;
}
#else
FILE *builder_open(builder *b)
{
    b->stream = checked(open_memstream(&b->text, &b->length));
    return b->stream;
}
#endif

char *builder_close(builder *b)
{
    bool failed = ferror(b->stream);
    return checked(fclose(b->stream) == 0 && !failed ? b->text : NULL);
}
