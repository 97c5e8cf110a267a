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
