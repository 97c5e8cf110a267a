/* Data files, read as a sample, cell by cell, and as the rows of a batch. */
#include "base/memory.h"
#include "batch/row_source.h"
#include "calibrate/sample.h"
#include "fuzz.h"

#include <math.h>
#include <string.h>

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

static void read_rows(row_source *source)
{
    batch_row row;
    while (row_source_next(source, &row)) {
        const expr *settings[2] = {0};
        expr_pool pool = {0};
        failure f = {0};
        if (!row_source_apply(source, &row, &pool, settings, &f))
            check_refusal(&f, NULL);
        expr_pool_clear(&pool);
        row_source_release(source, &row);
    }
    free(row_source_skipped(source));
}

static void read_batch(const char *bytes, size_t length)
{
    static const char text[] =
        "param loss = 1\nparam n = 1\ntail x >= 0\nmaximize P(x >= loss)\nE[x] <= n";
    problem p;
    row_source source;
    failure f = {0};
    const expr *settings[2] = {0};
    FILE *file = tmpfile();
    require(file && fwrite(bytes, 1, length, file) == length && fseek(file, 0, SEEK_SET) == 0,
            "a scratch file is written");
    require(problem_parse(&p, text, strlen(text), "batch.tail", &f), "the problem is read");
    char *path = memory_format("/dev/fd/%d", fileno(file));
    table_options options = {.keeps_bytes = length % 2};
    if (row_source_open_table(&source, path, options, &p, settings, &f))
        read_rows(&source);
    else
        check_refusal(&f, NULL);
    row_source_close(&source);
    problem_clear(&p);
    free(path);
    fclose(file);
}

/* A reader's buffers are slow to map under the sanitizer, so the length picks one way to read. */
int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t length)
{
    static const char *fillers[] = {"-999", "none"};
    static const sample_options ways[] = {{0},
                                          {.column = "loss", .mark = DECIMAL_POINT},
                                          {.column = "2", .mark = DECIMAL_COMMA},
                                          {.missing = fillers, .missing_count = 2, .lower = true},
                                          {.counts = "n"}};
    const size_t count = sizeof ways / sizeof *ways, way = length % (count + 2);
    if (way < count)
        read_sample((const char *)bytes, length, ways[way]);
    else if (way == count)
        read_table((const char *)bytes, length);
    else
        read_batch((const char *)bytes, length);
    return 0;
}
