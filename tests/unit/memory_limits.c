/* Threads fit the memory that there is, and running out of it is a message and exit 2. */
#include "base/exhaustion.h"
#include "base/memory.h"
#include "base/numbers.h"
#include "batch/threads.h"
#include "cli_fixture.h"

#include <criterion/criterion.h>
#include <criterion/redirect.h>
#include <glpk.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>

/* AddressSanitizer reserves more address space than any limit allows. */
#if defined(__SANITIZE_ADDRESS__)
#define SANITIZED true
#elif defined(__has_feature)
#define SANITIZED __has_feature(address_sanitizer)
#else
#define SANITIZED false
#endif

static const size_t MEBIBYTE = 1 << 20, GIBIBYTE = 1 << 30;

Test(memory_limits, threads_leave_most_of_the_room_to_the_heap)
{
    for (size_t room = 16 * MEBIBYTE; room <= 2 * GIBIBYTE; room += room / 3)
        for (int wanted = 1; wanted <= LIMIT_THREADS; wanted *= 2) {
            thread_plan plan = threads_plan(wanted, room);
            cr_expect(plan.count >= 1 && plan.count <= wanted && plan.stack_bytes >= MEBIBYTE);
            cr_expect_leq((size_t)plan.count * plan.stack_bytes, room / 8);
            cr_expect(plan.count == 1 || room / (size_t)plan.count >= 128 * MEBIBYTE);
        }
    cr_expect_eq(threads_plan(6, GIBIBYTE).count, 6);
    cr_expect_eq(threads_plan(1, 3 * GIBIBYTE).stack_bytes, 256 * MEBIBYTE);
}

Test(memory_limits, the_cores_can_be_counted_on_any_system)
{
    cli_expect(BUILD_DIR, "grep -c -e -D_XOPEN_SOURCE -e -D_POSIX_C_SOURCE build.ninja", 1, "0",
               "");
    shell_result online = shell_run("/", "getconf _NPROCESSORS_ONLN");
    cr_expect(threads_available() >= 1 && threads_available() <= strtol(online.out, NULL, 10));
    shell_clear(&online);
}

Test(memory_limits, a_sweep_gives_the_same_rows_under_a_limit, .disabled = SANITIZED)
{
    static const char *const limits[][2] = {
        {"-v 2000000", "6"}, {"-v 2000000", "256"}, {"-v 2200000", "6"},
        {"-v 400000", "6"},  {"-v 100000", "6"},    {"-d 50000", "6"},
    };
    char *folder = cli_folder();
    cli_expect(folder, "tailgen solve fire_layer.tail --sweep attach=20:100:40 -j1 >all", 0, "",
               "");
    for (size_t i = 0; i < sizeof limits / sizeof *limits; i++) {
        char *command = memory_format("(ulimit %s && tailgen solve fire_layer.tail --jobs %s "
                                      "--sweep attach=20:100:40 >limited) && cmp all limited",
                                      limits[i][0], limits[i][1]);
        cli_expect(folder, command, 0, "", "");
        free(command);
    }
    scratch_remove(folder);
}

/* From the least in which the program starts, so that each stage in turn is the one to run out. */
Test(memory_limits, under_any_limit_a_run_is_whole_or_says_why_not, .disabled = SANITIZED)
{
    char *folder = cli_folder();
    static const char solve[] =
        TAILGEN " solve fire_layer.tail --lp glpk --certificate proof.json --report page.html";
    int refused = 0, solved = 0;
    for (int kibibytes = 1024; solved < 5 && kibibytes < 65536; kibibytes += 128) {
        shell_result start = shell_run(folder, "ulimit -d %d; %s --version", kibibytes, TAILGEN);
        shell_result r =
            shell_run(folder, "rm -f proof.json page.html; ulimit -d %d; %s", kibibytes, solve);
        if (r.status == 0) {
            cli_expect(folder, "tailgen verify proof.json && tail -1 page.html", 0, "</html>", "");
            solved++;
        } else if (start.status == 0) {
            cr_expect(r.status == 2 && strstr(r.err, "memory"), "%d KiB: exit %d\n%s", kibibytes,
                      r.status, r.err);
            refused++;
        }
        shell_clear(&start);
        shell_clear(&r);
    }
    cr_expect(solved == 5 && refused > 0, "%d solved, %d refused", solved, refused);
    scratch_remove(folder);
}

static void limit_memory(void)
{
    cr_redirect_stderr();
    exhaustion_watch();
    cr_assert_eq(setrlimit(RLIMIT_DATA, &(struct rlimit){128 * MEBIBYTE, 128 * MEBIBYTE}), 0);
}

Test(memory_limits, in_gmp, .exit_code = 2, .disabled = SANITIZED)
{
    limit_memory();
    mpz_t number;
    mpz_init2(number, 2 * GIBIBYTE);
}

Test(memory_limits, in_flint, .exit_code = 2, .disabled = SANITIZED)
{
    limit_memory();
    flint_free(flint_malloc(GIBIBYTE));
}

Test(memory_limits, in_jansson, .exit_code = 2, .disabled = SANITIZED)
{
    limit_memory();
    json_t *array = json_array();
    while (json_array_append_new(array, json_integer(1)) == 0)
        continue;
}

Test(memory_limits, in_glpk, .exit_code = 2, .disabled = SANITIZED)
{
    limit_memory();
    glp_term_out(GLP_OFF);
    cr_redirect_stdout();
    glp_free(glp_alloc(1024, (int)MEBIBYTE));
}

Test(memory_limits, in_a_string_under_construction, .exit_code = 2, .disabled = SANITIZED)
{
    limit_memory();
    builder b;
    FILE *out = builder_open(&b);
    for (int i = 0; i < 256; i++)
        fprintf(out, "%*s", (int)MEBIBYTE, "");
    free(builder_close(&b));
}

static void descend(void *depth)
{
    volatile char frame[4096] = {1};
    if (++*(long *)depth > 0)
        descend(depth);
    frame[1] = frame[0];
}

Test(memory_limits, on_a_stack, .exit_code = 2, .disabled = SANITIZED)
{
    limit_memory();
    long depth = 0;
    threads_run(1, descend, &depth);
}

Test(memory_limits, another_fault_is_not_taken_for_it, .signal = SIGSEGV, .disabled = SANITIZED)
{
    limit_memory();
    raise(SIGSEGV);
}
