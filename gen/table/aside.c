#include "table/aside.h"

#include "table/wording.h"

#include <ctype.h>
#include <string.h>

enum { SENTENCE_WORDS = 3 };

static bool has_numbers_in_place(const layout *l, const record *r)
{
    bool any = false;
    for (int c = 0; c < r->used && c < l->column_count; c++) {
        const char *text = r->cells[c];
        if (!l->columns[c].numeric || !*text || numeral_is_missing(text))
            continue;
        if (!numeral_is_number(text))
            return false;
        any = true;
    }
    return any;
}

bool aside_is_comment(const layout *l, const record *r)
{
    if (r->look == LOOKS_PLAIN || r->lines > 1)
        return false;
    bool may_be_label = l->marked_labels || (r->look == LOOKS_TAGGED && !l->starts_with_values);
    if (!may_be_label)
        return true;
    for (int c = 1; c < r->used; c++)
        if (wording_is_value(r->cells[c]) || numeral_is_number(r->cells[c]))
            return false;
    return true;
}

static int count_words(const char *text)
{
    int words = 0;
    for (int letters = 0; *text; text++) {
        if (((unsigned char)*text & 0xC0) == 0x80)
            continue; /* the rest of a character */
        letters = isalpha((unsigned char)*text) || (unsigned char)*text >= 0xC3 ? letters + 1 : 0;
        words += letters == 2;
    }
    return words;
}

/* The first text of a row. Where blanks part the cells, its words run on through them. */
typedef struct {
    const char *text;
    int column, words;
    bool is_alone;
} opening;

static opening opening_of(const layout *l, const record *r)
{
    opening o = {0};
    while (!*r->cells[o.column])
        o.column++;
    o.text = r->cells[o.column];
    int end = l->delimiter == ANY_BLANKS && r->used != l->column_count ? r->used : o.column + 1;
    for (int c = o.column; c < end; c++)
        o.words += count_words(r->cells[c]);
    o.is_alone = end == r->used;
    return o;
}

/* "120 rows", "Page 1 of 1" */
static bool marks_end(const layout *l, const record *r)
{
    bool by_blanks = record_is_blank(l->delimiter), found = false;
    for (int c = 0; c < r->used; c++)
        found = found || wording_mentions_end(r->cells[c]);
    return found && (r->used == 1 || by_blanks) && !has_numbers_in_place(l, r);
}

bool aside_may_start_footer(const layout *l, const record *r, bool after_gap)
{
    if (r->used == 0)
        return false;
    if (marks_end(l, r))
        return true;
    opening o = opening_of(l, r);
    bool is_out_of_place = o.column == 0 && l->starts_with_values && l->column_count > 1;
    if (isdigit((unsigned char)*o.text) && o.words < SENTENCE_WORDS)
        return false;
    if (wording_is_credit(o.text))
        return true;
    if (!o.words || wording_is_value(o.text) || numeral_is_missing(o.text) ||
        (wording_is_summary(o.text) && r->used > 1))
        return false;
    const char *colon = strchr(o.text, ':');
    bool is_labelled = colon && (colon[1] == ' ' || !colon[1] || colon[1] == '/');
    if (has_numbers_in_place(l, r))
        return is_out_of_place && is_labelled;
    bool is_marked = is_labelled || strchr("*([", *o.text);
    bool is_prose = is_marked || o.words >= SENTENCE_WORDS;
    if (is_out_of_place || after_gap)
        return is_prose || o.is_alone;
    if (r->count != l->column_count)
        return is_prose;
    /* "more than one hundred" cannot be helped, but "a little over 100" is a spoilt value. */
    return o.is_alone &&
           (is_marked || (is_prose && l->column_count == 1 && !strpbrk(o.text, "0123456789")));
}

bool aside_may_continue_footer(const layout *l, const record *r)
{
    return !has_numbers_in_place(l, r) || aside_is_comment(l, r) ||
           wording_is_summary(r->cells[0]) || aside_may_start_footer(l, r, true);
}
