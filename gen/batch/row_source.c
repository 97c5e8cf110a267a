#include "batch/row_source.h"

#include "algebra/ball.h"
#include "algebra/scalar.h"
#include "base/digits.h"
#include "base/memory.h"
#include "batch/param_columns.h"
#include "cli/exit_status.h"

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

static bool read_sweep_ends(row_source *s, input *in, const char *setting, const char *high,
                            failure *f)
{
    const problem *p = in->problem;
    const expr **values = memory_zeroed((size_t)p->param_count, sizeof(const expr *));
    problem_parse_setting(p, &in->pool, setting, values, f);
    for (int i = 0; i < p->param_count; i++)
        if (values[i]) {
            s->low = values[i];
            APPEND(s->columns, s->column_count, ((batch_column){p->params[i].name, i, 0}));
        }
    free(values);
    failure cause = {0};
    s->high = problem_parse_number(&in->pool, high, &cause);
    if (f->failed || !s->high)
        return fail(f, NOWHERE, "in the HI of --sweep, '%.60s': %s", high, cause.message);
    return (scalar_check(&in->pool, s->low, NOWHERE) &&
            scalar_check(&in->pool, s->high, NOWHERE)) ||
           fail(f, NOWHERE, "in --sweep: %s", in->pool.failure.message);
}

/* sweep = NAME "=" NUM ":" NUM ":" COUNT */
static bool open_sweep(row_source *s, input *in, failure *f)
{
    char *setting = memory_string(in->request->sweep);
    char *high = strchr(setting, ':');
    char *count = high ? strchr(high + 1, ':') : NULL;
    if (count) {
        *high++ = *count++ = 0;
        if (read_sweep_ends(s, in, setting, high, f))
            read_point_count(s, count, f);
    } else {
        fail(f, NOWHERE, "--sweep takes name=LO:HI:N, such as %s=1:10:19, not '%.100s'",
             in->problem->params[0].name, setting);
    }
    free(setting);
    return !f->failed;
}

bool rows_open(row_source *s, input *in)
{
    const request *r = in->request;
    failure f = {0};
    *s = (row_source){0};
    if (in->problem->param_count == 0) {
        fail(&f, NOWHERE, "there is no param to vary; declare one, as in 'param c = 1'");
        return input_complain(in, &f);
    }
    if (r->batch)
        s->table = table_open(r->batch, r->reading.mark, &f);
    if (r->batch ? !s->table || !header_match(s, in, &f) : !open_sweep(s, in, &f))
        return complain(&f, r->batch, NULL);
    for (int c = 0; c < s->column_count; c++)
        if (s->columns[c].param >= 0 && in->settings[s->columns[c].param])
            fail(&f, NOWHERE, "%s is set both as name=value and by %s", s->columns[c].name,
                 r->batch ? "a column of the batch" : "the sweep");
    return !f.failed || complain(&f, NULL, NULL);
}

void rows_close(row_source *s)
{
    table_close(s->table);
    free(s->columns);
}

static bool next_in_table(row_source *s, batch_row *out)
{
    table_row read;
    if (!table_next(s->table, &read, &s->failure))
        return false;
    *out = (batch_row){read.line, memory_zeroed((size_t)s->column_count, sizeof(char *)), NULL};
    for (int c = 0; c < s->column_count; c++) {
        int index = s->columns[c].index;
        numeral number;
        bool is_value = s->columns[c].param >= 0 && !read.fault.failed &&
                        table_number(s->table, index, &number, &read.fault);
        out->cells[c] = memory_string(is_value ? number.plain : table_text(s->table, index));
    }
    if (read.fault.failed) {
        out->fault = memory_zeroed(1, sizeof *out->fault);
        *out->fault = read.fault;
    }
    return true;
}

bool rows_next(row_source *s, batch_row *out)
{
    if (s->table)
        return next_in_table(s, out);
    if (s->given == s->points)
        return false;
    *out = (batch_row){++s->given, memory_zeroed(1, sizeof(char *)), NULL};
    return true;
}

void rows_release(const row_source *s, batch_row *given)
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

bool rows_apply(const row_source *s, batch_row *given, expr_pool *pool, const expr **settings,
                failure *f)
{
    if (!s->table) {
        const expr *value = settings[s->columns[0].param] = sweep_value(s, given->number, pool);
        given->cells[0] = digits_exact(expr_approximate(value));
        return !pool->failure.failed || fail(f, NOWHERE, "%s", pool->failure.message);
    }
    for (int c = 0; c < s->column_count && !f->failed; c++)
        if (s->columns[c].param >= 0)
            settings[s->columns[c].param] = problem_parse_number(pool, given->cells[c], f);
    return !f->failed;
}
