#include "table/layout.h"

#include "base/memory.h"
#include "table/record.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

enum { SEEN_ROWS = 4000 };

typedef struct {
    char **cells;
    int count, used;
    long line, next_line;
    size_t end;
    bool has_number;
    bool is_one_number; /* split at commas, though the line as a whole is a number */
} row;

/* The first rows that are not empty, split at one delimiter. */
typedef struct {
    char delimiter;
    row *rows;
    int count;
    int width; /* the commonest among the rows with numbers */
    int votes; /* rows that the delimiter splits and that then hold a number */
    int one_number_rows;
    bool *numeric; /* for each of `width` columns */
    int first_data;
    int header; /* -1 for none */
} grid;

typedef struct {
    const char *bytes;
    size_t start, length;
    long line;
} excerpt;

static bool is_number(const char *text)
{
    return numeral_classify(text) != FORM_NONE;
}

static bool is_filled(const char *text)
{
    return *text && !numeral_is_missing(text);
}

static const char *cell_of(const row *r, int column)
{
    return column < r->count ? r->cells[column] : "";
}

static bool line_is_number(const char *bytes, size_t length)
{
    char line[NUMERAL_SIZE] = {0};
    if (length >= sizeof line)
        return false;
    memcpy(line, bytes, length);
    return is_number(numeral_trim(line));
}

static void add_row(grid *g, const record *source, row r)
{
    r.count = source->count;
    r.used = source->used;
    r.cells = memory_zeroed((size_t)r.count, sizeof(char *));
    for (int i = 0; i < r.count; i++) {
        r.cells[i] = memory_string(source->cells[i]);
        r.has_number = r.has_number || is_number(r.cells[i]);
    }
    g->votes += r.has_number && (r.count > 1 || g->delimiter == NO_DELIMITER);
    g->one_number_rows += r.is_one_number;
    APPEND(g->rows, g->count, r);
}

static int commonest_width(const grid *g)
{
    int *tally = memory_zeroed(RECORD_BYTES + 2, sizeof *tally);
    int best = 0;
    for (int i = 0; i < g->count; i++) {
        int width = g->rows[i].used;
        tally[width] += g->rows[i].has_number ? SEEN_ROWS : 1;
        if (tally[width] > tally[best] || (tally[width] == tally[best] && width > best))
            best = width;
    }
    free(tally);
    return best;
}

static bool mostly_numbers(const grid *g, int column, int from)
{
    int numbers = 0;
    int filled = 0;
    for (int i = from; i < g->count; i++) {
        const char *text = cell_of(&g->rows[i], column);
        filled += is_filled(text);
        numbers += *text && is_number(text);
    }
    return numbers > 0 && 2 * numbers >= filled;
}

/* A row of data has something in a column of numbers, and no text in one. */
static bool is_data(const grid *g, const row *r)
{
    const char *first = r->cells[0];
    if (is_filled(first) && (*first == '#' || first[strlen(first) - 1] == ':'))
        return false;
    bool any = false;
    for (int c = 0; c < g->width; c++) {
        const char *text = cell_of(r, c);
        if (g->numeric[c] && is_filled(text) && !is_number(text))
            return false;
        any = any || (g->numeric[c] && *text);
    }
    return any;
}

static bool is_error_code(const char *text)
{
    const char *word = text + (*text == '-' || *text == '+');
    return strcasecmp(word, "inf") == 0 || strcasecmp(word, "infinity") == 0 ||
           strcmp(word, "\u221E") == 0 ||
           (*text == '#' && strchr("!?#", text[strlen(text) - 1]) && text[1]);
}

static bool starts_with_wide_digit(const char *text)
{
    return strncmp(text, "\uFF10", 3) >= 0 && strncmp(text, "\uFF19", 3) <= 0;
}

/* Text such as "1.5x", "1980-01-03" or "#DIV/0!" is a value, spoilt or not, rather than a name. */
static bool is_value(const char *text)
{
    if (is_error_code(text) || starts_with_wide_digit(text))
        return true;
    if (!isdigit((unsigned char)text[*text && strchr("+-<>~.", *text)]))
        return false;
    for (; *text; text++)
        if (isalpha((unsigned char)text[0]) && isalpha((unsigned char)text[1]))
            return false;
    return true;
}

static int count_values(const row *r)
{
    int values = 0;
    for (int c = 0; c < r->used; c++)
        values += is_value(r->cells[c]);
    return values;
}

static bool has_digit_over_numbers(const grid *g, const row *r)
{
    for (int c = 0; c < g->width; c++)
        if (g->numeric[c] && strpbrk(cell_of(r, c), "0123456789"))
            return true;
    return false;
}

/* Right below a row of names, "about 12" is more likely a spoilt value than the true header. So
 * is any text right below a single word, which seldom is a title. */
static bool continues(const grid *g, const row *names, const row *r)
{
    if (r->line != names->next_line)
        return false;
    return (names->used == 1 && !strchr(names->cells[0], ' ')) ||
           (has_digit_over_numbers(g, r) && !has_digit_over_numbers(g, names));
}

static int count_names(const row *r, int width)
{
    int names = 0;
    for (int c = 0; c < r->used && c < width; c++)
        names += *r->cells[c] && !is_value(r->cells[c]);
    return names;
}

/* The row with the most names above the data; of equals, the last. */
static int find_header(const grid *g)
{
    int header = -1;
    int best = 0;
    for (int i = 0; i < g->first_data; i++) {
        const row *r = &g->rows[i];
        int values = count_values(r);
        int score = count_names(r, g->width);
        if (header >= 0 && score == best && continues(g, &g->rows[header], r))
            break;
        if (2 * r->used > g->width && 2 * values < r->used && score >= best) {
            header = i;
            best = score;
        }
    }
    return header;
}

static void find_body(grid *g)
{
    int first_number = 0;
    while (first_number < g->count && !g->rows[first_number].has_number)
        first_number++;
    g->width = commonest_width(g);
    g->numeric = memory_zeroed((size_t)g->width, sizeof *g->numeric);
    for (int c = 0; c < g->width; c++)
        g->numeric[c] = mostly_numbers(g, c, first_number);
    while (g->first_data < g->count && !is_data(g, &g->rows[g->first_data]))
        g->first_data++;
    if (g->first_data == g->count)
        g->first_data = g->count > 0;
    g->header = find_header(g);
}

static grid grid_read(excerpt text, char delimiter)
{
    grid g = {.delimiter = delimiter};
    record split;
    record_init(&split);
    while (text.start < text.length && g.count < SEEN_ROWS) {
        const char *start = text.bytes + text.start;
        size_t length = record_split(&split, start, text.length - text.start, delimiter);
        row r = {.line = text.line, .next_line = text.line + split.lines};
        r.end = text.start += length;
        r.is_one_number = delimiter == ',' && split.count > 1 && line_is_number(start, length);
        text.line = r.next_line;
        if (split.used)
            add_row(&g, &split, r);
    }
    record_clear(&split);
    find_body(&g);
    return g;
}

static void grid_clear(grid *g)
{
    for (int i = 0; i < g->count; i++) {
        for (int c = 0; c < g->rows[i].count; c++)
            free(g->rows[i].cells[c]);
        free(g->rows[i].cells);
    }
    free(g->rows);
    free(g->numeric);
}

/* Lines such as "1,5" are one number each or two columns. Returns the delimiter, or 0. */
static char settle_commas(const grid *g, decimal_mark mark, failure *f)
{
    if (g->one_number_rows == 0 || 10 * g->one_number_rows < 9 * g->votes)
        return ',';
    if (g->header >= 0 && g->rows[g->header].used > 1)
        return ',';
    if (mark == DECIMAL_COMMA || g->first_data > 0)
        return NO_DELIMITER;
    if (mark == DECIMAL_POINT && g->width > 1)
        return ',';
    for (int i = 0; i < g->count; i++)
        if (g->rows[i].count != g->rows[0].count)
            return NO_DELIMITER;
    fail(f, (place){(int)g->rows[0].line, 1},
         "\"%.30s,%.30s\" may be one number or two columns; add a header row, or give the "
         "decimal mark with --decimal comma or --decimal point",
         g->rows[0].cells[0], cell_of(&g->rows[0], 1));
    return 0;
}

static bool is_plausible(const grid *g, int most_votes)
{
    if (most_votes)
        return 2 * g->votes > most_votes;
    return g->count && g->rows[g->count - 1].count > 1;
}

/* Commas also occur within numbers, so any other delimiter that does about as well wins. */
static char choose_delimiter(excerpt text, decimal_mark mark, failure *f)
{
    static const char candidates[] = {'\t', ';', '|', ',', NO_DELIMITER};
    enum { COUNT = sizeof candidates };
    grid grids[COUNT];
    int most = 0;
    for (int i = 0; i < COUNT; i++) {
        grids[i] = grid_read(text, candidates[i]);
        most = grids[i].votes > most ? grids[i].votes : most;
    }
    int best = 0;
    while (best < COUNT - 1 && !is_plausible(&grids[best], most))
        best++;
    char delimiter = candidates[best];
    if (delimiter == ',')
        delimiter = settle_commas(&grids[best], mark, f);
    for (int i = 0; i < COUNT; i++)
        grid_clear(&grids[i]);
    return delimiter;
}

static void describe_column(layout_column *column, const grid *g, int index, int body)
{
    int forms[FORM_AMBIGUOUS + 1] = {0};
    for (int i = body; i < g->count; i++) {
        const char *text = cell_of(&g->rows[i], index);
        forms[numeral_classify(text)]++;
        column->filled = column->filled || is_filled(text);
    }
    const char *name = g->header >= 0 ? cell_of(&g->rows[g->header], index) : "";
    column->name = memory_string(index == 0 && strncmp(name, "# ", 2) == 0 ? name + 2 : name);
    column->numeric = mostly_numbers(g, index, body);
    column->mixed_marks = forms[FORM_POINT] && forms[FORM_COMMA];
    if (forms[FORM_POINT] || forms[FORM_COMMA])
        column->mark = forms[FORM_POINT] >= forms[FORM_COMMA] ? DECIMAL_POINT : DECIMAL_COMMA;
}

/* A column that does not show its mark takes the one that the other columns agree on. */
static void share_marks(layout *l, decimal_mark given)
{
    bool seen[DECIMAL_COMMA + 1] = {false};
    for (int c = 0; c < l->column_count; c++)
        seen[l->columns[c].mark] |= l->columns[c].numeric;
    for (int c = 0; c < l->column_count; c++) {
        layout_column *column = &l->columns[c];
        if (given != DECIMAL_UNKNOWN) {
            column->mark = given;
            column->mixed_marks = false;
        } else if (column->mark == DECIMAL_UNKNOWN && seen[DECIMAL_POINT] != seen[DECIMAL_COMMA]) {
            column->mark = seen[DECIMAL_POINT] ? DECIMAL_POINT : DECIMAL_COMMA;
        }
    }
}

/* Without a header, a row that holds a value is data, even if it is spoilt. */
static int count_titles(const grid *g)
{
    if (g->header >= 0)
        return g->header;
    int titles = 0;
    while (titles < g->first_data && !is_value(g->rows[titles].cells[0]) &&
           (g->rows[titles].used < g->width || !count_values(&g->rows[titles])))
        titles++;
    return titles;
}

static void describe(layout *l, const grid *g, excerpt text, decimal_mark mark)
{
    l->title_rows = count_titles(g);
    int body = l->title_rows + (g->header >= 0);
    l->header_line = g->header >= 0 ? g->rows[g->header].line : 0;
    l->body_line = body ? g->rows[body - 1].next_line : text.line;
    l->body_start = body ? g->rows[body - 1].end : text.start;
    l->column_count = g->header >= 0 ? g->rows[g->header].used : g->width;
    l->columns = memory_zeroed((size_t)l->column_count, sizeof *l->columns);
    for (int c = 0; c < l->column_count; c++)
        describe_column(&l->columns[c], g, c, body);
    share_marks(l, mark);
}

bool layout_detect(layout *l, const char *bytes, size_t length, bool whole, decimal_mark mark,
                   failure *f)
{
    *l = (layout){0};
    while (!whole && length && bytes[length - 1] != '\n')
        length--;
    excerpt text = {.bytes = bytes, .length = length, .line = 1};
    if (length >= 6 && strncasecmp(bytes, "sep=", 4) == 0 && bytes[5] == '\n' && bytes[4]) {
        l->delimiter = bytes[4]; /* Excel's hint */
        text.start = 6;
        text.line = 2;
    } else if ((l->delimiter = choose_delimiter(text, mark, f)) == 0) {
        return false;
    }
    grid g = grid_read(text, l->delimiter);
    if (g.count)
        describe(l, &g, text, mark);
    grid_clear(&g);
    return l->column_count > 0 ||
           fail(f, NOWHERE, whole ? "the file holds no table" : "the file starts with no table");
}

void layout_clear(layout *l)
{
    for (int c = 0; c < l->column_count; c++)
        free(l->columns[c].name);
    free(l->columns);
    *l = (layout){0};
}
