/* The statement `index`, beyond the known answers of tests/cases/index. */
#include "cli_fixture.h"
#include "emit_support.h"

#include <criterion/criterion.h>
#include <string.h>

#define PARETO "tail x >= 1\\nshape decreasing\\nP(x >= 1) <= 0.1\\nmaximize P(x > 10)\\n"

static char *folder;

static void open_folder(void)
{
    folder = scratch_new();
}

static void close_folder(void)
{
    scratch_remove(folder);
}

TestSuite(read_index, .init = open_folder, .fini = close_folder);

Test(read_index, is_one_line_of_the_result_and_has_no_other_side)
{
    cli_expect(folder, "printf '" PARETO "index >= 2' | tailgen solve - | grep -c '^ *index'", 0,
               "1\n", "");
    cli_expect(folder, "printf '" PARETO "index >= 2' | tailgen solve -", 0,
               "need not have the index itself", "");
    cli_expect(folder, "printf '" PARETO "index >= 2' | tailgen solve - --json", 0,
               "\"proved\": true, \"enclosure\": [null, 0.001", "");
}

Test(read_index, is_named_in_a_conflict_only_where_it_takes_part)
{
    cli_expect(folder,
               "printf '" PARETO "index >= 2\\nfar: P(x > 9) >= 0.05' | tailgen solve - --json", 1,
               "\"far\", \"index\"]", "");
    cli_expect(folder,
               "printf '" PARETO "index >= 2\\nfar: P(x > 9) >= 0.5' | tailgen solve - --json", 1,
               "\"conflict\": [\"constraint 1\", \"far\"]", "");
}

/* Past a point that is not positive, its rows would leave no mass and so give a bound of 0. */
Test(read_index, needs_positive_numbers)
{
    cli_expect(folder, "printf '" PARETO "index >= 0' | tailgen solve -", 2, "", "positive");
    cli_expect(folder, "printf '" PARETO "index <= 2' | tailgen solve -", 2, "", "least value");
    cli_expect(folder, "printf 'tail x >= 0\\nindex >= 2\\nmaximize E[x]' | tailgen solve -", 2, "",
               "beyond a positive point");
    scratch_write(folder, "moving.tail",
                  "param a = 1 in (-5, 5)\ntail x >= a\nindex >= 2\nmaximize P(x > 10)\n");
    cli_expect(folder, "tailgen solve moving.tail a=-1", 2, "", "moving.tail:3:");
    cli_expect(folder, "tailgen solve moving.tail --no-proof --sweep a=-1:1:2", 2,
               "-1,bad parameter", NULL);
}

Test(read_index, leaves_the_word_free_as_a_name)
{
    cli_expect(folder,
               "printf 'param index = 0.05\\nconst beyond = 2\\ntail x >= 0\\nmaximize P(x > 3)\\n"
               "index >= P(x > beyond)\\nindex: E[x] <= 1' | tailgen solve - --json",
               0, "\"bound\": 0.05", "");
}

/* The rows of the index put no limit on any of these. */
static const char *const ONLY_THE_ROWS_ARE_UNBOUNDED[] = {
    /* The Pareto law is the worst, and gives 200. */
    "index >= 2\nmaximize E[x^1.9*log(x)]\n",
    /* Infeasible, since P(x > 1.1) <= 0.954. */
    "index >= 0.5\nP(x > 1.1) >= 0.99\nmaximize E[x]\n",
    /* A tail with an index has no gap, so all the mass lies at 1. */
    "index >= 0.5\nP(2.1 < x < 2.2) = 0\nmaximize E[x]\n",
    /* The written power cancels, and the rest has a finite mean. */
    "index >= 2\nmaximize E[(x + 1)^2 - x^2 + x^1.99*atan(x)]\n",
    /* Infeasible: the index allows this mass only without a gap before the threshold. */
    "index >= 0.5 beyond 0.25\nP(x >= 1) = 1\nmaximize E[x]\n"};

Test(read_index, unbounded_rows_leave_the_problem_undecided)
{
    for (size_t i = 0; i < sizeof ONLY_THE_ROWS_ARE_UNBOUNDED / sizeof(char *); i++) {
        char text[200];
        snprintf(text, sizeof text, "param a = 1\ntail x >= a\n%s", ONLY_THE_ROWS_ARE_UNBOUNDED[i]);
        scratch_write(folder, "p.tail", text);
        cli_expect(folder, "tailgen solve p.tail --json", 3, "\"proved\": false", "none was ruled");
        cli_expect(folder, "tailgen solve p.tail --no-proof --sweep a=1:1.01:2", 3, "1,inexact",
                   NULL);
        cli_expect(folder, "tailgen solve p.tail --no-proof --report p.html; cat p.html", 0,
                   "Inexact: no finite bound", NULL);
        cli_expect(folder, "tailgen gen p.tail -o out && " QUICK_MAKE " -C out && out/p --json", 3,
                   "\"inexact\", \"bound\": null", NULL);
    }
}

Test(read_index, verify_neither_refutes_a_safe_bound_nor_confirms_unbounded_rows)
{
    scratch_write(folder, "p.tail", "tail x >= 1\nindex >= 2\nmaximize E[x^1.9*log(x)]\n");
    scratch_write(folder, "safe.json", "{\"status\": \"optimal\", \"bound\": 201, \"params\": {}}");
    scratch_write(folder, "none.json", "{\"status\": \"unbounded\", \"params\": {}}");
    cli_expect(folder, "tailgen verify p.tail safe.json", 3, "Could not decide", "");
    cli_expect(folder, "tailgen verify p.tail none.json", 3, "Could not decide", "");
}

Test(read_index, a_pareto_tail_that_meets_the_constraints_shows_unbounded)
{
    scratch_write(folder, "p.tail",
                  "param q = 1\nparam least = -1\ntail x >= 1\nshape convex\nindex >= 2\n"
                  "least <= E[x^q] <= 5\nmaximize E[(x - 3)^4]\n");
    cli_expect(folder, "tailgen solve p.tail --certificate c.json; tailgen verify c.json", 0,
               "the problem is unbounded", NULL);
    cli_expect(folder, "tailgen gen p.tail -o out && " QUICK_MAKE " -C out && out/p", 1,
               "unbounded", NULL);
    /* That tail's third moment is infinite, and a little of it falls short of a lower bound. */
    cli_expect(folder, "out/p q=3", 3, "inexact", "");
    cli_expect(folder, "out/p least=1", 3, "inexact", "");
}

/* By `solve`, and by the emitted solver. */
static void expect_status(const char *text, int exit_status, const char *status)
{
    scratch_write(folder, "p.tail", text);
    cli_expect(folder, "tailgen solve p.tail --json", exit_status, status, NULL);
    cli_expect(folder, "tailgen gen p.tail -o out && " QUICK_MAKE " -C out && out/p --json",
               exit_status, status, NULL);
}

Test(read_index, a_pareto_tail_is_weighed_to_fit_the_constraints)
{
    static const char *const texts[] = {
        ("tail x >= 1\nshape convex\nindex >= 2\nmaximize E[x^2]\n"
         "0.1 <= P(x >= 1) <= 0.5\nE[x] <= 10\n"),
        "tail x >= 1\nindex >= 2\nmaximize E[x^3]\nE[2] = 1\n",
        "tail x >= 1\nindex >= 0.5\nmaximize E[x]\nP(x > 1.1) >= 0.95\n",
        "support [0, inf)\nindex >= 2 beyond 1\nmaximize Var[x]\nE[x] = 1.5\n",
        "support (-inf, 0]\nindex >= 2 beyond -1\nmaximize Var[x]\nE[x] = -1.5\n"};
    for (size_t i = 0; i < sizeof texts / sizeof *texts; i++)
        expect_status(texts[i], 1, "\"unbounded\"");
}

/* The rows of the index allow each of these means, but the index allows at most 2. */
Test(read_index, no_weight_fits_a_mean_that_the_index_forbids)
{
    expect_status("support [0, inf)\nindex >= 2 beyond 1\nmaximize Var[x]\nE[x] = 2.05\n", 3,
                  "\"inexact\"");
    expect_status("tail x >= 1\nindex >= 2\nmaximize E[x^2]\nP(x >= 1) <= 0.5\nE[x] >= 1.01\n", 3,
                  "\"inexact\"");
}

Test(read_index, an_exponent_that_is_switched_off_needs_no_value)
{
    static const char *const terms[] = {"I(k > 0)*x^(1/k)", "x^sqrt(k - 1)*(2*I(k >= 1))",
                                        "I(x < k)*x^(1/k)", "I(L < 5)*x^L", "I(x > L)*x^L"};
    for (size_t i = 0; i < sizeof terms / sizeof *terms; i++) {
        char text[200];
        snprintf(text, sizeof text,
                 "param k = 0\nparam L = inf in (0, inf]\ntail x >= 1\nindex >= 2\n"
                 "maximize E[%s + x]\n",
                 terms[i]);
        scratch_write(folder, "p.tail", text);
        json_t *lines = cli_json_lines(folder, "tailgen solve p.tail --json", 0);
        double bound = cli_number(json_array_get(lines, 0), "bound");
        /* The optimum is 2. A switch on x leaves only the rows for other functions. */
        cr_expect(bound >= 2 && bound < (strstr(terms[i], "I(x") ? 2.16 : 2 + 1e-8), "%s: %.17g",
                  terms[i], bound);
        json_decref(lines);
    }
}

Test(read_index, a_level_that_leaves_no_chance_is_the_fault)
{
    scratch_write(folder, "p.tail",
                  "param q = 0.9 in [0, 1]\ntail x >= 1\nindex >= 2\nmaximize VaR(q)\n");
    cli_expect(folder, "tailgen solve p.tail q=1", 2, "", "strictly between 0 and 1");
    cli_expect(folder, "tailgen gen p.tail -o out && " QUICK_MAKE " -C out && out/p --json", 0,
               "\"bound\": 3.162", NULL);
    cli_expect(folder, "out/p q=1", 2, NULL, NULL);
}

/* The Pareto law gives 1e24, where doubles cannot confirm the optimum. */
Test(read_index, an_emitted_solver_bounds_a_very_far_quantile)
{
    scratch_write(folder, "p.tail", "tail x >= 1\nindex >= 0.5\nmaximize VaR(1 - 1e-12)\n");
    cli_expect(folder, "tailgen gen p.tail -o out && " QUICK_MAKE " -C out", 0, NULL, NULL);
    json_t *lines = cli_json_lines(folder, "out/p --json; tailgen solve p.tail --json", 0);
    for (size_t i = 0; i < 2; i++) {
        double bound = cli_number(json_array_get(lines, i), "bound");
        cr_expect(bound >= 1e24 && bound < 1.0001e24, "%.17g", bound);
    }
    json_decref(lines);
}
