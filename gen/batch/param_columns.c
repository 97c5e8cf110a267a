#include "batch/param_columns.h"

#include "base/memory.h"
#include "read/spelling.h"
#include "table/columns.h"

#include <stdlib.h>
#include <string.h>

enum { UNMATCHED = -2, COPIED = -1 };

static bool is_matched(const int *roles, int width, int param_index)
{
    for (int c = 0; c < width; c++)
        if (roles[c] == param_index)
            return true;
    return false;
}

/* Exact names go first, since params may differ only in case. */
static void match_params(const table *t, const problem *p, int *roles, failure *f)
{
    const layout *l = table_layout(t);
    for (int c = 0; c < l->column_count; c++) {
        int i = problem_find_param(p, l->columns[c].name);
        if (i >= 0 && is_matched(roles, c, i))
            fail(f, (place){(int)l->header_line, c + 1}, "two columns are called \"%s\"",
                 p->params[i].name);
        roles[c] = i >= 0 ? i : UNMATCHED;
    }
    for (int i = 0; i < p->param_count; i++) {
        if (is_matched(roles, l->column_count, i))
            continue;
        int c = columns_find(l, p->params[i].name, &(failure){0});
        if (c >= 0 && roles[c] == UNMATCHED)
            roles[c] = i;
    }
}

static void check_stranger(const layout *l, int c, const problem *p, const expr *const *settings,
                           const int *roles, failure *f)
{
    const char *name = l->columns[c].name;
    place at = {(int)l->header_line, c + 1};
    suggestion near = suggestion_for(name, (int)strlen(name));
    bool defaults_in_use = false;
    for (int i = 0; i < p->param_count; i++)
        if (!settings[i] && !is_matched(roles, l->column_count, i)) {
            defaults_in_use = true;
            suggestion_offer_word(&near, p->params[i].name);
        }
    if (near.best && *name)
        fail(f, at, "the column \"%.60s\" is no param; did you mean '%s'? To copy it, give --keep",
             name, near.best);
    else if (defaults_in_use && l->columns[c].numeric)
        fail(f, at,
             "the column \"%.60s\" holds numbers but is no param; rename it, or copy it to the "
             "results with --keep %d",
             name, c + 1);
}

static void keep_columns(const table *t, table_options options, int *roles, failure *f)
{
    for (int i = 0; i < options.kept_count; i++) {
        int c = columns_find(table_layout(t), options.kept[i], f);
        if (c >= 0 && roles[c] == UNMATCHED)
            roles[c] = COPIED;
    }
}

bool param_columns_match(row_source *s, table_options options, const problem *p,
                         const expr *const *settings, failure *f)
{
    const layout *l = table_layout(s->table);
    if (!l->header_line)
        return fail(f, NOWHERE, "the table needs a header that names the params, such as '%s'",
                    p->params[0].name);
    int *roles = memory_zeroed((size_t)l->column_count, sizeof *roles);
    bool sets_param = false;
    match_params(s->table, p, roles, f);
    keep_columns(s->table, options, roles, f);
    for (int c = 0; c < l->column_count; c++) {
        const layout_column *about = &l->columns[c];
        if (roles[c] == UNMATCHED)
            check_stranger(l, c, p, settings, roles, f);
        sets_param |= roles[c] >= 0;
        const char *copied_name = options.keeps_bytes ? about->saved_name : about->name;
        batch_column column = {.name = roles[c] >= 0 ? p->params[roles[c]].name : copied_name,
                               .param = roles[c] >= 0 ? roles[c] : COPIED,
                               .index = c};
        if (*column.name || about->filled)
            APPEND(s->columns, s->column_count, column);
    }
    free(roles);
    if (!sets_param)
        fail(f, (place){(int)l->header_line, 1}, "no column is named after a param, such as '%s'",
             p->params[0].name);
    return !f->failed;
}
