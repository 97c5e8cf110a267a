#include "table/skipped.h"

#include "base/memory.h"

char *skipped_describe(const skipped_rows *s)
{
    const struct {
        long count;
        const char *noun, *after;
    } kinds[] = {{s->empty_cells, "empty cell", ""}, {s->missing_cells, "NA cell", ""},
                 {s->filler_cells, "filler", ""},    {s->empty, "empty row", ""},
                 {s->titles, "title row", ""},       {s->units, "row", " of units or formats"},
                 {s->comments, "comment line", ""},  {s->footer, "footer line", ""},
                 {s->totals, "row", " of totals"}};
    builder text;
    FILE *out = builder_open(&text);
    const char *separator = "";
    for (size_t i = 0; i < sizeof kinds / sizeof *kinds; i++) {
        if (!kinds[i].count)
            continue;
        fprintf(out, "%s%ld %s%s%s", separator, kinds[i].count, kinds[i].noun,
                kinds[i].count == 1 ? "" : "s", kinds[i].after);
        separator = ", ";
    }
    return builder_close(&text);
}
