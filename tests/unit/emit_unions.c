/* Conditions joined by `or`, whose ends are params. */
#include "cli_fixture.h"
#include "emit_support.h"

#include "base/memory.h"

#include <math.h>
#include <stdlib.h>

EMIT_SUITE(emit_unions);

static long source_bytes_of(const char *problem)
{
    scratch_write(playground(), "p.tail", problem);
    const char *count =
        run_for(0, TAILGEN " gen p.tail -o out > /dev/null && wc -c < out/p.c")->out;
    return strtol(count, NULL, 10);
}

static long source_bytes(int intervals)
{
    builder text;
    FILE *out = builder_open(&text);
    for (int i = 0; i < intervals; i++)
        fprintf(out, "param a%d = %d\n", i, i);
    fputs("tail x >= 0\nshape decreasing\nE[x] <= 3\nmaximize P(", out);
    for (int i = 0; i < intervals; i++)
        fprintf(out, "%sa%d < x < a%d + 0.5", i ? " or " : "", i, i);
    fputs(")\n", out);
    char *problem = builder_close(&text);
    long bytes = source_bytes_of(problem);
    free(problem);
    return bytes;
}

Test(emit_unions, the_source_grows_at_most_as_the_square)
{
    long few = source_bytes(6);
    cr_expect_lt(source_bytes(12), 4 * few);
}

Test(emit_unions, small_nested_conditions_stay_small)
{
    static const struct {
        const char *condition;
        long most_bytes;
    } cases[] = {{"x < b or ((a*x < d or x > c) and abs(x - a) >= b)", 150000},
                 {"x < a or ((x < b or x > c) and (x < d or x > L))", 80000},
                 {"x < b or ((x < d or x > c) and abs(x - a) >= b)", 70000}};
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        char *text = memory_format("param a = 1\nparam b = 2\nparam c = 3\nparam d = 4\n"
                                   "param L = 4 in (0, inf]\nsupport (-inf, inf)\n"
                                   "maximize P(%s)\nE[x^2] <= 1\n",
                                   cases[i].condition);
        cr_expect_lt(source_bytes_of(text), cases[i].most_bytes, "%s", cases[i].condition);
        free(text);
    }
}

enum { ROWS = 40, PARAMS = 6 };

/* On a coarse grid, so that the intervals often touch, nest, coincide or are empty. */
static void write_rows(void)
{
    builder text;
    FILE *out = builder_open(&text);
    unsigned state = 1;
    for (int i = 0; i < ROWS * PARAMS; i++) {
        state = state * 1664525U + 1013904223U;
        fprintf(out, "%c=%g%c", 'a' + i % PARAMS, (state >> 16) % 9 / 2.0,
                i % PARAMS == PARAMS - 1 ? '\n' : ' ');
    }
    char *rows = builder_close(&text);
    scratch_write(playground(), "rows", rows);
    free(rows);
}

/* A proof sets the params first, and so never forms a union. Nor does `gen` for a few
 * alternatives, which is why the conditions below are long. */
static void expect_agreement_with_proofs(const char *statements)
{
    char *text = memory_format("param a = 1\nparam b = 2\nparam c = 3\nparam d = 4\nparam e = 5\n"
                               "param f = 6\ntail x >= 0\n%s\n",
                               statements);
    scratch_write(playground(), "p.tail", text);
    write_rows();
    run_for(0, TAILGEN " gen p.tail -o out && " QUICK_MAKE " -C out");
    json_t *emitted = cli_json_lines(playground(), "out/p --json --batch < rows", 0);
    json_t *proved = cli_json_lines(
        playground(), "while read row; do tailgen solve p.tail --json $row || exit; done < rows",
        0);
    for (size_t i = 0; i < ROWS; i++) {
        double bound = cli_number(json_array_get(emitted, i), "bound"),
               truth = cli_number(json_array_get(proved, i), "bound");
        cr_expect(fabs(bound - truth) <= 1e-8 * fabs(truth) + 1e-11,
                  "row %zu of\n%s%.17g, not %.17g", i + 1, text, bound, truth);
    }
    json_decref(emitted);
    json_decref(proved);
    free(text);
}

Test(emit_unions, open_and_closed_ends)
{
    expect_agreement_with_proofs("P(x >= 0) = 1\nP(x > 4) = 0\nE[x] = 2\n"
                                 "minimize P(a < x <= b or c <= x < d or x <= e or x > f "
                                 "or b < x < c or d <= x <= e)");
}

Test(emit_unions, several_ends_and_conditions_on_params)
{
    expect_agreement_with_proofs("shape decreasing\nE[x^2] <= 9\nmaximize E[x*I((x > a and x > b "
                                 "and x < c) or (d > 2 and x < e) or f < 1 or 2 < x < 2.5 "
                                 "or c < x < d or e < x < f or d < x < a)]");
}

Test(emit_unions, the_gaps)
{
    expect_agreement_with_proofs("shape decreasing\nE[x^2] <= 9\nmaximize E[max(x - f, 0)*"
                                 "(1 - I(a < x < b or c < x < e + 0.1 or d*x > 9 "
                                 "or b < x < d or e < x < a))]");
}

Test(emit_unions, alternatives_within_alternatives)
{
    expect_agreement_with_proofs("shape decreasing\nE[x^2] <= 9\nmaximize E[x*I(a < x < a + 0.5 or "
                                 "b < x < b + 0.5 or c < x < c + 1 or d < x < d + 0.5 or "
                                 "((x < e or x > f) and x < 3))]");
}
