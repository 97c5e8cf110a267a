/* Problem files, from the bytes through the reduction to a solve. */
#include "fuzz.h"
#include "solve/solution.h"

#include <math.h>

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

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t length)
{
    problem p;
    failure f = {0};
    if (!problem_parse(&p, (const char *)bytes, length, "input.tail", &f))
        check_refusal(&f, p.text);
    else if (!problem_needs_data(&p))
        solve(&p);
    problem_clear(&p);
    return 0;
}
