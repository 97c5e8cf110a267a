/* What a well-formed problem file means. */
#include "algebra/print.h"
#include "base/memory.h"
#include "read/names.h"
#include "read/problem.h"

#include <criterion/criterion.h>
#include <stdlib.h>
#include <string.h>

#define START "tail x >= 0\nmaximize E[x]\n"

static void parse(problem *p, const char *text)
{
    failure f = {0};
    cr_assert(problem_parse(p, text, strlen(text), "dir.d/layer.tail", &f), "%d:%d: %s\n%s",
              f.at.line, f.at.column, f.message, text);
}

/* NULL stands for an absent expression. */
static void expect_expr(const problem *p, const expr *e, const char *expected)
{
    char *text = e ? expr_text(e, &(expr_names){"x", p->param_names}) : memory_string("NULL");
    cr_expect_str_eq(text, expected ? expected : "NULL", "%s, not %s", text,
                     expected ? expected : "NULL");
    free(text);
}

static void expect_span(const problem *p, text_span span, const char *expected)
{
    cr_expect_eq(span.end - span.start, strlen(expected));
    cr_expect_eq(strncmp(p->text + span.start, expected, strlen(expected)), 0);
}

Test(read, reads_a_whole_problem)
{
    problem p;
    parse(&p, "# A layer.\nparam attach = 50\nparam limit = 150 in (0, inf)\n\n"
              "tail x >= 10\nshape convex\nmaximize E[min(max(x - attach, 0), limit)]\n"
              "  mass:    0.039 <= P(x >= 10)  <= 0.062 # counted\nf'(10) >= -1");
    cr_expect_str_eq(p.name, "layer");
    cr_assert(p.param_count == 2 && p.constraint_count == 2);
    cr_expect(p.order == 2 && p.weight == -1 && p.sense == 1);
    cr_expect(problem_find_param(&p, "limit") == 1 && problem_find_param(&p, "Limit") == -1);
    cr_expect(!problem_needs_data(&p) && !p.confidence);
    expect_expr(&p, p.params[1].value, "150");
    expect_expr(&p, p.params[1].low, "0");
    expect_expr(&p, p.params[1].high, NULL);
    expect_expr(&p, p.threshold, "10");
    expect_expr(&p, p.objective.argument, "min(max(x - attach, 0), limit)");

    const constraint *mass = &p.constraints[0], *slope = &p.constraints[1];
    cr_expect(mass->labelled && mass->quantity.is_probability);
    cr_expect_str_eq(mass->label, "mass");
    cr_expect_str_eq(mass->text, "0.039 <= P(x >= 10) <= 0.062");
    cr_expect_str_eq(mass->quantity.text, "P(x >= 10)");
    expect_span(&p, mass->span, "mass:    0.039 <= P(x >= 10)  <= 0.062");
    cr_expect(mass->at.line == 8 && mass->at.column == 3);
    cr_expect_str_eq(slope->label, "constraint 2");
    cr_expect(slope->quantity.kind == QUANTITY_DENSITY && slope->quantity.derivative == 1);
    cr_expect_eq(p.text[strlen(p.text) - 1], '\n');
    problem_clear(&p);
}

Test(read, gives_operators_their_usual_meaning)
{
    static const char *const cases[][2] = {
        {"-2^2", "-4"},
        {"2^3^2", "512"},
        {"2**-2*8", "2"},
        {"1 - 2 - 3", "-4"},
        {"12/2/3", "2"},
        {"- - +3", "3"},
        {"0^0", "1"},
        {"0.1 + .2 + 3. + 1E+2 + 25e\u22121", "105.8"},
        {"0e999999999", "0"},
        {"100-1-2-3-4-5-6-7-8-9-10-11-12+2", "24"},
        {"4096/2/2/2/2/2/2/2/2/2/2*3", "12"},
        {"0/1/1/1/1/1/1/1/1/0", "0/0"},
        {"MAX(1, 2, 3, 4, 5, 6, 7, 8, -9, 10, 1) + Min(3, 2, 4)", "12"},
        {"\u2212X²\u00A0×\u200B π ÷ 3", "-x^2*pi/3"},
        {"I(1 <= x < 2)", "I(x >= 1)*I(x < 2)"},
        {"i(x == 1)", "I(x >= 1)*I(x <= 1)"},
        {"I(-inf < x <= ∞) + I(x > inf)", "1"},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        char *text = memory_format("tail x >= 0\nmaximize E[%s]", cases[i][0]);
        problem p;
        parse(&p, text);
        expect_expr(&p, p.objective.argument, cases[i][1]);
        problem_clear(&p);
        free(text);
    }
}

Test(read, takes_constraints_either_way_round)
{
    static const char *const cases[][3] = {
        {"1 <= E[x] <= 2", "1", "2"},     {"2 >= E[x] >= 1", "1", "2"},
        {"E[x] <= 2", NULL, "2"},         {"2 >= E(x)", NULL, "2"},
        {"e[x] >= 1", "1", NULL},         {"0.5 <= P[x > 1]", "0.5", NULL},
        {"E[x] = 3", "3", "3"},           {"3 == E[x]", "3", "3"},
        {"-inf <= E[x] <= 2", NULL, "2"}, {"1 ≤ E[x] ≤ +INF", "1", NULL},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        char *text = memory_format(START "%s", cases[i][0]);
        problem p;
        parse(&p, text);
        expect_expr(&p, p.constraints[0].low, cases[i][1]);
        expect_expr(&p, p.constraints[0].high, cases[i][2]);
        cr_expect_eq(p.constraints[0].low == p.constraints[0].high,
                     strchr(cases[i][0], '3') != NULL);
        cr_expect_not(p.constraints[0].infinite);
        problem_clear(&p);
        free(text);
    }
}

Test(read, reads_pasted_text_as_ascii)
{
    problem p;
    parse(&p, "\xEF\xBB\xBF# caf\xE9\r\nTAIL\tX ≥ 1\r\nShape Monotone 4\r\nWEIGHT 3\r\n"
              "Minimise E[x]\r\n\u20131e\u22123 ≤ f″(1)\u00A0≤ 2·π\r\nf’′'(2) = 0\r\nE[x³] = ∞");
    cr_expect(p.order == 4 && p.weight == 3 && p.sense == -1);
    cr_expect_str_eq(p.constraints[0].text, "-1e-3 <= f''(1) <= 2*pi");
    cr_expect_eq(p.constraints[1].quantity.derivative, 3);
    cr_expect_str_eq(p.constraints[2].text, "E[x^3] = inf");
    cr_expect(p.constraints[2].infinite && !p.constraints[2].low && !p.constraints[2].high);
    problem_clear(&p);
}

Test(read, lets_names_look_like_keywords)
{
    problem p;
    parse(&p, "param p = 0.9\nparam e = 1\nparam weight = 2\nparam double = 3\nparam PI = 4\n"
              "const f = 2*f_lo\nparam f_lo = 5\ntail x >= e\nshape decreasing\nweight 1\n"
              "maximize VaR(p)\ntail: p <= p(x > e) <= PI\nweight: f(f) <= f\n"
              "weight - 1 <= e[x] <= double*Pi\n");
    cr_assert_eq(p.constraint_count, 3);
    cr_expect(p.objective.kind == QUANTITY_VAR && p.weight == 1);
    cr_expect_str_eq(p.constraints[0].label, "tail");
    expect_expr(&p, p.constraints[0].high, "PI");
    expect_expr(&p, p.constraints[1].quantity.argument, "2*f_lo");
    expect_expr(&p, p.constraints[2].low, "weight - 1");
    expect_expr(&p, p.constraints[2].high, "double*pi");
    problem_clear(&p);
}

Test(read, sums_and_conditional_means_become_plain_rows)
{
    problem p;
    parse(&p, "param r = 2\ntail x >= 0\nminimize 3 - r*(E[x] + 1)\n"
              "1 <= E[x | x > 1] - 1 <= r\n2*E[x] + 1 = 4\nE[x^2] >= r*E[x] - 5\n"
              "P(x > 2 | x > 1) = 0.5\n");
    expect_expr(&p, p.objective.argument, "-r*x");
    expect_expr(&p, p.offset, "3 - r");
    cr_expect_str_eq(p.objective.text, "3 - r*(E[x] + 1)");
    static const char *const rows[][4] = {
        {"constraint 1 (lower)", "E[(x - 2)*I(x > 1)]", "0", NULL},
        {"constraint 1 (upper)", "E[(x - r - 1)*I(x > 1)]", NULL, "0"},
        {"constraint 2", "E[2*x]", "3", "3"},
        {"constraint 3", "E[x^2 - r*x]", "-5", NULL},
        {"constraint 4", "E[(I(x > 2) - 0.5)*I(x > 1)]", "0", "0"},
    };
    cr_assert_eq(p.constraint_count, 5);
    for (int i = 0; i < p.constraint_count; i++) {
        cr_expect_str_eq(p.constraints[i].label, rows[i][0]);
        cr_expect_str_eq(p.constraints[i].quantity.text, rows[i][1], "%s",
                         p.constraints[i].quantity.text);
        expect_expr(&p, p.constraints[i].low, rows[i][2]);
        expect_expr(&p, p.constraints[i].high, rows[i][3]);
    }
    problem_clear(&p);
}

Test(read, and_binds_tighter_than_or)
{
    static const struct {
        const char *condition, *value;
    } cases[] = {
        {"1 < 2 or 1 < 0 and 2 < 0", "1"},
        {"(1 < 2 or 1 < 0) and 2 < 0", "0"},
        {"1 < 2 or 1 < 3", "1"},
        {"((1) < 2) AND ((3 - 1)^2 > (3))", "1"},
        {"(1 > 2 or (2 > 3)) or 3 > 4", "0"},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        char *text = memory_format("tail x >= I(%s)\nmaximize E[x]", cases[i].condition);
        problem p;
        parse(&p, text);
        expect_expr(&p, p.threshold, cases[i].value);
        problem_clear(&p);
        free(text);
    }
}

Test(read, the_words_of_the_notation_may_be_names)
{
    problem p;
    parse(&p, "param and = 1\nparam or = 2\nparam Var = 0.9\ntail x >= or\nmaximize var[Var]\n"
              "or: and <= P(and < x and x < or) <= Var\n");
    cr_expect_eq(p.objective.kind, QUANTITY_VAR);
    expect_expr(&p, p.objective.argument, "Var");
    expect_expr(&p, p.constraints[0].low, "and");
    expect_expr(&p, p.constraints[0].quantity.argument, "I(x > and)*I(x < or)");
    problem_clear(&p);
}

Test(read, knows_when_a_minimum_leaves_the_mass_free)
{
    static const struct {
        const char *rows;
        bool is_free;
    } cases[] = {
        {"minimize E[x]\n0 <= P(x >= 0) <= 0.1\nE[x^2] >= 1", true},
        {"minimize E[x]\nP(x > 2 | x > 1) >= 0.5", true},
        {"minimize E[x]\nP(x > 1) >= 0.1", false},
        {"minimize E[x]\nE[1] = 1", false},
        {"maximize E[x]", false},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        char *text = memory_format("tail x >= 0\n%s", cases[i].rows);
        problem p;
        parse(&p, text);
        cr_expect_eq(problem_minimizes_free_mass(&p), cases[i].is_free, "%s", text);
        problem_clear(&p);
        free(text);
    }
}

Test(read, resolves_names_declared_later)
{
    problem p;
    parse(&p, "maximize ES(level)\nshape monotone D\ntail x >= top\nconst top = a + width\n"
              "param a = D in [-inf, b]\nconst width = D^2\nconst D = 3\n"
              "param b = 4 in [a, 9)\nconst level = 0.99\n");
    cr_expect(p.order == 3 && p.objective.kind == QUANTITY_ES);
    expect_expr(&p, p.threshold, "a + 9");
    expect_expr(&p, p.params[0].high, "b");
    cr_expect(!p.params[0].low && p.params[0].low_closed && p.params[0].high_closed);
    cr_expect(p.params[1].low_closed && !p.params[1].high_closed);
    problem_clear(&p);
}

Test(read, notes_what_needs_data)
{
    problem p;
    parse(&p, "tail x >= a\nmaximize P(x > Quantile( 0.99 ))\nconst a = quantile(0.9)\n"
              "mass: P(x >= a) FROM Data\nconfidence 0.9\n");
    cr_expect(problem_needs_data(&p) && p.constraints[0].from_data && p.param_count == 0);
    cr_assert_eq(p.quantile_count, 2);
    expect_span(&p, p.quantiles[0].span, "Quantile( 0.99 )");
    expect_span(&p, p.quantiles[1].span, "quantile(0.9)");
    expect_span(&p, p.constraints[0].span, "mass: P(x >= a) FROM Data");
    expect_expr(&p, p.quantiles[1].level, "0.9");
    expect_expr(&p, p.confidence, "0.9");
    problem_clear(&p);
}

Test(read, gives_each_node_its_place)
{
    problem p;
    parse(&p, "tail x ≥ 0\nmaximize E[π + log(x)/x]");
    const expr *sum = p.objective.argument;
    cr_expect(sum->at.line == 2 && sum->at.column == 14);
    cr_expect_eq(expr_find(sum, EXPR_LOG)->at.column, 16);
    cr_expect_eq(expr_find(sum, EXPR_POW)->at.column, 22);
    problem_clear(&p);
}

Test(read, makes_a_safe_name)
{
    static const char *const cases[][2] = {
        {"a/problem.tail", "problem"},
        {"fire layer (2).tail", "fire_layer_2"},
        {"2024.tail", "tail_2024"},
        {"_größe.v2.tail", "gr_e_v2"},
        {"损失.tail", "problem"},
        {"-", "problem"},
        {"double.tail", "tail_double"},
        {"Math.tail", "tail_Math"},
        {"tg.tail", "tail_tg"},
        {"TG_lp.tail", "tail_TG_lp"},
        {"tgv.tail", "tgv"},
        {"a.b/Makefile", "tail_Makefile"},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        char *name = name_from_path(cases[i][0]);
        cr_expect_str_eq(name, cases[i][1]);
        free(name);
    }
    problem p;
    parse(&p, START "name Book_7");
    cr_expect_str_eq(p.name, "Book_7");
    problem_clear(&p);
}

Test(read, knows_the_names_that_c_reserves)
{
    static const char *const reserved[] = {"int", "class", "xor_eq", "errno", "I", "unix", "_Bool"};
    static const char *const free_names[] = {"in", "integer", "i", "limit", "_a", ""};
    for (size_t i = 0; i < sizeof reserved / sizeof *reserved; i++)
        cr_expect(name_is_reserved_in_c(reserved[i]), "%s", reserved[i]);
    for (size_t i = 0; i < sizeof free_names / sizeof *free_names; i++)
        cr_expect_not(name_is_reserved_in_c(free_names[i]), "%s", free_names[i]);
}

Test(read, takes_settings_exactly_even_after_bad_ones)
{
    static const char *const bad[][2] = {
        {"limit", "expected name=value"},
        {"limt=1", "did you mean 'limit'"},
        {"z=1", "the problem has c, limit"},
        {"c=", "missing"},
        {"c=0,5", "write 0.5"},
        {"c=nan", "expected a number"},
        {"c=2*inf", "finite"},
        {"c=x", "expected a number"},
        {"c=1e999999999", "limit"},
        {"c=1#2", "after the number"},
        {"c=quantile(0.5)", "problem file"},
        {"c=\xFF", "0xFF"},
    };
    problem p;
    parse(&p, START "param c = 1\nparam limit = 2");
    expr_pool pool = {0};
    const expr *values[2] = {NULL, NULL};
    for (size_t i = 0; i < sizeof bad / sizeof *bad; i++) {
        failure f = {0};
        cr_expect_not(problem_parse_setting(&p, &pool, bad[i][0], values, &f));
        cr_expect(strstr(f.message, bad[i][1]), "%s: %s", bad[i][0], f.message);
    }
    failure f = {0};
    cr_expect(problem_parse_setting(&p, &pool, "limit = -1/3 + 0.1", values, &f));
    expect_expr(&p, values[0], NULL);
    expect_expr(&p, values[1], "-7/30");
    expr_pool_clear(&pool);
    problem_clear(&p);
}
