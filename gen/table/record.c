#include "table/record.h"

#include "base/memory.h"
#include "table/numeral.h"

#include <stdlib.h>
#include <string.h>

static void *resize_field(void *block, size_t size)
{
    return memory_resized(block, size, 1);
}

void record_init(record *r)
{
    *r = (record){.text = memory_resized(NULL, RECORD_BYTES + 2, 1),
                  .cells = memory_resized(NULL, RECORD_BYTES + 2, sizeof(char *))};
    csv_init(&r->parser, 0);
    csv_set_realloc_func(&r->parser, resize_field);
}

void record_clear(record *r)
{
    csv_free(&r->parser);
    free(r->text);
    free(r->cells);
}

static void add_cell(void *bytes, size_t length, void *context)
{
    record *r = context;
    char *cell = r->text + r->text_length;
    for (size_t i = 0; i < length; i++) {
        cell[i] = ((const char *)bytes)[i];
        if (!cell[i])
            cell[i] = '?'; /* a zero byte must not hide the rest of the cell */
    }
    cell[length] = 0;
    r->text_length += length + 1;
    r->cells[r->count++] = cell = numeral_trim(cell);
    if (*cell)
        r->used = r->count;
}

static void end_row(int terminator, void *context)
{
    (void)terminator;
    record *r = context;
    r->complete = true;
    if (r->used == 1 && strncmp(r->cells[0], "```", 3) == 0)
        r->used = 0; /* the fence round a table pasted from Markdown */
}

static int is_line_end(unsigned char c)
{
    return c == '\n';
}

static size_t line_length(const char *bytes, size_t length)
{
    const char *end = memchr(bytes, '\n', length);
    return end ? (size_t)(end - bytes) : length;
}

static bool feed_line(record *r, const char *line, size_t length)
{
    return csv_parse(&r->parser, line, length, add_cell, end_row, r) == length &&
           csv_parse(&r->parser, "\n", 1, add_cell, end_row, r) == 1;
}

size_t record_split(record *r, const char *bytes, size_t length, char delimiter)
{
    r->text_length = 0;
    r->count = r->used = r->lines = 0;
    r->complete = false;
    r->fault = RECORD_SOUND;
    csv_set_delim(&r->parser, (unsigned char)delimiter);
    csv_set_term_func(&r->parser, is_line_end);
    for (size_t done = 0; done < length;) {
        size_t line = line_length(bytes + done, length - done);
        /* A loose quote, as in 5" pipe, is harmless until it joins lines. */
        csv_set_opts(&r->parser, CSV_REPALL_NL | (done ? CSV_STRICT : 0));
        if (done + line > RECORD_BYTES || !feed_line(r, bytes + done, line))
            break;
        done += line + 1;
        r->lines++;
        if (r->complete)
            return done < length ? done : length;
    }
    csv_fini(&r->parser, NULL, NULL, NULL);
    size_t first = line_length(bytes, length);
    r->fault = first > RECORD_BYTES ? RECORD_TOO_LONG : RECORD_OPEN_QUOTE;
    r->count = r->used = 0;
    r->lines = first < length;
    return first + (first < length);
}

const char *record_cell(const record *r, int column)
{
    return column < r->count ? r->cells[column] : "";
}
