/* NAME_certify, as a program that did not run the search would call it. */
#include "base/memory.h"
#include "emit_known.h"

#include <stdlib.h>

EMIT_SUITE(emit_certify);

static const char preamble[] =
    "enum { ROWS = problem_constraint_count };\n"
    "static problem_workspace solving, checking, twin;\n"
    "static problem_params params;\n"
    "static problem_result result;\n"
    "static const char *at;\n"
    "static double certify(const double *dual, double cut) {\n"
    "    return problem_certify(&checking, &params, dual, cut);\n"
    "}\n"
    "#define EXPECT_NO_BOUND(dual, cut) EXPECT(certify(dual, cut) == SENSE * INFINITY, \"%s\", "
    "at)\n"

    /* Shrinking all the multipliers leaves the objective uncovered at an atom, unless it is 0 at
     * all of them. A minimized mean has a negative objective, so there they grow. */
    "static void refuses_bad_multipliers(void) {\n"
    "    const double odd[] = {NAN, INFINITY, -INFINITY};\n"
    "    double y[ROWS];\n"
    "    int is_negative = !IS_RISK && SENSE * result.bound < 0;\n"
    "    for (int j = 0; j < ROWS; j++)\n"
    "        y[j] = result.dual[j] * (is_negative ? 1 + 1e-6 : 1 - 1e-6);\n"
    "    if (result.status == TG_OPTIMAL && (IS_RISK ? result.cut != 0 : result.gap < 1e-8 * "
    "fabs(result.bound)))\n"
    "        EXPECT_NO_BOUND(y, result.cut);\n"
    "    for (int i = 0; i < 3 * ROWS; i++) {\n"
    "        memcpy(y, result.dual, sizeof y);\n"
    "        y[i / 3] = odd[i % 3];\n"
    "        EXPECT_NO_BOUND(y, result.cut);\n"
    "    }\n"
    "}\n"

    /* Below the floor a cut stands for the floor, so there it need only be safe. */
    "static void refuses_bad_cuts(int run) {\n"
    "    EXPECT_NO_BOUND(result.dual, NAN);\n"
    "    EXPECT_NO_BOUND(result.dual, INFINITY);\n"
    "    EXPECT_NO_BOUND(result.dual, -INFINITY);\n"
    "    if (result.cut != 0)\n"
    "        EXPECT_NO_BOUND(result.dual, result.cut - 1e-4 * fabs(result.cut));\n"
    "    for (double drop = 1e-12; drop < 1e305; drop *= 1e4)\n"
    "        EXPECT(is_safe(run, certify(result.dual, result.cut - drop)), \"%s: %g\", at, drop);\n"
    "}\n"

    "static void refuses_bad_params(void) {\n"
    "    for (int i = 0; i < 2 * problem_param_count; i++) {\n"
    "        double *param = problem_param_at(&params, i / 2), kept = *param;\n"
    "        *param = i % 2 ? NAN : -INFINITY;\n"
    "        EXPECT_NO_BOUND(result.dual, result.cut);\n"
    "        *param = kept;\n"
    "    }\n"
    "}\n"

    "static void ignores_the_workspace(double proved) {\n"
    "    unsigned char *bytes = checking.bytes;\n"
    "    for (int round = 0; round < 12; round++) {\n"
    "        checking = solving;\n"
    "        for (size_t i = 0; i < sizeof checking; i++)\n"
    "            if (round < 4 || rand() % (1 << (round - 4)) == 0)\n"
    "                bytes[i] = round < 4 ? \"\\0\\1\\x7f\\xff\"[round] : rand();\n"
    "        EXPECT(certify(result.dual, result.cut) == proved, \"%s: round %d\", at, round);\n"
    "    }\n"
    "}\n"

    "static void keeps_the_warm_start(int run) {\n"
    "    problem_params other = params_of((run + 1) % RUNS);\n"
    "    problem_result plain, interrupted;\n"
    "    double zeros[ROWS] = {0};\n"
    "    checking = twin = solving;\n"
    "    certify(result.dual, result.cut);\n"
    "    problem_certify(&checking, &other, zeros, 1);\n"
    "    problem_solve(&twin, &params, &plain);\n"
    "    problem_solve(&checking, &params, &interrupted);\n"
    "    EXPECT(is_same(&plain, &interrupted), \"%s: %ld units of work, not %ld\", at,\n"
    "           interrupted.work, plain.work);\n"
    "}\n";

static const char every_check[] =
    "int main(void) {\n"
    "    for (int run = 0; run < RUNS; run++) {\n"
    "        at = runs[run].settings;\n"
    "        params = params_of(run);\n"
    "        problem_solve(&solving, &params, &result);\n"
    "        EXPECT(is_right(run, &result), \"%s: status %d, %.17g\", at, result.status, "
    "result.bound);\n"
    "        memset(&checking, 0, sizeof checking);\n"
    "        double proved = certify(result.dual, result.cut);\n"
    "        if (isnan(runs[run].optimum))\n"
    "            EXPECT(proved == -SENSE * INFINITY, \"%s: %.17g\", at, proved);\n"
    "        else\n"
    "            EXPECT(is_safe(run, proved) && fabs(proved - result.bound) <= 1e-9 * "
    "fabs(result.bound),\n"
    "                   \"%s: %.17g for %.17g\", at, proved, result.bound);\n"
    "        for (int other = 0; other < RUNS; other++) {\n"
    "            problem_params own = params_of(other);\n"
    "            double bound = problem_certify(&checking, &own, result.dual, result.cut);\n"
    "            EXPECT(is_safe(other, bound), \"%s at%s: %.17g\", at, runs[other].settings, "
    "bound);\n"
    "        }\n"
    "        refuses_bad_multipliers();\n"
    "        if (IS_RISK)\n"
    "            refuses_bad_cuts(run);\n"
    "        refuses_bad_params();\n"
    "        ignores_the_workspace(proved);\n"
    "        keeps_the_warm_start(run);\n"
    "    }\n"
    "}\n";

static void check_case(const char *name, bool is_risk)
{
    char *source = memory_format("enum { IS_RISK = %d };\n%s%s", is_risk, preamble, every_check);
    generate_known(name);
    run_on_known(name, source, "problem/problem.c");
    free(source);
}

Test(emit_certify, of_means)
{
    check_case("polynomial/speed", false);
    check_case("polynomial/lower_bound", false);
    check_case("sides/line_two_sided", false);
}

Test(emit_certify, of_an_infeasible_problem)
{
    check_case("polynomial/infeasible_shape", false);
}

Test(emit_certify, of_central_moments)
{
    check_case("precise/zelen_four_moments", false);
    check_case("sides/line_var", true);
}

Test(emit_certify, of_var_and_es)
{
    check_case("risk/fire_var", true);
    check_case("risk/fire_es", true);
    check_case("sides/mode_es", true);
    check_case("sides/support_least_var", true);
}

Test(emit_certify, of_curves)
{
    check_case("elementary/chernoff", false);
    check_case("fitted/logistic_curve", false);
}

static void list_symbols(const char *call)
{
    char *source = memory_format("#include \"speed/speed.h\"\n"
                                 "static speed_workspace work;\n"
                                 "static speed_result result;\n"
                                 "int main(void) {\n"
                                 "    speed_params params = speed_defaults();\n"
                                 "    %s;\n"
                                 "}\n",
                                 call);
    run_program(source, "speed.o -Wl,--gc-sections");
    run_for(0, "nm -j --defined-only program | sort > linked");
    free(source);
}

/* Without inlining, each function that is linked has a symbol. */
Test(emit_certify, links_no_search)
{
    generate_case("polynomial", "speed");
    run_for(0, "cc -std=c99 -O0 -ffunction-sections -fdata-sections -c speed/speed.c");
    run_for(0, "cd speed/runtime/search && sed -nE 's/^[a-zA-Z].*[ *](tg_[a-z_]+)\\(.*/\\1/p'"
               " tg_simplex.c tg_newton*.c tg_maximize.c tg_search.c | sort -u > ../../../search");
    list_symbols("CHECK(speed_solve(&work, &params, &result) == TG_OPTIMAL)");
    cr_assert_geq(strtol(run_for(0, "comm -12 search linked | wc -l")->out, NULL, 10), 20);
    list_symbols("CHECK(speed_certify(&work, &params, result.dual, 0) == INFINITY)");
    run_for(0, "grep -x tg_submit linked");
    const char *left = run_for(0, "comm -12 search linked")->out;
    cr_expect_str_empty(left, "a program that only certifies has\n%s", left);
}

/* The problem's params are set by `settings`, and the claim is about `proved`. */
static void expect_of_dual(const char *text, const char *settings, const char *dual,
                           const char *claim)
{
    scratch_write(playground(), "edge.tail", text);
    run_for(0, "rm -rf edge && " TAILGEN " gen edge.tail -o edge");
    char *source = memory_format("#include \"edge/edge.c\"\n"
                                 "static edge_workspace work;\n"
                                 "int main(void) {\n"
                                 "    edge_params params = {%s};\n"
                                 "    double dual[edge_constraint_count] = {%s};\n"
                                 "    double proved = edge_certify(&work, &params, dual, 0);\n"
                                 "    printf(\"%%g: \", proved);\n"
                                 "    CHECK(%s);\n"
                                 "}\n",
                                 settings, dual, claim);
    run_program(source, "");
    free(source);
}

/* In these four, the interval is not empty, though only the error of its end says so. */
Test(emit_certify, keeps_an_error_that_underflows_in_a_product)
{
    expect_of_dual("param c = 1\nparam e = 0.5\ntail x >= 0\nmaximize P(c < x < c*(1 + e^2))\n",
                   ".c = 0x1p-100, .e = 1e-200", "0", "proved >= 1");
}

Test(emit_certify, keeps_an_error_that_underflows_in_a_quotient)
{
    expect_of_dual("param c = 1 in (0, inf)\nparam e = 0.5\ntail x >= 0\nmaximize P(x > 0)\n"
                   "P(1/c < x < (1 + exp(-e))/c) >= 0.5\n",
                   ".c = 0x1p100, .e = 800", "-1, 0", "proved >= 1");
}

Test(emit_certify, keeps_an_error_that_underflows_in_a_cosine)
{
    expect_of_dual("param a = 1\ntail x >= 0\nmaximize P(cos(a) < x < 1)\n", ".a = 1e-200", "0",
                   "proved >= 1");
}

Test(emit_certify, keeps_an_error_that_underflows_in_a_power)
{
    expect_of_dual("param a = 1\nparam k = 1.5 in (0, 9)\ntail x >= 0\n"
                   "maximize P(0 < x < (a^2 + a^4)^k)\n",
                   ".a = 1e-200, .k = 1.5", "0", "proved >= 1");
}

Test(emit_certify, keeps_a_bound_that_underflows_above_zero)
{
    expect_of_dual(
        "param a = 1\nparam k = 1\ntail x >= 0\nmaximize E[k*(x - 1)]\nE[x - 1] <= a^2\n",
        ".a = 1e-200, .k = 0x1p-100", "0x1p-100, 0", "proved > 0");
}

Test(emit_certify, takes_no_overflow_for_infeasibility)
{
    expect_of_dual("param k = 1\nparam d = 1\nparam m = 1\ntail x >= 0\n"
                   "maximize E[-k*x] - d\nE[x] = m\n",
                   ".k = 1000, .d = 1.7e308, .m = 1e305", "-500, 0", "proved > -INFINITY");
}

/* Arb shows that these multipliers fail at x = 6.63156 unit, by 1e-14 of the terms. At such lengths
 * the highest powers of a panel underflow, though their terms still count. */
Test(emit_certify, keeps_the_top_terms_of_a_table_in_tiny_units)
{
    expect_of_dual("param c = 1 in (0, inf)\nconst unit = 2^(-62)\n"
                   "support [2*unit, 22*unit]\nshape monotone 4\n"
                   "maximize E[1e-67 * I(x/unit > c)/(1 + (x/unit)^2)]\n"
                   "3.4523e-65 <= E[1e-67 * (x/unit - 1)^4] <= 3.5234e-65\n"
                   "2.6221e-67 <= E[1e-67 * x/unit] <= 3.3716e-67\n"
                   "4.8254e18 <= f(2*unit) <= 4.8336e18\n",
                   ".c = 2.3826428879259063",
                   "-7.8250601047797319e-06, 1.2143255558312939e-12, 8.4702063730035619e-98, "
                   "6.8195635504013672e-69",
                   "proved == INFINITY");
}
