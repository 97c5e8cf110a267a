#include "table/header.h"

#include "base/memory.h"
#include "table/record.h"
#include "table/wording.h"

#include <stdlib.h>
#include <string.h>

enum { COMPARED_LABELS = 50 };

static const char decimal_digits[] = "0123456789";

static bool has_digit_over_numbers(const grid *g, const grid_row *r)
{
    for (int c = 0; c < g->width && c < r->used; c++)
        if (g->numeric[c] && strpbrk(r->cells[c], decimal_digits))
            return true;
    return false;
}

/* Right below a row of names, "about 12" is more likely a spoilt value than the true header. So
 * is any text right below a single word, which seldom is a title. */
static bool continues(const grid *g, const grid_row *names, const grid_row *r)
{
    if (r->line != names->next_line || (names->is_comment && !r->is_comment))
        return false;
    return (names->used == 1 && !strchr(names->cells[0], ' ')) ||
           (has_digit_over_numbers(g, r) && !has_digit_over_numbers(g, names));
}

static int count_names(const grid_row *r, int width)
{
    int names = 0;
    for (int c = 0; c < r->used && c < width; c++)
        names += *r->cells[c] && !wording_is_value(r->cells[c]) && !wording_is_rule(r->cells[c]);
    return names;
}

/* 5s, 10d and 8n in the second row of a USGS file, or Fortran's A10 and F8.3. */
static bool is_format(const char *text)
{
    const char *type = text + strspn(text, decimal_digits);
    if (type > text)
        return *type && strchr("sdnSDN", *type) && !type[1];
    return *text && strchr("AIFED", *text) && text[1] && !text[1 + strspn(text + 1, "0123456789.")];
}

static bool is_formats(const grid_row *r)
{
    for (int c = 0; c < r->used; c++)
        if (!is_format(r->cells[c]))
            return false;
    return r->used > 1;
}

/* Between blanks an empty cell leaves no trace, so a short row tells nothing of its columns. */
static bool is_units(const grid *g, const grid_row *r)
{
    int units = 0;
    bool is_placed = !record_is_blank(g->delimiter) || r->used == g->width;
    for (int c = 0; c < r->used; c++) {
        const char *text = r->cells[c];
        bool counts = !is_placed || c >= g->width || g->numeric[c];
        if (wording_is_unit(text))
            units += counts;
        else if (wording_is_value(text) || (counts && hints_is_filled(g->hints, text)))
            return is_formats(r);
    }
    return units > 0;
}

/* Words that are no known units, where a row of data would have no words. */
static bool may_describe_columns(const grid *g, const grid_row *r)
{
    bool any = false;
    if (g->width == 1 || r->used > g->width || grid_count_values(r) || has_digit_over_numbers(g, r))
        return false;
    for (int c = 0; c < r->used; c++) {
        const char *text = r->cells[c];
        if (!hints_is_filled(g->hints, text))
            continue;
        if (!wording_is_unit(text) && !grid_mostly(g, c, g->first_data, wording_is_value))
            return false;
        any = any || g->numeric[c];
    }
    return any;
}

static int skip_units(const grid *g, int header)
{
    int below = header + 1;
    for (int i = below; i < g->first_data; i++) {
        const grid_row *r = &g->rows[i];
        if (!r->is_comment && !is_units(g, r) && !may_describe_columns(g, r))
            break;
        below = r->is_comment ? below : i + 1;
    }
    return below;
}

/* Whether two cells after the first may be the halves of one number, such as 5,25 or 1 250. */
static bool may_be_split(const grid *g, const grid_row *r)
{
    bool found = false, may_join = g->delimiter == ',' || g->delimiter == ANY_BLANKS;
    for (int c = 2; c < r->used && may_join && !found; c++) {
        char *joined = memory_format("%s%c%s", r->cells[c - 1], g->delimiter, r->cells[c]);
        found = numeral_is_number(joined);
        free(joined);
    }
    return found;
}

static bool may_all_be_split(const grid *g)
{
    for (int i = g->first_data; i < g->count; i++)
        if (g->rows[i].is_data && !may_be_split(g, &g->rows[i]))
            return false;
    return true;
}

/* Names with spaces in them cannot be matched to columns that spaces part, so they are a title.
 * Too few names stay a header if numbers have the spaces, so that those rows are refused. */
static bool fits_blank_columns(const grid *g, const grid_row *names)
{
    if (names->used < g->width)
        return names + 1 == g->rows + g->first_data && !names->is_comment && may_all_be_split(g);
    for (int i = g->first_data; i < g->count && names->used > g->width; i++)
        if (g->rows[i].is_data && g->rows[i].used == names->used)
            return true;
    return names->used == g->width;
}

static bool may_be_header(const grid *g, const grid_row *r)
{
    return 2 * r->used > g->width && 2 * grid_count_values(r) < r->used &&
           count_names(r, r->used) > 0 &&
           (!record_is_blank(g->delimiter) || fits_blank_columns(g, r));
}

/* The row with the most names above the data; of equals, the last that is not units or a comment.
 */
static int likeliest_header(const grid *g)
{
    int header = -1;
    int best = 0;
    for (int i = 0; i < g->first_data; i++) {
        const grid_row *r = &g->rows[i], *above = header >= 0 ? &g->rows[header] : NULL;
        int score = count_names(r, g->width);
        bool ties = above && score == best;
        if (ties && continues(g, above, r))
            break;
        if (ties && r->is_comment && !above->is_comment && g->width > 1)
            continue;
        if (above && above->used >= r->used && above->is_comment <= r->is_comment && is_units(g, r))
            continue;
        if (may_be_header(g, r) && score >= best) {
            header = i;
            best = score;
        }
    }
    return header;
}

int header_count_wanted(const grid *g, const grid_row *r)
{
    int found = 0;
    for (int i = 0; i < g->hints->name_count; i++) {
        bool present = false;
        for (int c = 0; c < r->used && c < g->width && !present; c++)
            present = g->numeric[c] && wording_same_name(r->cells[c], g->hints->names[i]);
        found += present;
    }
    return found;
}

/* A neighbour is the header after all if it has more of the names that the user gave. */
static int wanted_header(const grid *g, int likeliest)
{
    enum { REACH = 4 };
    int header = likeliest, best = header_count_wanted(g, &g->rows[likeliest]);
    for (int i = likeliest > REACH ? likeliest - REACH : 0;
         i <= likeliest + REACH && i < g->first_data; i++) {
        const grid_row *r = &g->rows[i];
        int found = may_be_header(g, r) ? header_count_wanted(g, r) : 0;
        bool adjoins =
            i > likeliest || g->rows[likeliest].is_comment || skip_units(g, i) > likeliest;
        if (found > best && adjoins) {
            header = i;
            best = found;
        }
    }
    return header;
}

static bool repeats_label(const grid *g, int row)
{
    for (int i = row - 1; i >= g->first_data && i >= row - COMPARED_LABELS; i--)
        if (strcmp(g->rows[i].cells[0], g->rows[row].cells[0]) == 0)
            return true;
    return false;
}

/* As R and pandas write them: quoted, or counting from 0 or 1, or words before a tab or a space, or
 * to the left of the whole header. */
static bool starts_with_row_names(const grid *g, const grid_row *names)
{
    bool quoted = true, whole = true, counting = true, worded = true;
    bool outdented = record_is_blank(g->delimiter);
    long expected = strcmp(g->rows[g->first_data].cells[0], "0") != 0;
    for (int i = g->first_data; i < g->count; i++) {
        const grid_row *r = &g->rows[i];
        const char *label = r->cells[0];
        if (!r->is_data)
            continue;
        if (!*label || r->count < g->width || repeats_label(g, i))
            return false;
        quoted = quoted && r->is_quoted;
        whole = whole && !label[strspn(label, decimal_digits)];
        counting = counting && whole && strtol(label, NULL, 10) == expected++;
        worded = worded && !wording_is_value(label);
        outdented = outdented && r->indent + strlen(label) < names->indent;
    }
    worded = worded && (g->delimiter == '\t' || record_is_blank(g->delimiter));
    return (quoted && whole) || (worded && g->delimiter == '\t') ||
           ((quoted || counting || worded || outdented) && !may_all_be_split(g));
}

static bool lacks_name_for_rows(const grid *g)
{
    int last = g->first_data - 1;
    if (last < 0 || g->first_data >= g->count || !g->rows[g->first_data].is_data)
        return false;
    const grid_row *r = &g->rows[last];
    bool has_full_header = last > 0 && g->header == last - 1 &&
                           g->rows[last - 1].used >= g->width && !g->rows[last - 1].is_comment;
    return !has_full_header && !r->is_comment && r->count == g->width - 1 &&
           count_names(r, r->count) == r->count && starts_with_row_names(g, r);
}

static char **with_empty_first(char **cells, int count)
{
    cells = memory_resized(cells, (size_t)count + 1, sizeof *cells);
    memmove(cells + 1, cells, (size_t)count * sizeof *cells);
    cells[0] = memory_string("");
    return cells;
}

static bool is_aside(const char *word, bool *within)
{
    bool aside = *within || *word == '(' || *word == '[';
    *within = aside && !strpbrk(word, ")]");
    return aside;
}

/* Spaces make "year flow (m3/s)" three cells, of which two are names. */
static void drop_bracketed_words(const grid *g, grid_row *r)
{
    int names = 0, kept = 0;
    bool within = false;
    for (int c = 0; c < r->count; c++)
        names += !is_aside(r->cells[c], &within);
    if (names != g->width || names == r->count || within || r->used < r->count)
        return;
    for (int c = 0; c < r->count; c++) {
        if (is_aside(r->cells[c], &within)) {
            free(r->cells[c]);
            free(r->saved[c]);
        } else {
            r->cells[kept] = r->cells[c];
            r->saved[kept++] = r->saved[c];
        }
    }
    r->used = r->count = kept;
}

void header_find(grid *g)
{
    if (g->delimiter == ANY_BLANKS && g->first_data > 0)
        drop_bracketed_words(g, &g->rows[g->first_data - 1]);
    g->header = likeliest_header(g);
    if (lacks_name_for_rows(g)) {
        grid_row *r = &g->rows[g->header = g->first_data - 1];
        r->cells = with_empty_first(r->cells, r->count);
        r->saved = with_empty_first(r->saved, r->count);
        r->used = ++r->count;
    }
    if (g->header < 0)
        return;
    g->header = wanted_header(g, g->header);
    g->below_units = skip_units(g, g->header);
    const grid_row *names = &g->rows[g->header];
    g->has_row_names =
        !*names->cells[0] && g->first_data < g->count && starts_with_row_names(g, names);
}
