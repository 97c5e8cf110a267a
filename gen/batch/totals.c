#include "batch/totals.h"

#include "table/wording.h"

#include <math.h>
#include <stdlib.h>

/* A sheet sums its cells before it rounds them for show. */
static const double labelled_slack = 0.01, unlabelled_slack = 1e-9;

void totals_add(batch_column *column, const numeral *number)
{
    double value = strtod(number->plain, NULL);
    column->sum.all += value;
    column->sum.since_total += value;
}

static bool holds_sum(table *t, const batch_column *column, double slack)
{
    numeral number;
    if (!table_number(t, column->index, &number, &(failure){0}))
        return false;
    double value = strtod(number.plain, NULL), margin = slack * fabs(value);
    return fabs(value - column->sum.all) < margin || fabs(value - column->sum.since_total) < margin;
}

/* Of the cells of the params. */
typedef struct {
    int cells, sums, gaps;
} tally;

static tally take_tally(const row_source *s, double slack)
{
    tally n = {0};
    for (const batch_column *c = s->columns; c < s->columns + s->column_count; c++) {
        if (c->param < 0)
            continue;
        const char *text = table_text(s->table, c->index);
        n.cells++;
        n.gaps += !*text || numeral_is_missing(text) || wording_mentions_sum(text);
        n.sums += holds_sum(s->table, c, slack);
    }
    return n;
}

/* The less that its label says, the more a row's numbers must. */
bool totals_take(row_source *s, long line)
{
    bool says_total = false, mentions_total = false, has_label = false, is_total = false;
    for (const batch_column *c = s->columns; c < s->columns + s->column_count; c++) {
        const char *text = table_text(s->table, c->index);
        says_total = says_total || wording_is_sum(text);
        mentions_total = mentions_total || wording_mentions_sum(text);
        has_label = has_label || (c->param < 0 && *text);
    }
    if (mentions_total && s->given > 0) {
        tally n = take_tally(s, labelled_slack);
        is_total = n.sums + n.gaps >= (says_total ? 1 : n.cells);
    } else if (s->always_labelled && !has_label && s->given > 1) {
        tally n = take_tally(s, unlabelled_slack);
        is_total = n.sums == n.cells;
    }
    if (says_total && !is_total && !s->doubtful_line)
        s->doubtful_line = line;
    s->always_labelled = s->always_labelled && (has_label || is_total);
    for (int c = 0; c < s->column_count && is_total; c++)
        s->columns[c].sum.since_total = 0;
    return is_total;
}
