#include "advise/plausible.h"

#include "base/memory.h"

#include <stdlib.h>
#include <string.h>

static bool is_as_bad(plausible_case *p, const solution *worst, int lower_rows)
{
    plausible_clear(p);
    p->band.count = p->band.upper_count + lower_rows;
    builder lines;
    FILE *out = builder_open(&lines);
    fputs(worst->reduction.problem->text, out);
    for (int i = p->band.upper_count; i < p->band.count; i++) {
        band_print_row(out, &p->band, &p->band.rows[i], "");
        fputc('\n', out);
    }
    char *text = builder_close(&lines);
    failure f = {0};
    bool solved =
        problem_parse(&p->problem, text, strlen(text), "plausible", &f) &&
        solution_init(&p->solution, &p->problem, worst->reduction.values, (solver_options){0}, &f);
    free(text);
    double bound = worst->solver.answer.bound;
    return solved && p->solution.solver.status == TG_OPTIMAL &&
           fabs(p->solution.solver.answer.bound - bound) <= 1e-7 * fabs(bound);
}

bool plausible_find(plausible_case *out, const solution *worst, const calibration *c,
                    const sample *s)
{
    *out = (plausible_case){0};
    if (!c->band_label || c->band.request.two_sided || worst->solver.status != TG_OPTIMAL)
        return false;
    band both;
    band_make(&both, s, (band_request){c->band.request.alpha, c->threshold, true});
    int rows = both.count - both.upper_count;
    out->band = c->band;
    memcpy(out->band.rows + c->band.count, both.rows + both.upper_count,
           (size_t)rows * sizeof *both.rows);
    /* The outermost rows are the likeliest to move the bound. */
    for (; rows > 0; rows = 2 * rows / 3)
        if (is_as_bad(out, worst, rows))
            return true;
    return false;
}

void plausible_clear(plausible_case *p)
{
    solution_clear(&p->solution);
    problem_clear(&p->problem);
    p->solution = (solution){0};
    p->problem = (problem){0};
}
