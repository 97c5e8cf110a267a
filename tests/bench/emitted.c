#include "emitted.h"

#include "base/memory.h"
#include "measure.h"
#include "support.h"

#include <criterion/criterion.h>
#include <dlfcn.h>
#include <math.h>
#include <stdlib.h>

/* A stretch of solves is long beside a reading of the clock, and short beside a time slice. */
enum { FEWEST_PASSES = 5, STRETCH = 20 };
static const double MEASURING_SECONDS = 0.1;

void emitted_init(emitted *e, const specimen *s)
{
    *e = (emitted){.name = s->name, .folder = scratch_new()};
    scratch_write(e->folder, "solver.tail", s->problem.text);
    shell_result built = shell_run(
        e->folder,
        TAILGEN " gen solver.tail -o out && make -C out CFLAGS=-O2 shared && "
                "cc -O2 -fPIC -shared -I out '%s' \"$PWD/out/libsolver.so\" -o adapter.so",
        SOURCE_DIR "/tests/bench/adapter.c");
    cr_assert_eq(built.status, 0, "%s: %s", s->name, built.err);
    shell_clear(&built);
    char *path = memory_format("%s/adapter.so", e->folder);
    e->library = dlopen(path, RTLD_NOW | RTLD_LOCAL);
    free(path);
    cr_assert_not_null(e->library, "%s", dlerror());
    e->adapter = dlsym(e->library, "solver_adapter");
    cr_assert_not_null(e->adapter);
}

void emitted_clear(emitted *e)
{
    dlclose(e->library);
    scratch_remove(e->folder);
}

static int solve(const emitted *e, const setting *items, int count, warmth start, double *bounds)
{
    return e->adapter->solve_rows((const double *)items, MOST_PARAMS, count, start == COLD, bounds);
}

/* Returns how many solves were not optimal, and lowers `best` to their time if it can. */
static int time_stretch(const emitted *e, const setting *items, int count, warmth start,
                        double *best)
{
    double bounds[STRETCH];
    int failures = 0, repeats = count == 1 ? STRETCH : 1;
    double begin = seconds_now();
    for (int i = 0; i < repeats; i++)
        failures += solve(e, items, count, start, bounds);
    *best = fmin(*best, (seconds_now() - begin) / repeats);
    return failures;
}

double emitted_seconds(const emitted *e, const workload *w, warmth start)
{
    int stretches = (w->count + STRETCH - 1) / STRETCH, failures = 0;
    double *best = memory_zeroed((size_t)stretches, sizeof(double));
    for (int i = 0; i < stretches; i++)
        best[i] = INFINITY;
    double total = 0, deadline = seconds_now() + MEASURING_SECONDS;
    for (int pass = 0; !failures && (pass < FEWEST_PASSES || seconds_now() < deadline); pass++) {
        emitted_bound(e, w->items); /* so that every pass starts from the same workspace */
        for (int first = 0; first < w->count; first += STRETCH) {
            int count = w->count - first < STRETCH ? w->count - first : STRETCH;
            failures += time_stretch(e, &w->items[first], count, start, &best[first / STRETCH]);
        }
    }
    for (int i = 0; i < stretches; i++)
        total += best[i];
    free(best);
    cr_expect_eq(failures, 0, "%s: %d solves of a pass are not optimal", e->name, failures);
    return failures ? NAN : total / w->count;
}

double emitted_bound(const emitted *e, const setting *at)
{
    double bound;
    solve(e, at, 1, COLD, &bound);
    return bound;
}

long emitted_code_bytes(const emitted *e)
{
    shell_result sizes = shell_run(e->folder, "size out/libsolver.so | tail -n 1");
    char *rest;
    long text = strtol(sizes.out, &rest, 10), data = strtol(rest, NULL, 10);
    cr_assert_gt(text, 0, "%s", sizes.err);
    shell_clear(&sizes);
    return text + data;
}
