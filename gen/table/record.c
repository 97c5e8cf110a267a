#include "table/record.h"

#include "base/memory.h"
#include "read/text.h"
#include "table/numeral.h"
#include "table/wording.h"

#include <stdlib.h>
#include <string.h>

static void *resize_field(void *block, size_t size)
{
    return memory_resized(block, size, 1);
}

void record_init(record *r)
{
    *r = (record){.text = memory_resized(NULL, RECORD_BYTES + 2, 1 + TEXT_MENDED_GROWTH),
                  .squeezed = memory_resized(NULL, RECORD_BYTES + 1, 1),
                  .saved = memory_resized(NULL, RECORD_BYTES + 2, sizeof(char *)),
                  .cells = memory_resized(NULL, RECORD_BYTES + 2, sizeof(char *))};
    csv_init(&r->parser, 0);
    csv_set_realloc_func(&r->parser, resize_field);
}

void record_clear(record *r)
{
    csv_free(&r->parser);
    free(r->text);
    free(r->squeezed);
    free(r->cells);
    free(r->saved);
}

static void add_cell(void *bytes, size_t length, void *context)
{
    record *r = context;
    char *saved = r->saved[r->count] = r->text + r->text_length, *cell = saved + length + 1;
    if (length)
        memcpy(saved, bytes, length);
    size_t mended = text_mend(saved, length, cell);
    saved[length] = cell[mended] = 0;
    r->text_length += length + mended + 2;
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

bool record_is_blank(char delimiter)
{
    return delimiter == ANY_BLANKS || delimiter == WIDE_BLANKS;
}

static bool is_blank(char c)
{
    return c == ' ' || c == '\t';
}

static size_t count_blanks(const char *bytes, size_t length)
{
    size_t count = 0;
    while (count < length && is_blank(bytes[count]))
        count++;
    return count;
}

/* Puts NO_DELIMITER for the blanks between cells, and "" for R's \". Returns the new length. */
static size_t squeeze(char *out, const char *line, size_t length, char delimiter)
{
    size_t count = 0;
    bool quoted = false;
    for (size_t i = count_blanks(line, length); i < length;) {
        size_t run = quoted ? 0 : count_blanks(line + i, length - i);
        if (run > 1 || (run == 1 && (delimiter == ANY_BLANKS || line[i] == '\t'))) {
            i += run;
            out[count] = NO_DELIMITER;
            count += i < length;
        } else if (quoted && i + 1 < length && line[i] == '\\' && line[i + 1] == '"') {
            out[count++] = '"';
            out[count++] = '"';
            i += 2;
        } else {
            quoted ^= line[i] == '"';
            out[count++] = line[i++];
        }
    }
    return count;
}

static bool feed_line(record *r, const char *line, size_t length, char delimiter)
{
    if (record_is_blank(delimiter)) {
        length = squeeze(r->squeezed, line, length, delimiter);
        line = r->squeezed;
    }
    return csv_parse(&r->parser, line, length, add_cell, end_row, r) == length &&
           csv_parse(&r->parser, "\n", 1, add_cell, end_row, r) == 1;
}

static bool is_rule(const record *r)
{
    for (int c = 0; c < r->used; c++)
        if (*r->cells[c] && !wording_is_rule(r->cells[c]))
            return false;
    return r->used > 0;
}

/* A mark that blanks part from its comment is no cell, so that "# year flow" has two names. */
static void judge_look(record *r, char delimiter)
{
    const char *first = record_cell(r, 0);
    int mark = wording_comment_mark(first);
    if (is_rule(r) || (mark && strchr(" #%", first[mark])))
        r->look = LOOKS_REMARK;
    else if (mark)
        r->look = LOOKS_TAGGED;
    if (mark && !first[mark] && r->used > 1 && record_is_blank(delimiter)) {
        r->used = --r->count;
        memmove(r->cells, r->cells + 1, (size_t)r->count * sizeof *r->cells);
        memmove(r->saved, r->saved + 1, (size_t)r->count * sizeof *r->saved);
    }
}

size_t record_split(record *r, const char *bytes, size_t length, char delimiter)
{
    bool by_blanks = record_is_blank(delimiter);
    r->look = LOOKS_PLAIN;
    r->text_length = 0;
    r->count = r->used = r->lines = 0;
    r->complete = false;
    r->fault = RECORD_SOUND;
    csv_set_delim(&r->parser, by_blanks ? NO_DELIMITER : (unsigned char)delimiter);
    csv_set_term_func(&r->parser, is_line_end);
    for (size_t done = 0; done < length;) {
        size_t line = line_length(bytes + done, length - done);
        /* A loose quote, as in 5" pipe, is harmless until it joins lines. */
        csv_set_opts(&r->parser, CSV_REPALL_NL | (done ? CSV_STRICT : 0));
        if (done + line > RECORD_BYTES || !feed_line(r, bytes + done, line, delimiter))
            break;
        done += line + 1;
        r->lines++;
        if (r->complete) {
            judge_look(r, delimiter);
            return done < length ? done : length;
        }
        if (by_blanks)
            break;
    }
    csv_fini(&r->parser, NULL, NULL, NULL);
    size_t first = line_length(bytes, length);
    r->fault = first > RECORD_BYTES ? RECORD_TOO_LONG : RECORD_OPEN_QUOTE;
    if (r->fault == RECORD_OPEN_QUOTE && first > 1 && strncmp(bytes, "# ", 2) == 0)
        r->look = LOOKS_REMARK;
    r->count = r->used = 0;
    r->lines = first < length;
    return first + (first < length);
}

const char *record_cell(const record *r, int column)
{
    return column < r->count ? r->cells[column] : "";
}
