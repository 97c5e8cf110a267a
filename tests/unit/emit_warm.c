/* What a workspace has been through must not change an answer, and `work` must guide `max_work`.
 *
 *   TAILGEN_WARM_ROUNDS  how many times to damage a workspace, at each set of params */
#include "base/memory.h"
#include "emit_known.h"

#include <stdlib.h>

EMIT_SUITE(emit_warm);

#define SOLVE_AND_JUDGE                                                                            \
    "static problem_workspace work;\n"                                                             \
    "static problem_result result;\n"                                                              \
    "static void solve(int run, const char *when, double detail) {\n"                              \
    "    problem_params params = params_of(run);\n"                                                \
    "    problem_solve(&work, &params, &result);\n"                                                \
    "    EXPECT(is_right(run, &result), \"%s, %s %g: status %d, %.17g, gap %g\",\n"                \
    "           runs[run].settings, when, detail, result.status, result.bound, result.gap);\n"     \
    "}\n"

static const char repeated[] = SOLVE_AND_JUDGE "int main(void) {\n"
                                               "    for (int run = 0; run < RUNS; run++)\n"
                                               "        for (int i = 0; i < 200; i++)\n"
                                               "            solve(run, \"repeat\", i);\n"
                                               "}\n";

/* The far-off solve may be of any status. */
static const char after_a_jump[] =
    SOLVE_AND_JUDGE "int main(void) {\n"
                    "    const double factors[] = {1e10, 1e-10, 1e3, 1e-3, 1e100, 1e-100, -1, 0};\n"
                    "    for (int run = 0; run < RUNS * RUNS; run++) {\n"
                    "        solve(run / RUNS, \"before run\", run % RUNS);\n"
                    "        solve(run % RUNS, \"after run\", run / RUNS);\n"
                    "    }\n"
                    "    for (int run = 0; run < RUNS; run++)\n"
                    "        for (int i = 0; i < 8 * problem_param_count && i < 32; i++) {\n"
                    "            problem_params far = params_of(run);\n"
                    "            *problem_param_at(&far, i / 8) *= factors[i % 8];\n"
                    "            problem_solve(&work, &far, &result);\n"
                    "            solve(run, problem_param_name(i / 8), factors[i % 8]);\n"
                    "        }\n"
                    "}\n";

/* Light damage leaves a start that looks sound, which is the harder case. So does a wrong double in
 * place of a right one. */
static const char after_damage[] = SOLVE_AND_JUDGE
    "static void damage(int round) {\n"
    "    const double factors[] = {NAN, INFINITY, 0, -1, 1e12, 1e-12, 1e300, 1.5};\n"
    "    for (size_t i = 0; i < sizeof work; i++) {\n"
    "        double value;\n"
    "        if (rand() % (1 << round % 9) != 0)\n"
    "            continue;\n"
    "        if (round % 2) {\n"
    "            work.bytes[i] = (unsigned char)rand();\n"
    "        } else if (i % sizeof value == 0) {\n"
    "            memcpy(&value, &work.bytes[i], sizeof value);\n"
    "            value *= fabs(value) > 1e-300 ? factors[rand() % 8] : 1;\n"
    "            memcpy(&work.bytes[i], &value, sizeof value);\n"
    "        }\n"
    "    }\n"
    "}\n"
    "int main(void) {\n"
    "    for (int run = 0; run < RUNS; run++)\n"
    "        for (int round = 0; round < ROUNDS; round++) {\n"
    "            solve(run, \"before damage\", round);\n"
    "            damage(round);\n"
    "            solve(run, \"after damage\", round);\n"
    "        }\n"
    "}\n";

static const char within_its_own_work[] = SOLVE_AND_JUDGE
    "int main(void) {\n"
    "    for (int i = 0; i < 8 * RUNS; i++) {\n"
    "        problem_params params = params_of(i / 8);\n"
    "        problem_result limited;\n"
    "        if (problem_param_count > 0)\n"
    "            *problem_param_at(&params, 0) *= 1 - 0.013 * (i % 8);\n"
    "        memset(&work, 0, sizeof work);\n"
    "        problem_solve(&work, &params, &result);\n"
    "        memset(&work, 0, sizeof work);\n"
    "        problem_solve_with(&work, &params, &limited, &(tg_options){0, result.work});\n"
    "        EXPECT(result.work > 0 && is_same(&result, &limited),\n"
    "               \"%s, step %d: status %d, %.17g, work %ld; under that limit %d, %.17g, %ld\",\n"
    "               runs[i / 8].settings, i % 8, result.status, result.bound, result.work,\n"
    "               limited.status, limited.bound, limited.work);\n"
    "    }\n"
    "}\n";

static void check_case(const char *name)
{
    char *arguments =
        memory_format("-DROUNDS=%ld problem.o", environment_number("TAILGEN_WARM_ROUNDS", 72));
    generate_known(name);
    run_for(0, "cc -std=c99 -pipe -c problem/problem.c");
    run_on_known(name, repeated, arguments);
    run_on_known(name, after_a_jump, arguments);
    run_on_known(name, after_damage, arguments);
    run_on_known(name, within_its_own_work, arguments);
    free(arguments);
}

Test(emit_warm, means)
{
    check_case("warm/gap_of_a_call");
    check_case("polynomial/speed");
    check_case("polynomial/infeasible_shape");
}

Test(emit_warm, var)
{
    check_case("warm/var_below_mode");
    check_case("risk/fire_var");
}

Test(emit_warm, es)
{
    check_case("warm/es_after_a_jump");
    check_case("risk/fire_es");
}

/* A limit of 1,000 must come within 5%. Below that a bound need only be safe. */
Test(emit_warm, es_with_an_index)
{
    const char *name = "warm/es_with_index";
    check_case(name);
    run_on_known(
        name,
        SOLVE_AND_JUDGE
        "int main(void) {\n"
        "    problem_params params = problem_defaults();\n"
        "    solve(0, \"with no limit\", 0);\n"
        "    double sharp = result.bound, reached = result.bound - result.gap;\n"
        "    for (long limit = 1; limit <= 2000; limit += limit < 100 ? 3 : 50) {\n"
        "        memset(&work, 0, sizeof work);\n"
        "        problem_solve_with(&work, &params, &result, &(tg_options){0, limit});\n"
        "        EXPECT(result.work <= limit && result.bound >= reached &&\n"
        "               (limit < 1000 || result.bound <= 1.05 * sharp),\n"
        "               \"limit %ld: %.17g after %ld\", limit, result.bound, result.work);\n"
        "    }\n"
        "}\n",
        "problem.o");
}
