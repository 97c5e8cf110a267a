#include "batch/row_source.h"

#include "algebra/ball.h"
#include "algebra/scalar.h"
#include "base/digits.h"
#include "base/memory.h"
#include "batch/param_columns.h"
#include "batch/totals.h"
#include "read/infinity.h"
#include "read/text.h"

#include <stdlib.h>
#include <string.h>

enum { LIMIT_SWEEP_POINTS = 1000000000 };

static bool read_point_count(row_source *s, const char *text, failure *f)
{
    char *end;
    s->points = strtol(text, &end, 10);
    if (*end || s->points < 1 || s->points > LIMIT_SWEEP_POINTS)
        return fail(f, NOWHERE, "the N of --sweep must be a whole number from 1 to %d, not '%.60s'",
                    LIMIT_SWEEP_POINTS, text);
    return s->points > 1 || expr_same(s->low, s->high) ||
           fail(f, NOWHERE, "a sweep needs at least 2 points to reach from LO to HI");
}

static bool read_sweep_ends(row_source *s, const problem *p, expr_pool *pool, const char *setting,
                            const char *high, failure *f)
{
    const expr **values = memory_zeroed((size_t)p->param_count, sizeof(const expr *));
    problem_parse_setting(p, pool, setting, values, f);
    for (int i = 0; i < p->param_count; i++)
        if (values[i]) {
            s->low = values[i];
            APPEND(s->columns, s->column_count,
                   ((batch_column){.name = p->params[i].name, .param = i}));
        }
    free(values);
    failure cause = {0};
    s->high = problem_parse_number(pool, high, &cause);
    if (f->failed || !s->high)
        return fail(f, NOWHERE, "in the HI of --sweep, '%.60s': %s", high, cause.message);
    if (infinity_sign(s->low))
        return fail(f, NOWHERE, "the LO of --sweep must be finite");
    return (scalar_check(pool, s->low, NOWHERE) && scalar_check(pool, s->high, NOWHERE)) ||
           fail(f, NOWHERE, "in --sweep: %s", pool->failure.message);
}

/* sweep = NAME "=" NUM ":" NUM ":" COUNT */
bool row_source_open_sweep(row_source *s, const char *sweep, const problem *p, expr_pool *pool,
                           failure *f)
{
    *s = (row_source){0};
    char *setting = memory_string(sweep);
    char *high = strchr(setting, ':');
    char *count = high ? strchr(high + 1, ':') : NULL;
    if (count) {
        *high++ = *count++ = 0;
        if (read_sweep_ends(s, p, pool, setting, high, f))
            read_point_count(s, count, f);
    } else {
        fail(f, NOWHERE, "--sweep takes name=LO:HI:N, such as %s=1:10:19, not '%.100s'",
             p->params[0].name, setting);
    }
    free(setting);
    return !f->failed;
}

bool row_source_open_table(row_source *s, const char *path, table_options options, const problem *p,
                           const expr *const *settings, failure *f)
{
    const char **names = memory_zeroed((size_t)p->param_count, sizeof *names);
    for (int i = 0; i < p->param_count; i++)
        names[i] = p->params[i].name;
    table_hints hints = {.mark = options.mark, .names = names, .name_count = p->param_count};
    *s = (row_source){.table = table_open(path, &hints, f),
                      .keeps_bytes = options.keeps_bytes,
                      .always_labelled = true};
    free(names);
    return s->table && param_columns_match(s, options, p, settings, f);
}

void row_source_close(row_source *s)
{
    table_close(s->table);
    free(s->columns);
}

static char *copy_text(const row_source *s, int index)
{
    const char *saved = table_saved_text(s->table, index);
    if (s->keeps_bytes)
        return memory_string(saved);
    char *text = memory_zeroed(strlen(saved) + 1, TEXT_MENDED_GROWTH);
    text_mend(saved, strlen(saved), text);
    return text;
}

static bool next_in_table(row_source *s, batch_row *out)
{
    table_row read;
    for (;; s->totals++) {
        if (!table_next(s->table, &read, &s->failure))
            return false;
        if (!totals_take(s, read.line))
            break;
    }
    *out = (batch_row){read.line, memory_zeroed((size_t)s->column_count, sizeof(char *)), NULL};
    for (int c = 0; c < s->column_count; c++) {
        int index = s->columns[c].index;
        numeral number;
        const char *infinity =
            s->columns[c].param >= 0 ? infinity_spelled(table_text(s->table, index)) : NULL;
        bool is_value = s->columns[c].param >= 0 && !infinity && !read.fault.failed &&
                        table_number(s->table, index, &number, &read.fault);
        out->cells[c] = is_value || infinity ? memory_string(infinity ? infinity : number.plain)
                                             : copy_text(s, index);
        if (is_value)
            totals_add(&s->columns[c], &number);
    }
    s->given++;
    if (read.fault.failed) {
        out->fault = memory_zeroed(1, sizeof *out->fault);
        *out->fault = read.fault;
    }
    return true;
}

bool row_source_next(row_source *s, batch_row *out)
{
    if (s->table)
        return next_in_table(s, out);
    if (s->given == s->points)
        return false;
    *out = (batch_row){++s->given, memory_zeroed(1, sizeof(char *)), NULL};
    return true;
}

char *row_source_skipped(const row_source *s)
{
    skipped_rows skipped = s->table ? table_skipped(s->table) : (skipped_rows){0};
    skipped.empty = skipped.titles = 0;
    skipped.totals = s->totals;
    return skipped_describe(&skipped);
}

void row_source_release(const row_source *s, batch_row *given)
{
    for (int c = 0; c < s->column_count; c++)
        free(given->cells[c]);
    free(given->cells);
    free(given->fault);
}

static const expr *sweep_value(const row_source *s, long number, expr_pool *pool)
{
    if (number == 1 || number == s->points)
        return number == 1 ? s->low : s->high;
    const expr *share = expr_fraction(pool, number - 1, (unsigned long)s->points - 1);
    return expr_add(pool, s->low, expr_mul(pool, share, expr_sub(pool, s->high, s->low)));
}

bool row_source_apply(const row_source *s, batch_row *given, expr_pool *pool, const expr **settings,
                      failure *f)
{
    if (given->fault)
        return fail(f, given->fault->at, "%s", given->fault->message);
    if (!s->table) {
        const expr *value = settings[s->columns[0].param] = sweep_value(s, given->number, pool);
        given->cells[0] = digits_exact(expr_approximate(value));
        return !pool->failure.failed || fail(f, NOWHERE, "%s", pool->failure.message);
    }
    for (int c = 0; c < s->column_count && !f->failed; c++)
        if (s->columns[c].param >= 0)
            settings[s->columns[c].param] = problem_parse_value(pool, given->cells[c], f);
    return !f->failed;
}
