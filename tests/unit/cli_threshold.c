/* Without a shape, a function that has no value at the threshold forbids an atom there. */
#include "base/memory.h"
#include "cli_fixture.h"

#include <criterion/criterion.h>
#include <stdlib.h>

#define NOTE "no atom may lie at the threshold x = 0, since the function in E[log(x)] has no value"

static char *folder;

static void make_folder(void)
{
    folder = scratch_new();
    scratch_write(folder, "p.tail",
                  "param a = 0\ntail x >= a\nmaximize P(x >= 5)\nE[x] <= 2\n"
                  "geometric: E[log(x)] >= -1\n");
}

static void remove_folder(void)
{
    scratch_remove(folder);
}

TestSuite(cli_threshold, .init = make_folder, .fini = remove_folder);

Test(cli_threshold, every_kind_of_result_says_so)
{
    cli_expect(folder, "tailgen solve p.tail --report r.html", 0, "\nNote: " NOTE, NULL);
    cli_expect(folder, "cat r.html", 0,
               "No atom may lie at the threshold, since the function in E[log", "");
    cli_expect(folder, "tailgen solve p.tail --json", 0,
               "\"no_atom_at_threshold\": [\"geometric\"]", NULL);
    cli_expect(folder, "tailgen gen p.tail -o out", 0, "Wrote", "p.tail:5:12: note: " NOTE);
    cli_expect(folder, "tailgen explain p.tail", 0, NULL, "p.tail:5:12: note: " NOTE);
}

Test(cli_threshold, nothing_is_said_where_the_atom_is_allowed)
{
    static const char *const commands[] = {
        "tailgen solve p.tail a=0.5",
        "sed 's/log(x)/x*log(x)/' p.tail | tailgen solve -",
        "sed 's/log(x)/log(x)*I(x > 0)/' p.tail | tailgen solve -",
        "(echo shape decreasing; cat p.tail) | tailgen solve -",
    };
    for (size_t i = 0; i < sizeof commands / sizeof *commands; i++) {
        char *command = memory_format("%s --json >r.json && grep -c no_atom r.json", commands[i]);
        cli_expect(folder, command, 1, "0\n", NULL);
        free(command);
    }
}

Test(cli_threshold, each_row_of_a_sweep_speaks_for_itself)
{
    static const char *const commands[] = {
        "tailgen solve p.tail --sweep a=0:1:2 --json",
        "tailgen solve p.tail --sweep a=0:1:2 --json --no-proof",
        "sed 's/a = 0/a = 1/' p.tail | tailgen solve - --sweep a=0:1:2 --json --no-proof",
    };
    for (size_t i = 0; i < sizeof commands / sizeof *commands; i++) {
        json_t *rows = cli_json_lines(folder, commands[i], 0);
        cr_assert_eq(json_array_size(rows), 2);
        for (size_t k = 0; k < 2; k++)
            cr_expect_eq(
                json_array_size(json_object_get(json_array_get(rows, k), "no_atom_at_threshold")),
                k == 0, "%s, row %zu", commands[i], k);
        json_decref(rows);
    }
    cli_expect(
        folder,
        "sed 's/x >= a/x >= 0/' p.tail | tailgen solve - --sweep a=0:1:2 --no-proof | grep '^1,'",
        0, NOTE, NULL);
    cli_expect(folder, "tailgen solve p.tail --sweep a=0:1:2 --no-proof | grep '^0,'", 0, NOTE,
               NULL);
}

Test(cli_threshold, a_conflict_names_the_function)
{
    scratch_write(folder, "row.tail",
                  "tail x >= 0\nmaximize P(x >= 5)\nmean: E[x] <= 2\natom: P(x <= 0) >= 0.1\n"
                  "geometric: E[log(x)] <= 5\n");
    cli_expect(folder, "tailgen solve row.tail", 1, "(line 5; forbids an atom at the threshold)",
               NULL);
    cli_expect(folder, "tailgen solve row.tail --json", 1,
               "\"conflict\": [\"atom\", \"geometric\"]", NULL);
    scratch_write(folder, "goal.tail",
                  "tail x >= 0\nmaximize E[log(x)]\nmean: E[x] <= 2\natom: P(x <= 0) >= 0.1\n");
    cli_expect(folder, "tailgen solve goal.tail", 1, "(line 2; forbids an atom at the threshold)",
               NULL);
    cli_expect(folder, "tailgen solve goal.tail --json", 1,
               "\"conflict\": [\"atom\", \"the objective\"]", NULL);
    cli_expect(folder, "sed 's/P(x <= 0) >= 0.1/E[x] >= 3/' goal.tail | tailgen solve - --json", 1,
               "\"conflict\": [\"mean\", \"atom\"]", NULL);
}
