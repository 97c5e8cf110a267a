/* What `gen` does to the output folder. */
#include "emit_support.h"

#define GEN_SPEED TAILGEN " gen " CASES "/polynomial/speed.tail -o "

EMIT_SUITE(emit_folder);

Test(emit_folder, same_input_gives_the_same_bytes)
{
    run_for(0, "mkdir elsewhere && cp " CASES "/elementary/weibull_moment.tail elsewhere");
    run_for(0, TAILGEN " gen " CASES "/elementary/weibull_moment.tail -o a/b/c");
    run_for(0, "cd elsewhere && for round in 1 2; do " TAILGEN
               " gen weibull_moment.tail -o out/ || exit; done");
    run_for(0, "diff -r a/b/c elsewhere/out && grep 'Permission is' a/b/c/runtime/LICENSE");
}

Test(emit_folder, leaves_other_files_alone)
{
    run_for(0, "mkdir -p out/runtime && echo mine | tee out/notes.c > out/runtime/notes.c");
    run_for(0, GEN_SPEED "out && " GEN_SPEED "out");
    cr_expect_str_eq(run_for(0, "cat out/notes.c out/runtime/notes.c")->out, "mine\nmine\n");
}

/* Writes the solver `one` for this objective, and lists its optional parts. */
static const char *parts_for(const char *objective)
{
    return run_for(
               0,
               "printf 'tail x >= 0\\nshape convex\\nmaximize %s\\nE[x^2] <= 1\\n' > one.tail && "
               "%s gen one.tail -o out > /dev/null && "
               "ls out/runtime/* | sort | sed -nE 's/^tg_(kernel|rank|risk|table)\\.c$/\\1/p' | "
               "xargs",
               objective, TAILGEN)
        ->out;
}

Test(emit_folder, ships_only_the_parts_that_the_problem_needs)
{
    static const char *const cases[][2] = {{"E[x^1.5]", "kernel\n"},
                                           {"VaR(0.9)", "risk\n"},
                                           {"E[atan(x)*I(1 < x < 2)]", "table\n"},
                                           {"P(x > 3)", "\n"}};
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        run_for(0, "rm -rf out");
        const char *parts = parts_for(cases[i][0]);
        cr_expect_str_eq(parts, cases[i][1], "%s ships %s", cases[i][0], parts);
        run_for(0, QUICK_MAKE " -C out && out/one");
    }
    run_for(1, "ls -R out/runtime | grep -E 'kernel|table|risk|divided|far|growth'");
}

Test(emit_folder, removes_the_parts_that_only_the_earlier_solver_needed)
{
    cr_assert_str_eq(parts_for("E[x^1.5 + atan(x)]"), "kernel table\n");
    cr_assert_str_eq(parts_for("VaR(0.9)"), "risk\n");
    parts_for("P(x > 3)");
    run_for(0, TAILGEN " gen one.tail -o fresh && diff -r out fresh");
}

Test(emit_folder, removes_a_runtime_that_had_no_folders)
{
    parts_for("P(x > 3)");
    run_for(0, "cp -r out fresh && cd out && for name in solve.h model.h mix.c; do "
               "cp runtime/tg_api.h runtime/tg_$name; done && "
               "printf '#include \"runtime/tg_%%s\"\\n' solve.h mix.c >> one.c");
    parts_for("P(x > 3)");
    run_for(0, "diff -r out fresh");
}

Test(emit_folder, removes_no_file_that_the_user_made)
{
    parts_for("E[x^1.5 + atan(x)]");
    run_for(
        0, "cd out/runtime/curves && cp tg_table.c tg_table_copy.c && echo mine > tg_table.c && "
           ": > tg_far.c && mv tg_kernel.c ../../../moved.c && ln -s ../../../moved.c tg_kernel.c");
    parts_for("P(x > 3)");
    run_for(0, "cd out/runtime/curves && grep -qx mine tg_table.c && test -s tg_table_copy.c && "
               "test -f tg_far.c && test -s tg_kernel.c && test ! -e tg_divided.c");
}

Test(emit_folder, removes_nothing_if_it_cannot_write)
{
    parts_for("VaR(0.9)");
    run_for(0, "cp " CASES "/polynomial/markov.tail one.tail && echo mine > out/Makefile && "
               "cp -a out copy");
    run_for(2, TAILGEN " gen one.tail -o out");
    run_for(0, "diff -r out copy");
}

Test(emit_folder, writes_nothing_if_any_target_is_foreign)
{
    static const char *const setups[] = {
        "echo mine > Makefile",   "touch speed.h",
        "mkdir speed.c",          "echo mine > runtime",
        "ln -s absent README.md", "mkdir runtime; echo mine > runtime/LICENSE"};
    for (size_t i = 0; i < sizeof setups / sizeof *setups; i++) {
        run_for(0, "rm -rf out copy && mkdir out && (cd out; %s) && cp -a out copy", setups[i]);
        expect_text(run_for(2, GEN_SPEED "out")->err, "out/");
        run_for(0, "diff -r --no-dereference out copy");
    }
}

Test(emit_folder, refuses_a_second_solver)
{
    run_for(0, "cp " CASES "/polynomial/markov.tail spee.tail && " GEN_SPEED "out; cp -a out copy");
    expect_text(run_for(2, TAILGEN " gen spee.tail -o out")->err, "holds another solver");
    run_for(0, "diff -r out copy");
}

/* The limit on the size of a file lets the first ones through, as a disk that fills up would. */
Test(emit_folder, a_failed_write_leaves_things_as_they_were)
{
    expect_text(run_for(2, "trap '' XFSZ; ulimit -f 10; " GEN_SPEED "new/out")->err,
                "cannot write");
    run_for(0, "test ! -e new");
    run_for(0, "cp " CASES "/polynomial/markov.tail speed.tail && " TAILGEN
               " gen speed.tail -o old && cp -a old copy");
    run_for(2, "trap '' XFSZ; ulimit -f 10; " GEN_SPEED "old");
    run_for(0, "diff -r old copy");
}
