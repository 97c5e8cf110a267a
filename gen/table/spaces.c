#include "table/spaces.h"

#include "table/header.h"
#include "table/record.h"
#include "table/wording.h"

#include <string.h>

/* Of the rows of data, once they are split at blanks. */
typedef struct {
    int rows;
    int regular;   /* they have the commonest width */
    int unsplit;   /* they have one cell */
    int joined;    /* they have several, but are one number as a whole */
    int signs;     /* of those, the ones with a cell such as $ */
    int padded;    /* and those with a later cell such as 023 */
    int delimited; /* they hold another delimiter */
    int spaced;    /* they have a number with a space in it */
    int numbers;   /* they hold nothing else */
    bool mixes_units;
    const grid_row *first;
} census;

static void count_row(census *n, const grid *g, const grid_row *r)
{
    bool has_text = false, padded = false, delimited = false, spaced = false;
    for (int c = 0; c < r->used; c++) {
        const char *text = r->cells[c];
        bool is_number = numeral_is_number(text);
        has_text = has_text || !is_number;
        padded = padded || (c > 0 && *text == '0');
        delimited = delimited || (!is_number && !r->is_quoted && strpbrk(text, ",;|"));
        spaced = spaced || (is_number && strchr(text, ' '));
    }
    n->first = n->first ? n->first : r;
    n->rows++;
    n->regular += r->used == g->width;
    n->unsplit += r->used == 1;
    n->joined += r->is_one_number;
    n->signs += r->is_one_number && has_text;
    n->padded += r->is_one_number && padded;
    n->delimited += delimited;
    n->spaced += spaced;
    n->numbers += !has_text;
}

static census take_census(const grid *g)
{
    census n = {0};
    bool are_units = g->width == 2, differ = false;
    for (int i = g->first_data; i < g->count; i++) {
        const grid_row *r = &g->rows[i];
        if (!r->is_data || !r->has_number)
            continue;
        count_row(&n, g, r);
        are_units = are_units && (r->used == 1 || wording_is_unit(r->cells[1]));
        differ = differ || strcmp(grid_cell(r, 1), grid_cell(n.first, 1)) != 0;
    }
    n.mixes_units = are_units && differ; /* 5 million, 2 billion */
    return n;
}

static bool has_full_header(const grid *g)
{
    return g->header >= 0 && g->rows[g->header].used >= g->width;
}

/* The header of a single column, if a line stands above its numbers. */
static const char *sole_name(const grid *g)
{
    return g->delimiter == NO_DELIMITER && g->header >= 0 ? g->rows[g->header].cells[0] : NULL;
}

static bool is_asked_for(const grid *g, const char *name)
{
    for (int i = 0; name && i < g->hints->name_count; i++)
        if (wording_same_name(name, g->hints->names[i]))
            return true;
    return false;
}

static bool is_asked_to_split(const grid *g)
{
    return is_asked_for(g, "2") || is_asked_for(g, "3") ||
           (g->header >= 0 && header_count_wanted(g, &g->rows[g->header]) > 0);
}

static char refuse(const grid *g, const grid_row *r, failure *f)
{
    place at = {(int)r->line, 1};
    const char *first = r->cells[0], *second = grid_cell(r, 1);
    if (g->header < 0) {
        fail(f, at,
             "\"%.30s %.30s\" may be one number or two columns; add a header row with one word for "
             "each column",
             first, second);
        return 0;
    }
    const grid_row *names = &g->rows[g->header];
    fail(
        f, at,
        "\"%.30s %.30s\" may be one number or two columns; for columns, choose one, as in --column "
        "%.40s; for one number, make the header one word",
        first, second, names->cells[names->used - 1]);
    return 0;
}

/* One group of thousands in ten starts with 0, so many rows with no such group are columns, some
 * of which may lack their last cell. */
static bool looks_grouped(const census *n)
{
    enum { ROWS_TO_MEET_A_ZERO = 20 };
    bool varies = 10 * (n->rows - n->regular) >= n->rows;
    return n->padded || (varies && n->joined < ROWS_TO_MEET_A_ZERO);
}

/* Every row of data is one number if its spaces part thousands, as in "12 103". */
static char settle_thousands(const grid *g, const census *n, const grid *rival, failure *f)
{
    const char *name = sole_name(rival);
    bool counts_up = grid_counts_up(g);
    if (counts_up && g->has_row_names && !n->signs)
        return g->delimiter;
    if (n->signs || is_asked_for(g, name))
        return rival->delimiter;
    if (is_asked_to_split(g) || (counts_up && has_full_header(g)))
        return g->delimiter;
    if (!counts_up && (looks_grouped(n) || (name && !strchr(name, ' '))))
        return rival->delimiter;
    const grid_row *r = n->first;
    while (!r->is_one_number)
        r++;
    return refuse(g, r, f);
}

static bool is_under_one_word(const grid *g)
{
    const grid_row *above = g->first_data ? &g->rows[g->first_data - 1] : NULL;
    return g->header < 0 && above && above->used == 1 && !above->is_comment &&
           !wording_is_unit(above->cells[0]);
}

/* Commas that part cells as often may still be decimal commas, as in "1850 5,2". */
static bool beats(const grid *g, const census *n, const grid *rival)
{
    if (rival->delimiter == NO_DELIMITER || n->rows > 2 * rival->votes)
        return true;
    if (rival->delimiter == '\t')
        return n->regular == n->rows && n->rows > rival->votes;
    return rival->delimiter == ',' && n->rows >= rival->votes &&
           (has_full_header(g) || n->numbers == n->rows) &&
           (!has_full_header(rival) || rival->rows[rival->header].is_comment);
}

static char weigh(const grid *g, const grid *rival, failure *f)
{
    census n = take_census(g);
    if (g->width < 2 || 2 * n.unsplit >= n.rows || 2 * n.delimited > n.rows || n.mixes_units ||
        !beats(g, &n, rival))
        return rival->delimiter;
    if (n.joined + n.unsplit == n.rows)
        return settle_thousands(g, &n, rival, f);
    if (is_under_one_word(g) && 2 * (n.joined + n.unsplit) > n.rows)
        return rival->delimiter;
    return g->delimiter;
}

/* Rows of one width count most, then a header that names them, and one with the wanted names. */
static int merit(const grid *g, const census *n)
{
    if (g->width < 2 || n->rows == 0)
        return 0;
    bool is_wanted = g->header >= 0 && header_count_wanted(g, &g->rows[g->header]) > 0;
    return 3 * (n->regular == n->rows) + has_full_header(g) + is_wanted;
}

char spaces_weigh(excerpt text, const grid *rival, failure *f)
{
    grid any = grid_read(text, ANY_BLANKS, rival->hints);
    grid wide = grid_read(text, WIDE_BLANKS, rival->hints);
    census narrow_rows = take_census(&any), wide_rows = take_census(&wide);
    int lead = merit(&wide, &wide_rows) - merit(&any, &narrow_rows);
    bool covers = wide.width > 1 && 2 * wide_rows.rows > narrow_rows.rows;
    char delimiter = weigh(covers && lead > 0 ? &wide : &any, rival, f);
    if (delimiter == ANY_BLANKS && covers && lead == 0 && wide_rows.spaced &&
        !has_full_header(&any)) {
        fail(f, (place){(int)wide_rows.first->line, 1},
             "a single space may part two columns here, or the thousands of a number; add a header "
             "row with one word for each column");
        delimiter = 0;
    }
    grid_clear(&any);
    grid_clear(&wide);
    return delimiter;
}
