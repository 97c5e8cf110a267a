/* Data files, read as a sample and cell by cell as a batch is. */
#include "calibrate/sample.h"
#include "fuzz.h"
#include "table/table.h"

#include <math.h>

static void read_sample(const char *bytes, size_t length, sample_options options)
{
    sample s;
    failure f = {0};
    if (sample_parse(&s, bytes, length, options, &f)) {
        require(s.count > 0, "a sample is not empty");
        for (size_t i = 0; i < s.count; i++)
            require(isfinite(s.values[i]) && (i == 0 || s.values[i - 1] <= s.values[i]),
                    "a sample is finite and sorted");
        free(sample_describe(&s));
    } else {
        check_refusal(&f, NULL);
    }
    sample_clear(&s);
}

static void read_cells(table *t)
{
    for (int column = 0; column < table_layout(t)->column_count; column++) {
        numeral number;
        failure f = {0};
        fputs(table_text(t, column), nowhere());
        if (!table_number(t, column, &number, &f))
            check_refusal(&f, NULL);
    }
}

static void read_table(const char *bytes, size_t length)
{
    failure f = {0};
    table_row row;
    table *t = table_open_memory(bytes, length, &(table_hints){0}, &f);
    if (!t) {
        check_refusal(&f, NULL);
        return;
    }
    while (table_next(t, &row, &f))
        if (!row.fault.failed)
            read_cells(t);
    table_close(t);
}

/* A reader's buffers are slow to map under the sanitizer, so the length picks one way to read. */
int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t length)
{
    static const sample_options ways[] = {
        {0}, {.column = "loss", .mark = DECIMAL_POINT}, {.column = "2", .mark = DECIMAL_COMMA}};
    const size_t count = sizeof ways / sizeof *ways, way = length % (count + 1);
    if (way < count)
        read_sample((const char *)bytes, length, ways[way]);
    else
        read_table((const char *)bytes, length);
    return 0;
}
