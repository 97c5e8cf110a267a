#include "table/columns.h"

#include "base/memory.h"
#include "table/wording.h"

#include <stdlib.h>
#include <string.h>

enum { LISTED_COLUMNS = 12 };

static int fail_listing(const layout *l, bool numeric_only, char *cause, failure *f)
{
    builder list;
    FILE *out = builder_open(&list);
    int listed = 0;
    for (int c = 0; c < l->column_count && listed <= LISTED_COLUMNS; c++) {
        if (numeric_only && !l->columns[c].numeric)
            continue;
        fputs(listed ? ", " : "", out);
        if (listed++ == LISTED_COLUMNS)
            fputs("...", out);
        else if (*l->columns[c].name)
            fprintf(out, "%d \"%.40s\"", c + 1, l->columns[c].name);
        else
            fprintf(out, "%d (no name)", c + 1);
    }
    char *names = builder_close(&list);
    fail(f, NOWHERE, "%s: %s", cause, names);
    free(names);
    free(cause);
    return -1;
}

int columns_only_numbers(const layout *l, int besides, failure *f)
{
    int found = -1;
    for (int c = 0; c < l->column_count; c++) {
        if (c == besides)
            continue;
        if (l->columns[c].numeric && found >= 0)
            return fail_listing(
                l, true, memory_string("several columns hold numbers; choose with --column"), f);
        found = l->columns[c].numeric ? c : found;
    }
    if (found >= 0 || l->column_count == 1)
        return found >= 0 ? found : 0;
    return fail_listing(
        l, false,
        memory_format("no %scolumn holds numbers; the columns are", besides < 0 ? "" : "other "),
        f);
}

int columns_find(const layout *l, const char *name, failure *f)
{
    for (int exact = 1; exact >= 0; exact--) {
        int found = -1;
        for (int c = 0; c < l->column_count; c++) {
            const char *other = l->columns[c].name;
            if (!*other || !(exact ? strcmp(other, name) == 0 : wording_same_name(other, name)))
                continue;
            if (found >= 0) {
                fail(f, NOWHERE, "columns %d and %d are both called \"%.60s\"; give its number",
                     found + 1, c + 1, name);
                return -1;
            }
            found = c;
        }
        if (found >= 0)
            return found;
    }
    char *end;
    long number = strtol(name, &end, 10);
    if (!*end && number >= 1 && number <= l->column_count)
        return (int)number - 1;
    return fail_listing(l, false,
                        memory_format("there is no column \"%.60s\"; the columns are", name), f);
}
