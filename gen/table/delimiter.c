#include "table/delimiter.h"

#include "table/record.h"
#include "table/spaces.h"

/* Lines such as "1,5" are one number each or two columns. Returns the delimiter, or 0. */
static char settle_commas(const grid *g, failure *f)
{
    decimal_mark mark = g->hints->mark;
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
         g->rows[0].cells[0], grid_cell(&g->rows[0], 1));
    return 0;
}

static bool is_plausible(const grid *g, int most_votes)
{
    if (most_votes)
        return 2 * g->votes > most_votes;
    return g->count && g->rows[g->count - 1].count > 1;
}

/* Commas also occur within numbers, so any other delimiter that does about as well wins. */
char delimiter_choose(excerpt text, const table_hints *hints, failure *f)
{
    static const char candidates[] = {'\t', ';', '|', ',', NO_DELIMITER};
    enum { COUNT = sizeof candidates };
    grid grids[COUNT];
    int most = 0;
    for (int i = 0; i < COUNT; i++) {
        grids[i] = grid_read(text, candidates[i], hints);
        most = grids[i].votes > most ? grids[i].votes : most;
    }
    int best = 0;
    while (best < COUNT - 1 && !is_plausible(&grids[best], most))
        best++;
    char delimiter = candidates[best];
    if (delimiter == ',')
        delimiter = settle_commas(&grids[best], f);
    if (delimiter)
        delimiter = spaces_weigh(text, &grids[delimiter == NO_DELIMITER ? COUNT - 1 : best], f);
    for (int i = 0; i < COUNT; i++)
        grid_clear(&grids[i]);
    return delimiter;
}
