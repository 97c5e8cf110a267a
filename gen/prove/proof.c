#include "prove/proof.h"

#include "base/memory.h"
#include "check/decimal.h"
#include "prove/attempt.h"
#include "prove/precise.h"
#include "prove/seeds.h"

#include <stdlib.h>

/* The runtime's dual vector already has its margin. Where the dual function is exactly zero on a
 * whole interval, balls need a little more, which the mass row supplies. */
static bool prove_by_dual(attempt *a, subject *s, const solver_answer *answer, const expr *cut)
{
    const reduction *r = &s->reduction;
    const expr **y = memory_zeroed((size_t)r->row_count, sizeof(const expr *));
    bool proved = false;
    for (int tries = 0; tries < 2 && !proved && !(tries > 0 && s->hopeless); tries++) {
        for (int j = 0; j < r->row_count; j++) {
            double lift = j == r->mass_row ? tries * (1e-13 * fabs(answer->dual[j]) + 1e-50) : 0;
            y[j] = decimal_near(&a->pool, answer->dual[j] + lift);
        }
        proved = attempt_dual(a, s, y, cut, NULL);
    }
    free(y);
    return proved;
}

/* It must come as close to the bound as the solve claims, give or take. */
static bool prove_by_mixture(attempt *a, subject *s, const solver_answer *answer)
{
    double bound = a->problem->sense * answer->bound;
    double least = bound - 4 * answer->gap - 2e-8 * fabs(bound) - 1e-13 * (fabs(bound) < 1e-13);
    tail_pool p;
    optimum o;
    pool_init_near(&p, s, answer, 0, false);
    a->out.has_bad_atoms = a->status == TG_OPTIMAL && p.hint_is_off;
    optimum_init(&o);
    optimum_find(&o, &p, answer, ON_THE_POOL);
    bool proved = attempt_mixture(a, &p, &o, least);
    optimum_clear(&o);
    pool_clear(&p);
    return proved;
}

static bool prove(attempt *a, subject *s, const solver_answer *answer, const expr *cut)
{
    if (a->status == TG_UNBOUNDED)
        return prove_by_mixture(a, s, answer);
    if (a->status == TG_INFEASIBLE)
        return prove_by_dual(a, s, answer, cut);
    if (!isfinite(answer->bound))
        return fail(&a->out.safe_side, NOWHERE, "the solver found no finite bound to prove");
    if (!prove_by_dual(a, s, answer, cut))
        return false;
    if (a->out.has_other_side && isfinite(answer->gap))
        prove_by_mixture(a, s, answer);
    else if (a->out.has_other_side)
        fail(&a->out.other_side, NOWHERE,
             "the solver found no distribution that comes near the bound");
    double safe = a->problem->sense > 0 ? a->out.upper : a->out.lower;
    if (a->problem->sense * (answer->bound - safe) < 0)
        return fail(&a->out.safe_side, NOWHERE,
                    "the solver's bound is %.17g, but its multipliers prove only %.17g",
                    answer->bound, safe);
    return a->status != TG_INEXACT || fail(&a->out.safe_side, NOWHERE, ONLY_SAFE);
}

/* Returns whether the checker has any of its budget left. */
static bool prove_answer(proof *out, const problem *p, const expr *const *values, tg_status status,
                         const solver_answer *answer, bool with_certificate)
{
    attempt a;
    subject s;
    attempt_init(&a, p, values, status, with_certificate);
    const expr *cut =
        p->objective.kind == QUANTITY_MEAN ? NULL : decimal_near(&a.pool, answer->cut);
    bool proved =
        subject_init(&s, p, values, cut, false, &a.out.safe_side) && prove(&a, &s, answer, cut);
    bool has_budget = s.work <= WORK_BUDGET;
    subject_clear(&s);
    *out = attempt_close(&a, proved);
    return has_budget;
}

void proof_of_answer(proof *out, const problem *p, const expr *const *values, tg_status status,
                     const solver_answer *answer, bool with_certificate)
{
    prove_answer(out, p, values, status, answer, with_certificate);
}

bool proof_is_whole(const proof *p, tg_status status)
{
    bool lacks_side = p->has_other_side && (isnan(p->lower) || isnan(p->upper));
    return p->proved && (status != TG_OPTIMAL || !lacks_side);
}

void proof_init(proof *out, solution *s, bool with_certificate)
{
    const reduction *r = &s->reduction;
    bool was_settled = solution_is_settled(s);
    if (!was_settled && precise_solve(s, NULL, out, with_certificate))
        return;
    bool has_budget = prove_answer(out, r->problem, r->values, s->solver.status, &s->solver.answer,
                                   with_certificate);
    proof better;
    bool was_cut_short = s->solver.status == TG_INEXACT;
    if (was_settled && !was_cut_short && has_budget &&
        (out->has_bad_atoms || !proof_is_whole(out, s->solver.status)) &&
        precise_solve(s, out, &better, with_certificate)) {
        proof_clear(out);
        *out = better;
    }
}

void solution_finish(solution *s)
{
    proof unused;
    bool is_doubtful =
        !solution_is_settled(s) || rounding_may_hide_a_row(&s->solver, &s->reduction, true);
    if (is_doubtful && precise_solve(s, NULL, &unused, false))
        proof_clear(&unused);
}

void proof_clear(proof *out)
{
    json_decref(out->certificate);
    out->certificate = NULL;
}
