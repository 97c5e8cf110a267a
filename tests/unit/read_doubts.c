/* Text that a person reads otherwise than the grammar: refused, warned of, or left in peace. */
#include "algebra/print.h"
#include "base/memory.h"
#include "cli_fixture.h"
#include "read/problem.h"

#include <criterion/criterion.h>
#include <stdlib.h>
#include <string.h>

/* The line under test is the fourth. */
typedef struct {
    const char *line;
    int column;
    const char *advice;
} sample;

static failure parse_line(problem *p, const char *line)
{
    bool is_objective = strncmp(line, "maximize", strlen("maximize")) == 0;
    char *text = memory_format("tail x >= 0\nshape convex\n%s\n%s\nparam c = 1\n",
                               is_objective ? "" : "maximize E[x]", line);
    failure f = {0};
    problem_parse(p, text, strlen(text), "t.tail", &f);
    free(text);
    return f;
}

Test(read_doubts, what_can_only_be_a_mistake_is_refused)
{
    static const sample samples[] = {
        {"maximize E[min(max(x - 250,000, 0), 1,000,000)]", 27, "write 250000"},
        {"E[min(x, 1,500,000)] <= 1", 11, "write 1500000"},
        {"E[min(x, 1,000.50)] <= 1", 11, "write 1000"},
        {"E[min(x, 1,050)] <= 1", 11, "write 1050 or 1.050"},
        {"E[min(x, 1,00,000)] <= 1", 11, "write 100000"},
        {"E[min(x, 1, 000)] <= 1", 11, "cannot hold a comma"},
        {"E[max(x-250,000)] <= 1", 12, "write 250000"},
        {"E[min(x, 0,05)] <= 1", 11, "write 0.05"},
        {"E[min(x, 1.200,00)] <= 1", 15, "write 1200.00"},
        {"const d = max(c, 2,000)", 19, "write 2000"},
        {"param d = 0.5 in [0,05]", 20, "write 0.05"},
        {"E[(x - 5)^+ - 3] <= 1", 11, "max(g, 0)"},
        {"E[(x - 5)^- + x] <= 1", 11, "max(-g, 0)"},
    };
    for (const sample *s = samples; s < samples + sizeof samples / sizeof *s; s++) {
        problem p;
        failure f = parse_line(&p, s->line);
        cr_expect(f.at.line == 4 && f.at.column == s->column && strstr(f.message, s->advice),
                  "%s\n=> %d:%d: %s", s->line, f.at.line, f.at.column, f.message);
        problem_clear(&p);
    }
}

Test(read_doubts, what_might_be_meant_gets_one_warning)
{
    static const sample samples[] = {
        {"E[min(x, 2,5)] <= 1", 11, "write 2.5 for one number"},
        {"E[max(x - 2,5, 0)] <= 1", 12, "write 2.5 for one number"},
        {"E[min(x, 1,500)] <= 1", 11, "write 1500 or 1.500"},
        {"E[min(x, 1,250,500)] <= 1", 11, "write 1250500 for"},
        {"E[min(x, 1.250,5)] <= 1", 15, "write 1250.5 for"},
        {"const d = max(c, 2,5)", 19, "write 2.5"},
        {"E[min(x, 250.000)] <= 1", 10, "write 250, or 250000"},
        {"P(x >= 0) <= 0·062", 15, "write 0.062 for a decimal"},
        {"E[x] <= 1⋅5e3", 10, "write 1.5e3 for a decimal"},
        {"E[x] <= 0 · 5", 11, "write 0.5 for a decimal"},
        {"E[x] <= 1.5×10−3", 15, "write 10^-3"},
        {"E[x] <= 10-3", 11, "write 10^-3"},
        {"E[x] <= 2.5 × 106", 15, "write 10^6"},
        {"E[x] = 3–5", 9, "write 3 <= Q <= 5"},
        {"E[x] = 3--5", 9, "read as a plus sign"},
        {"E[x] = 3 +- 0.5", 10, "read as a minus sign"},
        {"E[(x - 5)+ - 3] <= 1", 10, "max(g, 0)"},
        {"E[(x - 5)^+ (x)] <= 1", 11, "max(g, 0)"},
        {"E[x] >= -2^2", 9, "read as -(2^2)"},
        {"E[x*-1.5²] <= 1", 5, "read as -(1.5^2)"},
        {"E[x^2^3] <= 1", 6, "read as a^(b^c)"},
        {"E[x^(1/2)^2] <= 1", 10, "read as a^(b^c)"},
        {"E[x^2³] <= 1", 6, "read as a^(b^c)"},
        {"E[x^1/2] <= 1", 6, "exponent is read as 1,"},
        {"E[x^-1/c] <= 1", 7, "exponent is read as -1,"},
        {"E[x^3/2] <= 1", 6, "exponent is read as 3,"},
        {"P(x > 5 < 10) <= 1", 9, "opposite ways"},
        {"P(10 >= x >= 20) <= 1", 11, "never holds"},
        {"P(X > x) <= 1", 1, "the same variable"},
        {"P(c > 5) <= 1", 1, "has no x"},
        {"P(x > 5) <= 5", 13, "0.05 for 5%"},
        {"maximize VaR(0.01)", 10, "write 0.99"},
        {"confidence 0.05", 12, "write 0.99"},
        {"F(1) = 0.2", 1, "read as the density"},
        {"-1 <= F'(1)", 7, "read as the density"},
        {"e(10) <= 5", 1, "mean excess"},
        {"E[LOG(1 + x)] <= 1", 3, "natural logarithm"},
        {"E[x] <= pi\nparam Pi = 0.3", 9, "not as the Pi of line 5"},
        {"E[x] <= inf\nconst INF = 1e9", 9, "not as the INF of line 5"},
        {"E[x] >= \u00AD5", 9, "soft hyphen"},
        {"E[x] >= 5 \u200F- 3", 11, "right-to-left"},
        {"# mean\u2028E[x] <= 1", 7, "part of the comment"},
        {"E[x] >= 0 # mean\v E[x] <= 1", 17, "part of the comment"},
    };
    for (const sample *s = samples; s < samples + sizeof samples / sizeof *s; s++) {
        problem p;
        failure f = parse_line(&p, s->line);
        cr_assert(!f.failed && p.doubts.count == 1, "%s: %d doubts; %s", s->line, p.doubts.count,
                  f.message);
        doubt_note d = p.doubts.items[0];
        cr_expect(d.at.line == 4 && d.at.column == s->column && strstr(d.message, s->advice),
                  "%s\n=> %d:%d: %s", s->line, d.at.line, d.at.column, d.message);
        problem_clear(&p);
    }
}

Test(read_doubts, ordinary_text_and_the_advised_forms_get_none)
{
    static const char *const lines[] = {
        "E[min(max(x-250,0),1000)] <= 1",
        "E[max(x-1,500) + min(x, 2, 5) + max(x,0.5,1) + max(x,1,2.5) + max(x-5,0.0)] <= 1",
        "param d = 1 in (0,100]",
        "E[exp(-x^2/2) + x^3/6 + x^2/10 + x^3 / 2 + x^(1/2) + 2^-x² + 1/2*x] <= 1",
        "E[x^(2^3) + (x^2)^3 + x^+2 + (x)^+2 + x - 2^2 + x + -3 + x - -3 + x*10-3] <= 1",
        "-10^6 <= E[x] <= 2·10^3 + 2·10³ + 2·π + 1.5·2 + 2 · 3 + 3×100 + 2*105 + 10^-1/2",
        "-(2^2) <= E[X*I(X > 1)] <= 1-0.95",
        "-2^3 <= e[x] <= 10 - 3",
        "0.000 <= p(0 < c < x <= 5) <= 1.0",
        "P(20 >= x >= 10) <= 1.0000",
        "E[1] <= 1000.000",
        "F: f(1) <= PI + π\nparam PI = 3\nconst F = 2\nconst LOG = F",
        "maximize Var(0.5) # 1,000 -2^2 F(1) soft\u00ADhyphen\u2028 # more\f",
    };
    for (size_t i = 0; i < sizeof lines / sizeof *lines; i++) {
        problem p;
        failure f = parse_line(&p, lines[i]);
        cr_expect(!f.failed && !p.doubts.count, "%s: %s", lines[i],
                  p.doubts.count ? p.doubts.items[0].message : f.message);
        problem_clear(&p);
    }
}

Test(read_doubts, a_warning_leaves_the_meaning)
{
    static const char *const cases[][2] = {
        {"min(9, 2,5)", "2"}, {"0·062", "0"},   {"250.000", "250"}, {"3 +- 0.5", "2.5"},
        {"-2^2", "-4"},       {"2^3^2", "512"}, {"9^1/2", "4.5"},   {"1.5×10−3", "12"},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        char *line = memory_format("E[x] <= %s", cases[i][0]);
        problem p;
        cr_assert(!parse_line(&p, line).failed && p.doubts.count == 1, "%s", line);
        char *value = expr_text(p.constraints[0].high, &(expr_names){"x", p.param_names});
        cr_expect_str_eq(value, cases[i][1]);
        free(value);
        problem_clear(&p);
        free(line);
    }
}

Test(read_doubts, the_first_are_kept_in_order_and_the_rest_counted)
{
    builder b;
    FILE *out = builder_open(&b);
    for (int i = 0; i < DOUBTS_KEPT; i++)
        fputs("F(1) <= 2^3^2\n", out); /* the second is found first, by the grammar */
    char *lines = builder_close(&b);
    problem p;
    cr_assert_not(parse_line(&p, lines).failed);
    cr_assert(p.doubts.count == DOUBTS_KEPT && p.doubts.omitted == DOUBTS_KEPT);
    for (int i = 0; i < DOUBTS_KEPT; i++)
        cr_expect(p.doubts.items[i].at.line == 4 + i / 2 &&
                  p.doubts.items[i].at.column == (i % 2 ? 12 : 1));
    problem_clear(&p);
    free(lines);
}

Test(read_doubts, every_command_warns_and_goes_on)
{
    static const char *const runs[][3] = {
        {"tailgen solve p.tail --certificate c.json", "upper bound  1",
         "p.tail:3:20: warning: 2,5"},
        {"tailgen verify c.json", "holds", "c.json#problem:3:20: warning: 2,5"},
        {"tailgen explain p.tail", NULL, "p.tail:3:20: warning: 2,5"},
        {"tailgen gen p.tail -o out", "Wrote", "p.tail:3:20: warning: 2,5"},
        {"tailgen solve p.tail --json >r.json 2>log; tailgen verify p.tail r.json", NULL,
         "p.tail:3:20: warning: 2,5"},
        {"tailgen solve p.tail --report r.html >log; cat r.html", "Line 3: 2,5 is read as", NULL},
        {"tailgen solve markov.tail c=2·5", "c = 10", "warning: in 'c=2·5': the raised dot"},
        {"tailgen solve markov.tail c=2 c=5", "c = 5", "warning: c is set again"},
        {"tailgen solve markov.tail c=2 c=2", "c = 2", ""},
        {"tailgen solve markov.tail --sweep c=1:2.000:2", "\n2,optimal", "2.000 is read as 2,"},
    };
    char *folder = cli_folder();
    scratch_write(folder, "p.tail", "tail x >= 0\nE[x] <= 1\nmaximize E[min(x, 2,5)]\n");
    for (size_t i = 0; i < sizeof runs / sizeof *runs; i++)
        cli_expect(folder, runs[i][0], 0, runs[i][1], runs[i][2]);
    cli_expect(folder, "tailgen solve markov.tail 'c=max(1,000, 2)'", 2, "", "write 1000");
    cli_expect(folder, "sed 's/2,5/2,000/' c.json | tailgen verify -", 2, "", "write 2000");
    scratch_remove(folder);
}

Test(read_doubts, gen_warns_of_the_known_cases)
{
    known_cases cases = known_cases_read("doubtful");
    char *folder = scratch_new();
    for (const known_case *c = cases.items; c < cases.items + cases.count; c++) {
        shell_result r = shell_run(folder, "rm -rf out; %s gen '%s' -o out", TAILGEN, c->path);
        char *complaint = known_case_judge(c, c->runs, &r, false);
        cr_expect_null(complaint, "%s", complaint);
        free(complaint);
        shell_clear(&r);
    }
    scratch_remove(folder);
    known_cases_clear(&cases);
}

Test(read_doubts, the_examples_and_known_cases_get_none)
{
    shell_result found =
        shell_run(SOURCE_DIR, "grep -rL --include='*.tail' '^# expect: \\(warning\\|error\\)' "
                              "\"$PWD/examples\" \"$PWD/tests\"");
    int count = 0;
    char *rest = NULL;
    for (char *path = strtok_r(found.out, "\n", &rest); path; path = strtok_r(NULL, "\n", &rest)) {
        problem p;
        count += problem_read(&p, path, &(failure){0});
        cr_expect_eq(p.doubts.count, 0, "%s: %s", path, p.doubts.items[0].message);
        problem_clear(&p);
    }
    cr_expect_gt(count, 50);
    shell_clear(&found);
}
