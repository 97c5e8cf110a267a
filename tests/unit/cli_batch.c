#include "cli_fixture.h"

#include "base/memory.h"

#include <criterion/criterion.h>
#include <stdlib.h>
#include <string.h>

static const char *const modes[] = {"", "--no-proof", "--no-proof --lp glpk"};

Test(cli_batch, keeps_the_order_and_the_safe_side)
{
    enum { ROWS = 600 };
    char *folder = cli_folder();
    for (size_t m = 0; m < sizeof modes / sizeof *modes; m++) {
        char *command = memory_format("(echo c; seq 2 %d) | "
                                      "tailgen solve markov.tail mean=2 --batch - --json -j 3 %s",
                                      ROWS + 1, modes[m]);
        json_t *lines = cli_json_lines(folder, command, 0);
        cr_expect_eq(json_array_size(lines), ROWS);
        for (size_t i = 0; i < json_array_size(lines); i++) {
            json_t *answer = json_array_get(lines, i);
            double ratio = cli_number(answer, "bound") * (double)(i + 2) / 2;
            cr_expect(ratio >= 1 && ratio <= 1 + 1e-9, "row %zu: %.17g", i, ratio);
            cr_expect_eq(cli_number(answer, "line"), (double)i + 2);
            cr_expect_eq(json_is_true(json_object_get(answer, "proved")), m == 0);
        }
        json_decref(lines);
        free(command);
    }
    scratch_remove(folder);
}

Test(cli_batch, gives_the_same_bytes_on_any_number_of_threads)
{
    char *folder = cli_folder();
    cli_expect(folder,
               "for jobs in 1 5; do tailgen solve fire_layer.tail --sweep attach=10:900:2000 "
               "--no-proof --json --jobs $jobs >$jobs.out || exit; done; cmp 1.out 5.out && "
               "wc -l <5.out",
               0, "2000", "");
    scratch_remove(folder);
}

Test(cli_batch, reports_bad_rows_and_goes_on)
{
    static const char *const statuses[] = {"optimal",       "bad parameter", "bad parameter",
                                           "bad parameter", "bad parameter", "infeasible",
                                           "optimal"};
    char *folder = cli_folder();
    scratch_write(folder, "rows.csv", "c,mean\n2,1\noops,1\n\n-1,1\n2,\n2,1,7\n2,-1\n8,1\n");
    for (size_t m = 0; m < sizeof modes / sizeof *modes; m++) {
        char *plain = memory_format("tailgen solve markov.tail --batch rows.csv %s", modes[m]);
        char *command = memory_format("%s --json", plain);
        json_t *lines = cli_json_lines(folder, command, 2);
        cr_assert_eq(json_array_size(lines), sizeof statuses / sizeof *statuses);
        for (size_t i = 0; i < json_array_size(lines); i++)
            cr_expect_str_eq(json_string_value(json_object_get(json_array_get(lines, i), "status")),
                             statuses[i]);
        cli_expect(folder, plain, 2, "\n8,1,optimal,0.125", "rows.csv:3:1: error: \"oops\"");
        cli_expect(folder, plain, 2, "\n-1,1,bad parameter,", "rows.csv:5:1: error: c = -1 is out");
        json_decref(lines);
        free(command);
        free(plain);
    }
    scratch_remove(folder);
}

Test(cli_batch, copies_text_safely_from_a_spreadsheet)
{
    char *folder = cli_folder();
    scratch_write(folder, "rows.csv",
                  "\xEF\xBB\xBFName;C;mean\r\n=1+1;2,5;1\r\n\"a, \"\"b\"\"\";4;0,5\r\n");
    const char *command = "tailgen solve markov.tail --batch rows.csv";
    cli_expect(folder, command, 0,
               "\"Name\",c,mean,status,bound,gap,proved,lower,upper,note\n"
               "\"'=1+1\",2.5,1,optimal,0.4",
               "");
    cli_expect(folder, command, 0, "\n\"a, \"\"b\"\"\",4,0.5,optimal,0.125", "");
    cli_expect(folder, "tailgen solve markov.tail --batch rows.csv --json", 0,
               "\"columns\": {\"Name\": \"a, \\\"b\\\"\"}", "");
    scratch_remove(folder);
}

Test(cli_batch, never_lets_a_default_stand_in_for_a_misnamed_column)
{
    static const char *const tables[][2] = {
        {"c,maen\n2,1\n", "did you mean 'mean'?"},
        {"c,average\n2,1\n", "--keep 2"},
        {"c,c\n2,1\n", "two columns"},
        {"2\n3\n", "needs a header"},
        {"c\n", "rows.csv"},
    };
    char *folder = cli_folder();
    for (size_t i = 0; i < sizeof tables / sizeof *tables; i++) {
        scratch_write(folder, "rows.csv", tables[i][0]);
        cli_expect(folder, "tailgen solve markov.tail --batch rows.csv --json", 2, "",
                   tables[i][1]);
    }
    scratch_write(folder, "rows.csv", "policy,c\n17,2\n");
    cli_expect(folder, "tailgen solve markov.tail --batch rows.csv --keep policy", 0,
               "17,2,optimal,0.5", "");
    cli_expect(folder, "tailgen solve markov.tail --batch rows.csv --keep policy c=3", 2, "",
               "set both");
    scratch_remove(folder);
}

Test(cli_batch, sweeps_exact_points)
{
    char *folder = cli_folder();
    /* Only at exactly 3/10 does the point mass lie in the event. */
    scratch_write(folder, "point.tail",
                  "param c = 1\ntail x >= 0\nmaximize P(c <= x <= 0.3)\nP(x < 0.3) = 0\n");
    cli_expect(folder, "tailgen solve point.tail --sweep c=0.1:0.4:4", 0, "\n0.3,optimal,1", NULL);
    cli_expect(folder, "tailgen solve markov.tail --sweep mean=1:-1:3", 1, "\n-1,infeasible,,", "");
    cli_expect(folder, "tailgen solve markov.tail --sweep c=0:1:2", 2, "\n1,optimal", "at c = 0");
    static const char *const mistakes[][2] = {
        {"c=1:2", "LO:HI:N"},     {"c=1:2:1", "at least 2"}, {"c=1:2:2.5", "whole number"},
        {"k=1:2:3", "param 'k'"}, {"c=1::3", "HI"},          {"c=1:1/0:3", "--sweep"}};
    for (size_t i = 0; i < sizeof mistakes / sizeof *mistakes; i++) {
        char *command = memory_format("tailgen solve markov.tail --sweep %s", mistakes[i][0]);
        cli_expect(folder, command, 2, "", mistakes[i][1]);
        free(command);
    }
    scratch_remove(folder);
}

Test(cli_batch, leaves_no_interval_stale)
{
#define SOLVE "tailgen solve fire_layer_from_data.tail --data danish-fire.csv --json --no-proof "
    char *folder = cli_folder();
    json_t *swept = cli_json_lines(folder, SOLVE "--sweep threshold=10:20:2", 0);
    json_t *single = cli_json_lines(folder, SOLVE "threshold=20", 0);
    cr_expect(json_equal(json_array_get(swept, 1), json_array_get(single, 0)));
    cr_expect_eq(cli_number(json_object_get(json_array_get(swept, 1), "calibration"), "threshold"),
                 20);
    json_decref(swept);
    json_decref(single);
    scratch_remove(folder);
}

Test(cli_batch, leaves_out_totals_and_says_so)
{
    static const char *const tables[][3] = {
        {"who,c\na,2\nb,4\nTotal,6\n", "3\n", "note: skipped 1 row of totals\n"},
        {"who,c\na,2\nSubtotal,2\nb,4\nSubtotal,4\nGrand total,6\n", "3\n", "3 rows of totals"},
        {"c,mean\n2,1\n4,1\nTotal,2\n\nSource: me\n", "3\n", "1 footer line, 1 row of totals"},
        {"who,c\na,2\nb,4\n,6\n", "3\n", "1 row of totals"},
        {"who,c\na,2\nb,4\nTotal,5\n", "4\n", "rows.csv:4:1: warning: this row is called a total"},
        {"who,c,mean\na,2,1\nb,4,1\nTotal,6,1\n", "3\n", "1 row of totals"},
        {"who,c,mean\na,2,1\nb,4,1\nMarine total,6,2\n", "3\n", "1 row of totals"},
        {"who,c,mean\na,2,1\nb,4,1\nTotal loss cover,6,1\n", "4\n", ""},
        {"c\n2\n4\n6\n", "4\n", ""}};
    char *folder = cli_folder();
    for (size_t i = 0; i < sizeof tables / sizeof *tables; i++) {
        scratch_write(folder, "rows.csv", tables[i][0]);
        cli_expect(folder, "tailgen solve markov.tail --batch rows.csv >out && wc -l <out", 0,
                   tables[i][1], tables[i][2]);
    }
    scratch_remove(folder);
}

Test(cli_batch, copies_the_bytes_of_any_code_page)
{
    char *folder = cli_folder();
    scratch_write(folder, "rows.csv", "\xC8\xEC\xFF,c\n\x81\xC3\xA9\xE9\xA0,2\n\" =a \",4\n");
    const char *command = "tailgen solve markov.tail --batch rows.csv";
    cli_expect(folder, command, 0, "\"\xC8\xEC\xFF\",c,", "");
    cli_expect(folder, command, 0, "\n\"\x81\xC3\xA9\xE9\xA0\",2,optimal", "");
    cli_expect(folder, command, 0, "\n\"' =a \",4,optimal", "");
    cli_expect(folder, "tailgen solve markov.tail --batch rows.csv --json", 0,
               "\uFFFD\u00E9\u00E9\u00A0\"}", "");
    scratch_remove(folder);
}
