#include "base/memory.h"

#include <stdarg.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

static void *checked(void *block)
{
    if (!block) {
        fputs("tailgen: out of memory\n", stderr);
        _Exit(2);
    }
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

FILE *builder_open(builder *b)
{
    b->stream = checked(open_memstream(&b->text, &b->length));
    return b->stream;
}

char *builder_close(builder *b)
{
    return checked(fclose(b->stream) == 0 ? b->text : NULL);
}
