/* Users' names, text and numbers on their way into C. */
#include "emit_support.h"

#include "base/memory.h"
#include "emit/c_text.h"

#include <stdlib.h>

EMIT_SUITE(emit_params);

Test(emit_params, odd_names_compile_and_keep_their_spelling_outside_c)
{
    scratch_write(playground(), "2 my layer.tail",
                  "param double = 1\nparam double_ = 2\nparam I = 3\nparam NAN = 4\n"
                  "param TG_NONE = 5\nparam INT32_MAX = 6\nparam __LINE__ = 7\nparam shared = 8\n"
                  "param params = 9\ntail x >= 0\n"
                  "maximize P(x >= double + double_ + I + NAN + TG_NONE + INT32_MAX + __LINE__)\n"
                  "int: E[x] <= params - shared\n");
    run_for(0, TAILGEN " gen '2 my layer.tail' -o out && " QUICK_MAKE " -C out");
    expect_answer("out/tail_2_my_layer", 1.0 / 28);
    expect_answer("out/tail_2_my_layer double=2 I=4 __LINE__=17", 1.0 / 40);
    run_program("#include <complex.h>\n"
                "#include \"tail_2_my_layer.h\"\n"
                "int main(void) {\n"
                "    tail_2_my_layer_params p = tail_2_my_layer_defaults();\n"
                "    CHECK(p.double__ == 1 && p.double_ == 2 && p.I_ == 3 && p.shared == 8);\n"
                "    CHECK(p.param_TG_NONE == 5);\n"
                "}\n",
                "-I out out/libtail_2_my_layer.a");
}

Test(emit_params, comments_stay_text)
{
    build_problem("text", "# */ oops /* ?\?/\n"
                          "# @name@ $(oops) caf\xC3\xA9 \xE2\x80\xAE *\\\n"
                          "# / \\ \n"
                          "tail x \xE2\x89\xA5 0\nmaximize P(x >= 4)\nE[x] <= 1\n");
    expect_answer("text/text", 0.25);
    expect_text(run_for(0, "cat text/text.h")->out, "@name@ $(oops) caf<U+00E9>");
    expect_text(run_for(0, "cat text/README.md")->out, "    tail x >= 0\n");
    run_for(1, "LC_ALL=C grep -n '[^ -~]' text/text.[ch]");
}

Test(emit_params, literals_read_back_exactly)
{
    static const double values[] = {
        0.1, 1.0 / 3, 1e22, 1e-21, 5e-324, DBL_MAX, -0x1.0000000000001p0};
    for (size_t i = 0; i < sizeof values / sizeof *values; i++)
        cr_expect_eq(strtod(c_double(values[i]).text, NULL), values[i]);
    cr_expect_str_eq(c_double(0.1).text, "0.1");
    cr_expect_str_eq(c_double(1e14).text, "100000000000000.0");
    cr_expect_str_eq(c_double(-INFINITY).text, "-INFINITY");
}

Test(emit_params, infinite_bounds_and_tiny_constants_survive)
{
    build_problem("tiny", "param c = 4e-21 in (1e-200, 1e400)\ntail x >= 0\n"
                          "maximize E[1e-100 * I(x >= c)]\n-inf <= E[x] <= 1e-21\n"
                          "0 <= E[x^2] <= inf\n");
    expect_answer("tiny/tiny", 0.25e-100);
    expect_answer("tiny/tiny c=1", 1e-121);
    run_for(2, "tiny/tiny c=1e-200");
}

Test(emit_params, ranges_hold_at_the_nearest_doubles_of_their_ends)
{
    static const char *const good[] = {"", "m=0.3", "m=0.4 c=0.8", "s=0.10000000000000002"};
    static const char *const bad[] = {"m=0.2999999999999999",
                                      "m=0.4000000000000001 c=1",
                                      "s=0.1",
                                      "s=0.7",
                                      "c=0.5",
                                      "c=nan",
                                      "c=1e999"};
    build_problem("ranges", "param m = 0.35 in [0.3, 0.4]\nparam s = 0.5 in (0.1, 0.7)\n"
                            "param c = 0.7 in [2*m, inf)\n"
                            "tail x >= 0\nmaximize E[s * I(x >= c)]\nE[x] <= m\n");
    for (size_t i = 0; i < sizeof good / sizeof *good; i++)
        run_for(0, "ranges/ranges %s", good[i]);
    for (size_t i = 0; i < sizeof bad / sizeof *bad; i++)
        cr_expect_str_empty(run_for(2, "ranges/ranges %s", bad[i])->out);
    expect_text(run_for(2, "ranges/ranges c=0.5")->err, "c = 0.7 in [2*m, inf)");
    expect_answer("ranges/ranges m=0.3 c=3", 0.05);
}

Test(emit_params, every_function_of_the_params_is_computed)
{
    build_problem("every", "param p = 0.5\nparam q = 2\ntail x >= 0\nmaximize P(x >= 100)\n"
                           "E[x] <= exp(p) + log(q) + sqrt(q) + sin(p) + cos(q) + atan(q) + sinh(p)"
                           " + cosh(p) + tanh(q) + abs(p - q) + min(p, q) + 2*max(p, q) + p/q + q^p"
                           " + 1/(p + pi) + I(p < q) + 3*I(p >= q) - exp(p)*p"
                           " + sqrt(p - 1) * I(p > 1) * I(q > 0)\n");
    static const double points[][2] = {{0.5, 2}, {1.25, 1.25}, {-1, 0.3}};
    for (size_t i = 0; i < sizeof points / sizeof *points; i++) {
        double p = points[i][0], q = points[i][1];
        double mean = exp(p) + log(q) + sqrt(q) + sin(p) + cos(q) + atan(q) + sinh(p) + cosh(p) +
                      tanh(q) + fabs(p - q) + fmin(p, q) + 2 * fmax(p, q) + p / q + pow(q, p) +
                      1 / (p + M_PI) + (p < q ? 1 : 3) - exp(p) * p + (p > 1 ? sqrt(p - 1) : 0);
        char *command = memory_format("every/every p=%g q=%g", p, q);
        expect_answer(command, mean / 100);
        free(command);
    }
    expect_text(run_for(2, "every/every q=-1")->err, "undefined");
    cr_expect_str_eq(run_for(0, "grep -c 'tg_exp(' every/every.c")->out, "1\n");
}

Test(emit_params, deep_formulas_give_short_lines)
{
    enum { DEPTH = 200 };
    builder b;
    FILE *out = builder_open(&b);
    double mean = 1;
    fputs("param p = 1\ntail x >= 0\nmaximize P(x >= 1)\nE[x] <= ", out);
    for (int i = 0; i < DEPTH; i++) {
        fputs("sin(", out);
        mean = sin(mean);
    }
    for (int i = 0; i <= DEPTH; i++)
        fputc(i == 0 ? 'p' : ')', out);
    char *text = builder_close(&b);
    build_problem("deep", text);
    free(text);
    expect_answer("deep/deep", mean);
    run_for(1, "grep -E '.{101}' deep/deep.[ch]");
}

Test(emit_params, a_threshold_below_the_tables_is_a_bad_param)
{
    build_problem("low", "param a = 2\ntail x >= a\nshape convex\nmaximize E[exp(-x^2)]\n"
                         "P(x >= a) <= 0.5\nf(a) <= 1\n");
    double known = strtod(
        text_after(run_for(0, TAILGEN " solve low.tail a=1 --json --no-proof")->out, "\"bound\": "),
        NULL);
    double bound = strtod(text_after(run_for(0, "low/low a=1 --json")->out, "\"bound\": "), NULL);
    cr_expect_float_eq(bound, known, 2e-9 * known);
    expect_text(run_for(2, "low/low a=-1")->err, "threshold of at least 0");
}
