/* Whole programs on one batch of the benchmark problem, reading and printing included. */
#include "base/memory.h"
#include "emitted.h"
#include "measure.h"
#include "support.h"

#include <criterion/criterion.h>
#include <stdlib.h>

#define SOLVE "exec " TAILGEN " solve solver.tail --no-proof --batch rows.csv"

/* Streamed to the files, since a child process starts with the peak memory of its parent. */
static void write_rows(const char *folder, int rows)
{
    shell_result written = shell_run(
        folder,
        "LC_ALL=C awk 'BEGIN { print \"c\"; for (i = 0; i < %d; i++) printf \"%%.4f\\n\", "
        "3.15 + 2.75 * sin(i / 300) }' >rows.csv && sed '1d; s/^/c=/' rows.csv >rows.txt",
        rows);
    cr_assert_eq(written.status, 0, "%s", written.err);
    shell_clear(&written);
}

static void print_program(const char *folder, int rows, int runs, const char *name,
                          const char *command)
{
    char *line = memory_format("%s >results 2>log", command);
    command_cost cost = command_measure(folder, line, runs);
    shell_result optimal = shell_run(folder, "grep -c optimal results");
    cr_expect_eq(strtol(optimal.out, NULL, 10), rows, "%s: optimal rows: %s", name, optimal.out);
    printf("| %s | %d | %.2f | %.1f | %.0f |\n", name, rows, cost.seconds,
           cost.seconds / rows * MICRO, cost.peak_megabytes);
    shell_clear(&optimal);
    free(line);
}

static void print_batch(const char *title, int rows, int runs)
{
    specimen s;
    emitted e;
    specimen_read(&s, SOURCE_DIR "/tests/cases/polynomial/speed.tail");
    emitted_init(&e, &s);
    command_measure(e.folder, "make -C out CFLAGS=-O2 solver >log", 1);
    write_rows(e.folder, rows);
    print_heading(title, "program | rows | time, s | µs a row | peak memory, MB");
    print_program(e.folder, rows, runs, "emitted", "exec out/solver --batch <rows.txt");
    print_program(e.folder, rows, runs, "`solve --no-proof --jobs 1`", SOLVE " --jobs 1");
    print_program(e.folder, rows, runs, "`solve --no-proof`, all cores", SOLVE);
    emitted_clear(&e);
    specimen_clear(&s);
}

Test(bench, batch)
{
    print_batch("A batch", 20000, 3);
}

Test(bench, million)
{
    print_batch("A million rows", 1000000, 1);
}
