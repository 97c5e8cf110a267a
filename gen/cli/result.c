#include "cli/result.h"

result result_of(const solution *s)
{
    return (result){
        .reduction = &s->reduction, .solver = &s->solver, .values = s->reduction.values};
}

double result_bound(const result *r)
{
    const solver *s = r->solver;
    bool has_bound = s->status == TG_OPTIMAL || s->status == TG_INEXACT;
    return has_bound && isfinite(s->answer.bound) ? s->answer.bound : NAN;
}

double result_gap(const result *r)
{
    return isnan(result_bound(r)) || isinf(r->solver->answer.gap) ? NAN : r->solver->answer.gap;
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
