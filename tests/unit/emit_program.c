/* The command line of an emitted solver. */
#include "emit_support.h"

#include <jansson.h>
#include <stdlib.h>
#include <string.h>

EMIT_SUITE(emit_program);

static void build_markov(void)
{
    build_problem("markov", "param c = 3 in (0, inf)\nparam mean = 1\ntail x >= 0\n"
                            "maximize P(x >= c)\nfirst: E[x] <= mean\n");
}

static double member(const json_t *object, const char *key)
{
    return json_number_value(json_object_get(object, key));
}

Test(emit_program, rounds_to_the_safe_side_for_a_person)
{
    build_markov();
    const char *text = run_for(0, "markov/markov --tolerance 1e-13")->out;
    expect_text(text, "P(x >= c) <= 0.3333333334\n");
    expect_text(text, "first: 0.333333\n");
    build_problem("least", "tail x >= 0\nminimize E[x^2]\nE[x] = sqrt(2/3)\n");
    expect_text(run_for(0, "least/least --tolerance=1e-13")->out, "E[x^2] >= 0.6666666666\n");
}

Test(emit_program, json_describes_the_worst_case)
{
    build_markov();
    json_t *answer = json_loads(run_for(0, "markov/markov c=8 mean=1/2 --json")->out,
                                JSON_DECODE_INT_AS_REAL, NULL);
    cr_assert_not_null(answer);
    cr_expect_eq(member(json_object_get(answer, "params"), "mean"), 0.5);
    cr_expect_float_eq(member(json_object_get(answer, "multipliers"), "first"), 0.125, 1e-9);
    cr_expect_float_eq(member(json_object_get(answer, "dual"), "first"), 0.125, 1e-9);
    const json_t *atom = json_array_get(json_object_get(answer, "atoms"), 0);
    cr_expect_str_eq(json_string_value(json_object_get(atom, "kind")), "at");
    cr_expect_eq(member(atom, "x"), 8);
    cr_expect_float_eq(member(atom, "probability"), 0.0625, 1e-12);
    cr_expect_float_eq(member(atom, "contribution") + member(answer, "gap"),
                       member(answer, "bound"), 1e-14);
    json_decref(answer);
    expect_text(run_for(1, "markov/markov mean=-1 --json")->out,
                "\"status\": \"infeasible\", \"bound\": null");
}

Test(emit_program, its_json_can_be_verified)
{
    generate_case("risk", "fire_var");
    run_for(0, QUICK_MAKE " -C fire_var && fire_var/fire_var p=0.99 --json > result.json");
    run_for(0, "grep '\"cut\": ' result.json");
    run_for(0, TAILGEN " verify " CASES "/risk/fire_var.tail result.json");
}

Test(emit_program, explains_bad_usage)
{
    static const char *const mistakes[][2] = {{"d=1", "no param \"d\""},
                                              {"c", "name=value"},
                                              {"c=", "must be a number"},
                                              {"c=1,5", "must be a number"},
                                              {"c=0", "out of its range"},
                                              {"--jsno", "no option"},
                                              {"--tolerance", "between 0 and 1"},
                                              {"--max-work 0.5", "whole number"},
                                              {">&-", "cannot write"}};
    build_markov();
    for (size_t i = 0; i < sizeof mistakes / sizeof *mistakes; i++)
        expect_text(run_for(2, "markov/markov %s", mistakes[i][0])->err, mistakes[i][1]);
    expect_text(run_for(0, "markov/markov --help")->out, "c = 3 in (0, inf)");
    expect_text(run_for(3, "markov/markov --max-work 1")->out, "inexact");
}

Test(emit_program, batch_answers_every_line)
{
    build_markov();
    scratch_write(playground(), "lines", "c=4 mean=1\r\nc=oops\nmean=-1\n\nc=-1\n\tc=10");
    const shell_result *r = run_for(2, "markov/markov mean=2 --batch < lines");
    expect_bound(text_after(r->out, "optimal "), 0.25);
    expect_bound(text_after(r->out, "\nerror nan nan\ninfeasible nan nan\noptimal "), 2.0 / 3);
    expect_bound(text_after(r->out, "\nerror nan nan\noptimal "), 0.2);
    expect_text(r->err, "line 2: ");
    expect_text(r->err, "line 5: ");
    r = run_for(0, "markov/markov --batch --json < lines | grep -c '^{\"status\": .*}$'");
    cr_expect_str_eq(r->out, "6\n");
    r = run_for(2, "printf 'c=%%05000d\\nc=2\\n' 1 | markov/markov --batch");
    expect_bound(text_after(r->out, "error nan nan\noptimal "), 0.5);
}

Test(emit_program, batch_answers_before_its_input_ends)
{
    build_markov();
    const shell_result *r = run_for(0, "mkfifo answers && exec 3>&1 && "
                                       "{ echo c=4; timeout 60 head -n 1 answers >&3; true; } | "
                                       "markov/markov --batch > answers");
    expect_bound(text_after(r->out, "optimal "), 0.25);
}

/* Each row alone costs nothing, but no distribution meets both. */
Test(emit_program, infinite_rows_that_oppose_each_other_are_not_dropped_for_free)
{
    build_problem("opposed", "support (-inf, inf)\nmaximize P(x >= 0)\nE[x] = inf\nE[-x] = inf\n");
    expect_text(run_for(3, "opposed/opposed --json")->out, "\"inexact\"");
    expect_text(run_for(3, TAILGEN " solve opposed.tail --json")->out, "\"inexact\"");
}
