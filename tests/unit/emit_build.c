/* Building an emitted solver: compilers, flags, make and CMake. */
#include "emit_support.h"

EMIT_SUITE(emit_build);

static const double SPEED = 0.00473375790017;

/* One solver is polynomial, one has kernels and one fits a table, since the compiler sees different
 * code in each. */
static void build_strictly(const char *compiler, const char *level)
{
    generate_case("polynomial", "speed");
    generate_case("elementary", "logistic_trigger");
    generate_case("fitted", "capped_curve");
    const shell_result *r =
        run_for(0,
                "for name in speed logistic_trigger capped_curve; do " MAKE " -C $name CC=%s "
                "CFLAGS='%s -std=c99 -Wshadow -Wmissing-prototypes -Wvla " STRICT "' || exit; done",
                compiler, level);
    cr_expect_str_empty(r->err);
    expect_answer("speed/speed", SPEED);
    expect_answer("logistic_trigger/logistic_trigger", 0.059123864229);
    expect_answer("capped_curve/capped_curve", 0.01550985003);
}

Test(emit_build, gcc_for_speed)
{
    build_strictly("gcc", "-O2");
}

Test(emit_build, gcc_for_size)
{
    build_strictly("gcc", "-Os");
}

Test(emit_build, clang_for_speed)
{
    build_strictly("clang", "-O2");
}

Test(emit_build, clang_for_size)
{
    build_strictly("clang", "-Os");
}

/* With D = 0, arrays of D items are empty and D - 1 is no index. */
Test(emit_build, clang_without_a_shape)
{
    static const char *const cases[][2] = {
        {"polynomial", "cantelli"}, {"mixed", "sinc_any"}, {"risk", "var_two_moments"}};
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        const char *name = cases[i][1];
        generate_case(cases[i][0], name);
        run_for(0, "grep -q '^#define TG_FIXED_ORDER 0 ' %s/%s.c", name, name);
        cr_expect_str_empty(
            run_for(0, MAKE " -C %s CC=clang CFLAGS='-O2 " STRICT "' && %s/%s", name, name, name)
                ->err);
    }
}

Test(emit_build, header_works_from_cpp)
{
    build_problem("odd", "param class = 2\nparam this = 1\ntail x >= 0\n"
                         "maximize P(x >= class)\nE[x] <= this\n");
    scratch_write(playground(), "use.cpp",
                  "#include \"odd.h\"\n"
                  "#include <cstdio>\n"
                  "int main() {\n"
                  "    odd_workspace work{};\n"
                  "    odd_params params = odd_defaults();\n"
                  "    odd_result result;\n"
                  "    params.class_ = 8;\n"
                  "    odd_solve(&work, &params, &result);\n"
                  "    std::printf(\"%.17g\", result.bound);\n"
                  "}\n");
    run_for(0, "clang++ -std=c++11 " STRICT " -fsyntax-only -I odd use.cpp");
    expect_bound(run_for(0, "g++ " STRICT " -I odd use.cpp odd/libodd.a && ./a.out")->out, 0.125);
}

Test(emit_build, refuses_unsafe_arithmetic)
{
    static const char *const commands[] = {"gcc -ffast-math", "gcc -Ofast", "clang -ffast-math",
                                           "gcc -ffinite-math-only"};
    generate_case("polynomial", "speed");
    for (size_t i = 0; i < sizeof commands / sizeof *commands; i++)
        expect_text(run_for(1, "%s -fsyntax-only speed/speed.c", commands[i])->err, "IEEE");
    /* AVR's double has 32 bits. Its libc is not installed, and empty headers stand in for it. */
    expect_text(run_for(1, "touch math.h string.h && "
                           "clang --target=avr -ffreestanding -I . -E speed/speed.c")
                    ->err,
                "64-bit IEEE double");
}

Test(emit_build, undoes_the_unsafe_flags_that_clang_does_not_announce)
{
    generate_case("polynomial", "speed");
    run_for(0, "clang -funsafe-math-optimizations -S -emit-llvm speed/speed.c");
    run_for(0, "grep -q ' = fadd ' speed.ll");
    run_for(1, "grep -E ' = f(add|sub|mul|div) [a-z ]*(reassoc|arcp)' speed.ll");
}

Test(emit_build, make_honours_its_variables_and_compiles_once)
{
    scratch_write(playground(), "log", "#!/bin/sh\necho \"$@\" >> ../commands\nexec \"$@\"\n");
    run_for(0, "chmod +x log && " TAILGEN " gen " CASES "/polynomial/speed.tail -o 'a $b folder'");
    run_for(0, "for round in 1 2; do " MAKE " -C 'a $b folder' CC='../log cc' AR='../log ar' "
               "CFLAGS='-O0 -DMINE=\"a b\"' || exit; done");
    cr_expect_str_eq(run_for(0, "grep -c 'MINE=a b.* speed\\.c' commands")->out, "1\n");
    cr_expect_str_eq(run_for(0, "grep -c '^ar ' commands")->out, "1\n");
    expect_answer("'a $b folder/speed'", SPEED);
    expect_text(run_for(0, MAKE " -n -C 'a $b folder'")->out, "-O2");
    cr_expect_str_eq(run_for(0, "cd 'a $b folder' && " MAKE " clean && LC_ALL=C ls")->out,
                     "CMakeLists.txt\nMakefile\nREADME.md\nruntime\nspeed.R\nspeed.c\nspeed.h\n"
                     "speed.py\nspeed_main.c\nspeed_print.h\n");
}

Test(emit_build, shared_library)
{
    generate_case("polynomial", "speed");
    run_for(0, QUICK_MAKE " -C speed shared && cc speed/speed_main.c speed/libspeed.so -lm");
    expect_answer("./a.out", SPEED);
}

Test(emit_build, switching_the_master_rebuilds)
{
    generate_case("polynomial", "speed");
    run_for(0, QUICK_MAKE " -C speed && " QUICK_MAKE " -C speed LP=glpk");
    run_for(0, "nm speed/speed | grep glp_simplex");
    expect_answer("speed/speed c=0.4", 0.156231111111);
    expect_answer("speed/speed c=1", 0.0745660410331);
    run_for(0, QUICK_MAKE " -C speed");
    run_for(1, "nm speed/speed | grep glp_");
    expect_text(run_for(2, MAKE " -C speed LP=other")->err, "dense or glpk");
}

Test(emit_build, cmake_alone_and_within_a_project)
{
    generate_case("polynomial", "speed");
    run_for(0, "cmake -S speed -B alone -DCMAKE_BUILD_TYPE=Debug -DBUILD_SHARED_LIBS=ON && "
               "cmake --build alone && test -f alone/libspeed.so");
    expect_answer("alone/speed", SPEED);
    scratch_write(playground(), "CMakeLists.txt",
                  "cmake_minimum_required(VERSION 3.13)\n"
                  "project(app C)\n"
                  "add_subdirectory(speed)\n"
                  "add_executable(app app.c)\n"
                  "target_link_libraries(app tailgen::speed)\n");
    run_for(0, "cp speed/speed_main.c app.c && cmake -B within && cmake --build within");
    expect_answer("within/app", SPEED);
}

Test(emit_build, readme_example_compiles_and_runs)
{
    generate_case("polynomial", "speed");
    run_for(0, "sed -n '/^```c$/,/^```$/p' speed/README.md | grep -v '```' > example.c");
    run_program("double bound(void);\n"
                "int main(void) { CHECK(IS_BOUND(bound(), 0.00473375790017)); }\n",
                "-I speed example.c speed/speed.c");
}
