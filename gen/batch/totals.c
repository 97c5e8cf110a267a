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

static bool has_sum_or_gap(const row_source *s)
{
    for (const batch_column *c = s->columns; c < s->columns + s->column_count; c++) {
        const char *text = table_text(s->table, c->index);
        if (c->param >= 0 && (!*text || numeral_is_missing(text) || wording_is_sum(text) ||
                              holds_sum(s->table, c, labelled_slack)))
            return true;
    }
    return false;
}

static bool has_only_sums(const row_source *s)
{
    for (const batch_column *c = s->columns; c < s->columns + s->column_count; c++)
        if (c->param >= 0 && !holds_sum(s->table, c, unlabelled_slack))
            return false;
    return true;
}

bool totals_take(row_source *s)
{
    bool says_total = false, has_label = false;
    for (const batch_column *c = s->columns; c < s->columns + s->column_count; c++) {
        const char *text = table_text(s->table, c->index);
        says_total = says_total || wording_is_sum(text);
        has_label = has_label || (c->param < 0 && *text);
    }
    bool lacks_label = s->always_labelled && !has_label && s->given > 1;
    bool is_total =
        says_total ? s->given > 0 && has_sum_or_gap(s) : lacks_label && has_only_sums(s);
    s->always_labelled = s->always_labelled && (has_label || is_total);
    for (int c = 0; c < s->column_count && is_total; c++)
        s->columns[c].sum.since_total = 0;
    return is_total;
}
