/* One call from Python or R, beside the same loop in C. */
#include "base/memory.h"
#include "emitted.h"
#include "measure.h"
#include "support.h"

#include <criterion/criterion.h>
#include <math.h>
#include <stdlib.h>
#include <time.h>

enum { ROWS = 100000, ROUNDS = 3, PASSES = 5 };
static const double TARGET = 1.5;

#define SCRIPTS "'" SOURCE_DIR "/tests/bench'"

static const struct {
    const char *name, *command;
} callers[] = {
    {"Python, a list", PYTHON_WITH_PANDAS " " SCRIPTS "/time_call.py list"},
    {"Python, a NumPy array", PYTHON_WITH_PANDAS " " SCRIPTS "/time_call.py array"},
    {"Python, a pandas column", PYTHON_WITH_PANDAS " " SCRIPTS "/time_call.py column"},
    {"R", RSCRIPT " " SCRIPTS "/time_call.R"},
};
enum { CALLERS = sizeof callers / sizeof *callers };

/* The processor's time for the quickest pass over all the rows, and the sum of their bounds. */
typedef struct {
    double seconds, sum;
} pass;

static pass time_loop(const emitted *e, const double *rows, int stride)
{
    double *bounds = memory_zeroed(ROWS, sizeof *bounds);
    pass best = {INFINITY, 0};
    for (int i = 0; i < PASSES; i++) {
        clock_t start = clock();
        int failures = e->adapter->solve_rows(rows, stride, ROWS, false, bounds);
        best.seconds = fmin(best.seconds, (double)(clock() - start) / CLOCKS_PER_SEC);
        cr_assert_eq(failures, 0);
    }
    for (int i = 0; i < ROWS; i++)
        best.sum += bounds[i];
    free(bounds);
    return best;
}

static pass time_caller(const emitted *e, const char *command, const char *param_name)
{
    shell_result r = shell_run(e->folder, "cd out && PYTHONPATH=. %s %s %d < ../values", command,
                               param_name, PASSES);
    cr_assert_eq(r.status, 0, "%s: %s", command, r.err);
    char *rest;
    pass best = {.seconds = strtod(r.out, &rest)};
    best.sum = strtod(rest, NULL);
    shell_clear(&r);
    return best;
}

/* The first param sweeps to and fro. Returns whole rows, and saves that column as text. */
static double *sweep(specimen *s, const emitted *e, span range)
{
    int stride = s->problem.param_count;
    setting at = setting_of(s, "");
    double *rows = memory_zeroed((size_t)ROWS * (size_t)stride, sizeof *rows);
    builder b;
    FILE *out = builder_open(&b);
    for (int i = 0; i < ROWS; i++) {
        at.values[0] = range.low + (range.high - range.low) * (1 + sin(i / 300.0)) / 2;
        fprintf(out, "%.17g\n", at.values[0]);
        for (int p = 0; p < stride; p++)
            rows[i * stride + p] = at.values[p];
    }
    char *text = builder_close(&b);
    scratch_write(e->folder, "values", text);
    free(text);
    return rows;
}

/* The callers take turns, so that a busy spell of the machine falls on all of them. */
static void compare(const char *path, span range)
{
    specimen s;
    emitted e;
    specimen_read(&s, path);
    emitted_init(&e, &s);
    double *rows = sweep(&s, &e, range), in_c = INFINITY, best[CALLERS];
    for (int round = 0; round < ROUNDS; round++) {
        for (int c = 0; c < CALLERS; c++) {
            pass loop = time_loop(&e, rows, s.problem.param_count);
            pass call = time_caller(&e, callers[c].command, range.param);
            cr_expect(fabs(call.sum / loop.sum - 1) < 1e-9, "%s: other bounds", callers[c].name);
            in_c = fmin(in_c, loop.seconds);
            best[c] = round ? fmin(best[c], call.seconds) : call.seconds;
        }
    }
    for (int c = 0; c < CALLERS; c++)
        printf("| %s | %s | %.1f | %.1f | %.2f | %g: %s |\n", s.name, callers[c].name,
               best[c] * MILLI, in_c * MILLI, best[c] / in_c, TARGET,
               verdict(best[c] <= TARGET * in_c));
    free(rows);
    emitted_clear(&e);
    specimen_clear(&s);
}

Test(bench, bindings)
{
    print_heading("Python and R", "problem | 100,000 rows from | ms | in C, ms | ratio | target");
    compare(SOURCE_DIR "/tests/cases/polynomial/speed.tail", (span){"c", 0.4, 5.9});
    compare(SOURCE_DIR "/tests/cases/polynomial/fire_layer.tail", (span){"attach", 10, 300});
}
