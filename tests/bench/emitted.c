#include "emitted.h"

#include "base/memory.h"
#include "measure.h"
#include "support.h"

#include <criterion/criterion.h>
#include <dlfcn.h>
#include <math.h>
#include <stdlib.h>

enum { FEWEST_PASSES = 5, FEWEST_SOLVES = 20 /* in a pass, so that the clock costs nothing */ };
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

double emitted_seconds(const emitted *e, const workload *w, warmth start)
{
    double *bounds = memory_zeroed((size_t)w->count, sizeof(double));
    double best = INFINITY, deadline = seconds_now() + MEASURING_SECONDS;
    for (int pass = 0; pass < FEWEST_PASSES || seconds_now() < deadline; pass++) {
        int solves = 0, failures = solve(e, w->items, 1, COLD, bounds);
        double begin = seconds_now();
        for (; solves < FEWEST_SOLVES; solves += w->count)
            failures += solve(e, w->items, w->count, start, bounds);
        best = fmin(best, (seconds_now() - begin) / solves);
        if (failures > 0) {
            cr_expect_fail("%s: %d of %d solves are not optimal", e->name, failures, solves + 1);
            best = NAN;
            break;
        }
    }
    free(bounds);
    return best;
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
