/* Problem files, from the bytes through the calibration and the reduction to a solve. */
#include "base/memory.h"
#include "calibrate/calibrate.h"
#include "fuzz.h"
#include "solve/solution.h"

#include <math.h>
#include <string.h>

static void solve(const problem *p)
{
    solution s;
    failure f = {0};
    if (!solution_init(&s, p, NULL, (solver_options){0}, &f))
        check_refusal(&f, p->text);
    else if (s.solver.status == TG_OPTIMAL)
        require(isfinite(s.solver.answer.bound) && s.solver.answer.gap >= 0,
                "an optimal solve has a finite bound and a gap");
    solution_clear(&s);
}

/* Evenly spaced quantiles of a Pareto law, in a scattered order. */
static const sample *fixed_sample(void)
{
    enum { COUNT = 150, STRIDE = 61 };
    static sample s;
    if (s.count > 0)
        return &s;
    builder b;
    FILE *out = builder_open(&b);
    for (int i = 0; i < COUNT; i++)
        fprintf(out, "%.4f\n", 5 / sqrt((i * STRIDE % COUNT + 0.5) / COUNT));
    char *text = builder_close(&b);
    require(sample_parse(&s, text, strlen(text), (sample_options){0}, &(failure){0}),
            "the sample is read");
    free(text);
    return &s;
}

static void solve_from_data(const problem *as_written)
{
    calibration c;
    problem p = {0};
    failure f = {0};
    if (calibrate(&c, as_written, fixed_sample(), (calibration_options){0}, &f) &&
        problem_parse(&p, c.text, strlen(c.text), "input.tail", &f))
        solve(&p);
    else
        check_refusal(&f, as_written->text);
    problem_clear(&p);
    calibration_clear(&c);
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t length)
{
    problem p;
    failure f = {0};
    if (!problem_parse(&p, (const char *)bytes, length, "input.tail", &f))
        check_refusal(&f, p.text);
    else if (problem_needs_data(&p))
        solve_from_data(&p);
    else
        solve(&p);
    problem_clear(&p);
    return 0;
}
