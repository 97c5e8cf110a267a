#include "base/exhaustion.h"
#include "batch/threads.h"
#include "cli/commands.h"

#include <errno.h>
#include <string.h>
#include <unistd.h>

typedef struct {
    request request;
    exit_status status;
} invocation;

__attribute__((noreturn)) static void stop_for_flint(void)
{
    fputs("tailgen: error: the exact arithmetic could not go on; try smaller numbers or simpler "
          "functions\n",
          stderr);
    _exit(EXIT_BAD_INPUT);
}

static void run(void *context)
{
    static exit_status (*const commands[])(const request *) = {
        [COMMAND_SOLVE] = command_solve,       [COMMAND_GEN] = command_gen,
        [COMMAND_EXPLAIN] = command_explain,   [COMMAND_VERIFY] = command_verify,
        [COMMAND_DIAGNOSE] = command_diagnose, [COMMAND_BOUND] = command_bound,
    };
    invocation *call = context;
    const request *r = &call->request;
    if (r->help)
        help_print(stdout, r->command);
    else if (r->version)
        puts("tailgen " TAILGEN_VERSION);
    else
        call->status = commands[r->command](r);
}

/* A result that never arrived must not look like success. */
static bool output_arrived(void)
{
    errno = 0;
    if (fflush(stdout) == 0 && !ferror(stdout))
        return true;
    fprintf(stderr, "tailgen: error: cannot write to standard output%s%s\n", errno ? ": " : "",
            errno ? strerror(errno) : "");
    return false;
}

static void refuse_usage(const failure *f, command_id command)
{
    complain(f, NULL, NULL);
    if (command == COMMAND_NONE)
        fputs("Try 'tailgen --help'.\n", stderr);
    else
        fprintf(stderr, "Try 'tailgen %s --help'.\n", command_about(command)->name);
}

int main(int argc, char **argv)
{
    invocation call = {0};
    failure f = {0};
    exhaustion_watch();
    flint_set_abort(stop_for_flint);
    if (request_parse(&call.request, argc, argv, &f))
        threads_run(1, run, &call);
    else
        refuse_usage(&f, call.request.command);
    request_clear(&call.request);
    return (int)(!f.failed && output_arrived() ? call.status : EXIT_BAD_INPUT);
}
