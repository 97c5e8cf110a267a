/* A signal leaves no draft of an output behind. */
#include "emit_support.h"

#include "base/signals.h"
#include "batch/threads.h"

#include <sys/wait.h>
#include <unistd.h>

EMIT_SUITE(signals);

/* The limit on a file's size sends a signal in the middle of a write. */
#define CUT_SHORT(blocks, command)                                                                 \
    "(ulimit -c 0; ulimit -f " blocks "; exec " TAILGEN " " command "); kill -l $?"
#define SPEED CASES "/polynomial/speed.tail"

Test(signals, a_file_stays_as_it_was)
{
    run_for(0, "mkdir out && " TAILGEN " solve " SPEED " --report out/r.html && cp -r out before");
    const shell_result *cut =
        run_for(0, CUT_SHORT("1", "solve " SPEED " --report out/r.html > /dev/null"));
    cr_expect_str_eq(cut->out, "XFSZ\n");
    run_for(0, "diff -r before out");
}

Test(signals, a_solver_leaves_no_folder)
{
    cr_expect_str_eq(run_for(0, CUT_SHORT("20", "gen " SPEED " -o out/deep"))->out, "XFSZ\n");
    run_for(0, "test ! -e out");
}

static void write_through_a_signal(void *context)
{
    (void)context;
    sigset_t earlier = signals_hold();
    kill(getpid(), SIGTERM);
    scratch_write(playground(), "done", "");
    signals_restore(&earlier);
}

Test(signals, the_thread_that_waits_does_not_take_one_that_is_put_off)
{
    run_for(0, "test ! -e done");
    pid_t child = fork();
    if (child == 0) {
        signal(SIGTERM, SIG_DFL);
        threads_run(1, write_through_a_signal, NULL);
        _exit(0);
    }
    int status = 0;
    cr_assert_eq(waitpid(child, &status, 0), child);
    cr_expect(WIFSIGNALED(status) && WTERMSIG(status) == SIGTERM);
    run_for(0, "test -e done");
}
