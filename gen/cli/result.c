#include "cli/result.h"

#include "advise/own_estimate.h"
#include "advise/reach.h"

result result_of(const solution *s)
{
    return (result){.reduction = &s->reduction,
                    .concrete = &s->reduction,
                    .solver = &s->solver,
                    .values = s->reduction.values};
}

void result_assess(result *r, const reduction *concrete, const input *in)
{
    reach_context context = {concrete, r->calibration ? &in->sample : NULL, r->calibration,
                             in->request->command == COMMAND_BOUND};
    if (r->calibration)
        r->own = (sample_estimate){true, own_estimate(concrete, &in->sample)};
    r->advice = reach_explain(&context, r->solver->status, result_bound(r));
}

double result_bound(const result *r)
{
    const solver *s = r->solver;
    bool has_bound = s->status == TG_OPTIMAL || s->status == TG_INEXACT;
    if (!has_bound || !isfinite(s->answer.bound))
        return NAN;
    /* A bound that is called proved must not lie inside the enclosure. */
    double proved = result_proved_bound(r);
    return r->reduction->problem->sense * (proved - s->answer.bound) > 0 ? proved : s->answer.bound;
}

double result_gap(const result *r)
{
    const solver_answer *answer = &r->solver->answer;
    double gap = answer->gap + fabs(result_bound(r) - answer->bound);
    return isfinite(gap) ? gap : NAN;
}

double result_proved_bound(const result *r)
{
    if (!r->proof)
        return NAN;
    double safe = r->reduction->problem->sense > 0 ? r->proof->upper : r->proof->lower;
    return isfinite(safe) ? safe : NAN;
}

const failure *result_proof_failure(const result *r)
{
    if (!r->proof)
        return NULL;
    if (r->proof->safe_side.failed)
        return &r->proof->safe_side;
    return r->proof->other_side.failed ? &r->proof->other_side : NULL;
}
