/* What a program that links an emitted library relies on. */
#include "emit_support.h"

EMIT_SUITE(emit_library);

/* Kernels, both kinds of table, and searches for a kink and a quantile: no part is left out. */
static const char whole_runtime[] = "param p = 0.995 in (0, 1)\n"
                                    "tail x >= 1\n"
                                    "shape convex\n"
                                    "maximize ES(p)\n"
                                    "P(x >= 1) <= 0.4\n"
                                    "E[exp(sqrt(x))] <= 3\n"
                                    "E[x^1.5 * log(x)] <= 2\n"
                                    "E[Phi(log(x)/p) * I(x^3 + x > 9*p)] <= 0.3\n";

static void build_speed(void)
{
    generate_case("polynomial", "speed");
    run_for(0, QUICK_MAKE " -C speed libspeed.a");
}

Test(emit_library, calls_only_pure_functions_and_exports_only_its_prefix)
{
    build_problem("whole", whole_runtime);
    const shell_result *r = run_for(0, "nm -uj whole/libwhole.a > calls && grep -x exp calls");
    cr_expect_str_eq(r->out, "exp\n");
    run_for(1,
            "grep -vxE 'mem(cpy|move|set|cmp)|strcmp|__stack_chk_fail|_GLOBAL_OFFSET_TABLE_|"
            "(a?(sin|cos|tan)h?|sincos|atan2|exp|exp2|expm1|log|log2|log1p|i?logb|pow|sqrt|cbrt|"
            "erfc?|hypot|floor|ceil|round|rint|fabs|fmin|fmax|fmod|frexp|ldexp|copysign|nextafter)|"
            "whole.o:|' calls");
    run_for(0, "nm -gj --defined-only whole/libwhole.a > exports && grep -x whole_solve exports");
    run_for(1, "grep -vE '^(whole_|whole.o:|$)' exports");
}

Test(emit_library, has_no_writable_global_and_no_recursion)
{
    scratch_write(playground(), "whole.tail", whole_runtime);
    run_for(0, TAILGEN " gen whole.tail -o . && gcc -fno-pie -fcallgraph-info -c whole.c");
    run_for(0, "nm whole.o > symbols && grep ' r tg_fixed_model' symbols");
    run_for(1, "grep -E ' [bBcCdDgGsS] ' symbols");
    run_for(0, "awk -F '\"' '/^edge/ { print $2, $4 }' whole.ci > calls && grep tg_solve calls");
    run_for(0, "tsort calls"); /* fails on a cycle, but lets a function call itself */
    run_for(0, "awk '$1 == $2 { print; exit 1 }' calls");
}

Test(emit_library, prefixes_every_macro_and_name)
{
    generate_case("polynomial", "speed");
    run_for(0, "printf '#include <%%s.h>\\n' float math stdint string > libc.c && "
               "cc -std=c99 -E -dM libc.c | sort > known && "
               "cc -std=c99 -E -dM speed/speed.c | sort | comm -13 known - > added && "
               "grep TG_FIXED_ROWS added");
    run_for(1, "grep -v '^#define TG_' added");
    run_for(0, "cc -std=c99 -c speed/speed.c && nm -j --defined-only speed.o > names");
    run_for(1, "grep -vE '^(tg_|speed_)|\\.' names"); /* a dot marks a function's own constant */
    run_for(1, "cc -M speed/speed.h | grep -v stdc-predef | grep /usr/");
}

Test(emit_library, several_solvers_link_into_one_program)
{
    build_speed();
    generate_case("elementary", "chernoff");
    generate_case("risk", "fire_var");
    run_for(0, QUICK_MAKE " -C chernoff libchernoff.a && " QUICK_MAKE " -C fire_var libfire_var.a");
    run_program("#include \"chernoff/chernoff.h\"\n"
                "#include \"fire_var/fire_var.h\"\n"
                "#include \"speed/speed.h\"\n"
                "#define SOLVE(name, known) { \\\n"
                "    static name##_workspace work; \\\n"
                "    name##_params params = name##_defaults(); \\\n"
                "    name##_result result; \\\n"
                "    CHECK(name##_solve(&work, &params, &result) == TG_OPTIMAL); \\\n"
                "    CHECK(IS_BOUND(result.bound, known)); }\n"
                "int main(void) {\n"
                "    for (int round = 0; round < 2; round++) {\n"
                "        SOLVE(speed, 0.00473375790017)\n"
                "        SOLVE(chernoff, 0.000779800665396)\n"
                "        SOLVE(fire_var, 101.551136893)\n"
                "    }\n"
                "}\n",
                "speed/libspeed.a chernoff/libchernoff.a fire_var/libfire_var.a");
}

Test(emit_library, threads_with_their_own_workspaces_agree_exactly)
{
    build_speed();
    run_program("#include \"speed.h\"\n"
                "#include <pthread.h>\n"
                "enum { THREADS = 4, STEPS = 1000 };\n"
                "static void *sweep(void *bounds) {\n"
                "    speed_workspace work = {0};\n"
                "    speed_result result;\n"
                "    for (int i = 0; i < STEPS; i++) {\n"
                "        speed_params params = {.c = 3 + 2.9 * sin(0.05 * i)};\n"
                "        CHECK(speed_solve(&work, &params, &result) == TG_OPTIMAL);\n"
                "        ((double *)bounds)[i] = result.bound;\n"
                "    }\n"
                "    return NULL;\n"
                "}\n"
                "int main(void) {\n"
                "    static double alone[STEPS], together[THREADS][STEPS];\n"
                "    pthread_t threads[THREADS];\n"
                "    sweep(alone);\n"
                "    CHECK(IS_BOUND(alone[0], 0.00473375790017));\n"
                "    for (int t = 0; t < THREADS; t++)\n"
                "        CHECK(pthread_create(&threads[t], NULL, sweep, together[t]) == 0);\n"
                "    for (int t = 0; t < THREADS; t++) {\n"
                "        CHECK(pthread_join(threads[t], NULL) == 0);\n"
                "        CHECK(memcmp(alone, together[t], sizeof alone) == 0);\n"
                "    }\n"
                "}\n",
                "-pthread -I speed speed/libspeed.a");
}

Test(emit_library, warm_equals_cold_and_a_failure_spoils_nothing)
{
    build_problem("mixed", "param c = 3\nparam low = 0.1\nparam m3 = 0.42 in (0, inf)\n"
                           "tail x >= 0\nshape monotone 3\nmaximize P(x >= c)\n"
                           "0.16 <= P(x >= 0) <= 0.24\nlow <= E[x] <= 0.18\nE[x^3] <= m3\n"
                           "0.2 <= f(0) <= 0.4\n");
    run_program(
        "#include \"mixed.h\"\n"
        "static mixed_workspace reused;\n"
        "static void fail_somehow(int how, mixed_params p) {\n"
        "    static const tg_status statuses[] = {TG_BAD_PARAMETER, TG_BAD_PARAMETER,\n"
        "        TG_INFEASIBLE, TG_INFEASIBLE, TG_INEXACT};\n"
        "    tg_options options = {0, how == 4};\n"
        "    mixed_result r;\n"
        "    p.c = how == 0 ? NAN : 7 - p.c;\n"
        "    p.m3 = how == 1 ? -1 : how == 3 ? 1e-6 : p.m3;\n"
        "    p.low = how == 2 ? 0.2 : p.low;\n"
        "    CHECK(mixed_solve_with(&reused, &p, &r, &options) == statuses[how]);\n"
        "    CHECK(r.status == statuses[how] && (how == 4 || isnan(r.bound)));\n"
        "}\n"
        "int main(void) {\n"
        "    for (int i = 0; i < 600; i++) {\n"
        "        mixed_workspace fresh = {0};\n"
        "        mixed_params p = {3 + 2.9 * sin(0.1 * i), 0.1, 0.4 + 0.1 * cos(0.37 * i)};\n"
        "        mixed_result warm, cold;\n"
        "        if (i % 3 == 0)\n"
        "            fail_somehow(i / 3 % 5, p);\n"
        "        CHECK(mixed_solve(&reused, &p, &warm) == TG_OPTIMAL);\n"
        "        CHECK(mixed_solve(&fresh, &p, &cold) == TG_OPTIMAL);\n"
        "        CHECK(fabs(warm.bound - cold.bound) <= fmax(warm.gap, cold.gap));\n"
        "        CHECK(warm.gap <= 1e-9 * warm.bound);\n"
        "    }\n"
        "}\n",
        "-I mixed mixed/libmixed.a");
}

Test(emit_library, solves_many_rows_as_a_warm_loop_does)
{
    build_speed();
    run_program(
        "#include \"speed.h\"\n"
        "int main(void) {\n"
        "    static speed_workspace work, other;\n"
        "    static speed_result many[5], one;\n"
        "    speed_params params[4] = {{0.4}, {1}, {NAN}, {5.9}};\n"
        "    CHECK(speed_solve_many(&work, NULL, NULL, 0) == TG_OPTIMAL);\n"
        "    CHECK(speed_solve_many(&work, params, many, 4) == TG_BAD_PARAMETER);\n"
        "    for (int i = 0; i < 4; i++) {\n"
        "        CHECK(speed_solve(&other, &params[i], &one) == many[i].status);\n"
        "        CHECK(i == 2 || (one.bound == many[i].bound && one.work == many[i].work));\n"
        "    }\n"
        "    CHECK(IS_BOUND(many[3].bound, 0.000570776091741) && many[4].bound == 0);\n"
        "    CHECK(speed_solve_many(&work, params, many, 2) == TG_OPTIMAL);\n"
        "}\n",
        "-I speed speed/libspeed.a");
}

Test(emit_library, a_solve_that_is_cut_short_is_still_safe)
{
    build_speed();
    run_program("#include \"speed.h\"\n"
                "int main(void) {\n"
                "    const double known = 0.156231111111;\n"
                "    speed_params params = {.c = 0.4};\n"
                "    speed_result result = {.status = TG_INEXACT};\n"
                "    int loose = 0;\n"
                "    for (long limit = 1; result.status == TG_INEXACT; limit++) {\n"
                "        speed_workspace work = {0};\n"
                "        speed_solve_with(&work, &params, &result, &(tg_options){0, limit});\n"
                "        CHECK(limit < 1000 && result.bound >= known);\n"
                "        loose += result.status == TG_INEXACT && isfinite(result.bound);\n"
                "    }\n"
                "    CHECK(loose > 0 && result.status == TG_OPTIMAL);\n"
                "    CHECK(IS_BOUND(result.bound, known));\n"
                "}\n",
                "-I speed speed/libspeed.a");
}

Test(emit_library, honours_the_tolerance_and_looks_up_names)
{
    generate_case("polynomial", "fire_layer");
    run_for(0, QUICK_MAKE " -C fire_layer libfire_layer.a");
    run_program(
        "#include \"fire_layer.h\"\n"
        "int main(void) {\n"
        "    static fire_layer_workspace work;\n"
        "    fire_layer_params p = fire_layer_defaults();\n"
        "    fire_layer_result r;\n"
        "    fire_layer_solve_with(&work, &p, &r, &(tg_options){1e-3, 0});\n"
        "    CHECK(r.status == TG_OPTIMAL && r.bound >= 0.6160417746);\n"
        "    CHECK(r.gap <= 1e-3 * r.bound && r.gap > 1e-9 * r.bound);\n"
        "    fire_layer_solve_with(&work, &p, &r, &(tg_options){NAN, 0});\n"
        "    CHECK(r.status == TG_BAD_PARAMETER && isnan(r.bound));\n"
        "    CHECK(fire_layer_param_at(&p, fire_layer_param_index(\"limit\")) == &p.limit);\n"
        "    CHECK(!strcmp(fire_layer_param_name(0), \"attach\"));\n"
        "    CHECK(!fire_layer_param_name(2) && !fire_layer_param_at(&p, -1));\n"
        "    CHECK(fire_layer_param_index(\"\") == -1);\n"
        "    CHECK(fire_layer_constraint_index(\"density\") == 2);\n"
        "    CHECK(!strcmp(fire_layer_constraint_name(1), \"excess\"));\n"
        "    CHECK(fire_layer_workspace_size() == sizeof work);\n"
        "    CHECK(fire_layer_bad_param(&p) == -1);\n"
        "    p.limit = INFINITY;\n"
        "    CHECK(fire_layer_bad_param(&p) == 1);\n"
        "}\n",
        "-I fire_layer fire_layer/libfire_layer.a");
}

Test(emit_library, leaves_the_glpk_of_its_host_alone)
{
    generate_case("polynomial", "speed");
    run_for(0, QUICK_MAKE " -C speed libspeed.a LP=glpk");
    run_program("#include \"speed/speed.h\"\n"
                "#include <glpk.h>\n"
                "#include <setjmp.h>\n"
                "static int lines;\n"
                "static jmp_buf target;\n"
                "static int count(void *info, const char *text) { return ++lines; }\n"
                "static void leave(void *info) { longjmp(target, 1); }\n"
                "int main(void) {\n"
                "    static speed_workspace work;\n"
                "    speed_params params = {.c = 1e4};\n"
                "    speed_result result;\n"
                "    size_t before, after;\n"
                "    glp_prob *own = glp_create_prob();\n"
                "    glp_term_hook(count, NULL);\n"
                "    glp_error_hook(leave, NULL);\n"
                "    glp_mem_usage(NULL, NULL, NULL, &before);\n"
                "    CHECK(speed_solve(&work, &params, &result) == TG_OPTIMAL);\n"
                "    glp_mem_usage(NULL, NULL, NULL, &after);\n"
                "    CHECK(after > before && lines == 0 && glp_add_rows(own, 1) == 1);\n"
                "    if (!setjmp(target))\n"
                "        glp_add_rows(own, -1);\n"
                "    CHECK(lines > 0);\n"
                "}\n",
                "speed/libspeed.a -lglpk");
}
