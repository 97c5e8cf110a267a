#include "prove/precise.h"

#include "algebra/ball.h"
#include "base/memory.h"
#include "check/claim.h"
#include "prove/atoms.h"
#include "prove/attempt.h"
#include "prove/pricing.h"
#include "prove/seeds.h"

#include <stdlib.h>

enum { MOST_FLAWS = 20, MOST_SEARCHES = 4 };
/* A wave that never dies takes the longer to check, the smaller the margin. */
enum { MOST_SEGMENTS = 1500 };

static const double TOLERANCE = 1e-9; /* the runtime's */

/* The work at one level of effort. */
typedef struct {
    subject *subject;
    tail_pool pool;
    optimum optimum;
    attempt attempt;
    const expr **multipliers;
    solver_answer hint; /* its cut follows the search */
    bool is_futile;     /* it failed for some other want than that of precision */
} run;

static void answer_init(solver_answer *a, int rows)
{
    *a = (solver_answer){.bound = NAN,
                         .gap = NAN,
                         .multipliers = memory_zeroed((size_t)rows, sizeof(double)),
                         .dual = memory_zeroed((size_t)rows, sizeof(double)),
                         .atoms = memory_zeroed((size_t)TG_ATOMS_FOR(rows), sizeof(tg_atom))};
}

static void answer_clear(solver_answer *a)
{
    free(a->multipliers);
    free(a->dual);
    free(a->atoms);
}

/* For VaR and ES the checker needs a subject of its own, at the cut. */
static bool check_dual(run *r, dual_flaw *flaw)
{
    attempt *a = &r->attempt;
    const expr *cut = r->optimum.cut;
    if (!r->subject->cut)
        return attempt_dual(a, r->subject, r->multipliers, NULL, flaw);
    subject at_cut;
    cut = cut ? cut : expr_integer(&a->pool, 0);
    bool proved = subject_init(&at_cut, a->problem, a->values, cut, false, &a->out.safe_side);
    at_cut.work = r->subject->work;
    at_cut.most_segments = MOST_SEGMENTS;
    proved = proved && attempt_dual(a, &at_cut, r->multipliers, cut, flaw);
    r->subject->work = at_cut.work;
    subject_clear(&at_cut);
    return proved;
}

/* Searches until the checker accepts the prices, with more tails wherever it does not. */
static bool prove_safe_side(run *r)
{
    optimum *o = &r->optimum;
    for (int flaws = 0; flaws < MOST_FLAWS && r->subject->work <= WORK_BUDGET; flaws++) {
        optimum_clear(o);
        optimum_init(o);
        optimum_find(o, &r->pool, &r->hint, OF_ALL_TAILS);
        if (o->status == TG_OPTIMAL && o->cut) {
            r->hint.bound = r->hint.gap = 0;
            r->hint.cut = expr_approximate(o->cut);
        }
        r->attempt.status = o->status;
        if (o->status == TG_UNBOUNDED && !may_claim_unbounded(r->subject)) {
            r->is_futile = true;
            return false;
        }
        if (o->status == TG_INEXACT || o->status == TG_UNBOUNDED)
            return o->status == TG_UNBOUNDED;
        dual_flaw flaw = {0};
        if (o->is_tie) {
            plain_multipliers(&r->pool, r->multipliers);
            if (multipliers_beat_prices(&r->pool, r->multipliers) && check_dual(r, NULL))
                return true;
        }
        generated_multipliers(&r->pool, r->multipliers);
        if (check_dual(r, &flaw))
            return true;
        r->is_futile = !flaw.is_known && !r->subject->is_polynomial && !o->is_tie;
        if (!add_tails_at_flaw(&r->pool, &flaw))
            break;
    }
    return false;
}

static void report_multipliers(run *r, solver_answer *answer)
{
    const subject *s = r->subject;
    const reduction *own = &s->reduction;
    for (int j = 0; j < own->row_count; j++)
        answer->dual[j] = expr_approximate(r->multipliers[j]);
    if (r->optimum.status != TG_OPTIMAL)
        return;
    plain_multipliers(&r->pool, r->multipliers);
    for (int j = 0; j < own->row_count; j++) {
        double price = expr_approximate(r->multipliers[j]);
        bool is_capped = j == own->mass_row && price > 0 && expr_approximate(own->mass_bound) > 1;
        answer->multipliers[j] = s->partition.forbids[j] ? NAN
                                 : is_capped             ? 0
                                             : own->problem->sense * r->optimum.rate * price + 0.0;
    }
}

static double value_reached(const run *r)
{
    reduction *own = &r->subject->reduction;
    arb_t value;
    arb_init(value);
    if (own->level || own->offset)
        expr_ball(value,
                  own->level ? expr_add(&own->pool, risk_origin(own), r->pool.base) : own->offset,
                  NULL, r->pool.prec);
    arb_add(value, value, r->optimum.reached, r->pool.prec);
    double reached = arf_get_d(arb_midref(value), ARF_RND_FLOOR);
    arb_clear(value);
    return reached;
}

/* A gap counts as none within the tolerance, or where the optimum is 0 on the problem's scale. */
static double allowed_gap(run *r, double bound)
{
    arf_t scale;
    arf_init(scale);
    objective_scale(&r->pool, scale);
    double size =
        r->subject->cut ? typical_length(r->subject, &r->hint) : arf_get_d(scale, ARF_RND_NEAR);
    arf_clear(scale);
    bool may_be_zero = r->optimum.is_tie || r->subject->cut;
    return fmax(TOLERANCE * fabs(bound), may_be_zero ? 1e-20 * size + 1e-300 : 0);
}

/* An inexact answer comes with a proved safe side, or else with no bound. */
static tg_status prove_optimum(run *r, solver_answer *answer)
{
    attempt *a = &r->attempt;
    optimum *o = &r->optimum;
    int sense = a->problem->sense;
    bool is_safe = prove_safe_side(r);
    if (o->status == TG_OPTIMAL || o->status == TG_UNBOUNDED)
        atoms_report(&r->pool, o, answer);
    answer->cut = o->cut ? expr_approximate(o->cut) : 0;
    answer->bound = sense * (answer->gap = INFINITY);
    if (!is_safe)
        return TG_INEXACT;
    if (o->status == TG_UNBOUNDED)
        return attempt_mixture(a, &r->pool, o, 0) ? TG_UNBOUNDED : TG_INEXACT;
    report_multipliers(r, answer);
    if (o->status == TG_INFEASIBLE) {
        answer->bound = answer->gap = NAN;
        return TG_INFEASIBLE;
    }
    answer->bound = sense > 0 ? a->out.upper : a->out.lower;
    answer->gap = fmax(sense * answer->bound - value_reached(r), 0);
    double allowed = allowed_gap(r, answer->bound);
    if (answer->gap > allowed)
        return TG_INEXACT;
    if (a->out.has_other_side)
        attempt_mixture(a, &r->pool, o, sense * answer->bound - allowed);
    return TG_OPTIMAL;
}

typedef struct {
    tg_status status;
    solver_answer answer;
    proof proof;
    bool is_futile;
} finding;

static finding find_at_level(subject *s, const solver_answer *hint, int level,
                             bool with_certificate)
{
    const reduction *own = &s->reduction;
    finding found;
    run r = {.subject = s,
             .hint = *hint,
             .multipliers = memory_zeroed((size_t)own->row_count, sizeof(const expr *))};
    answer_init(&found.answer, own->row_count);
    pool_init_near(&r.pool, s, hint, level, true);
    optimum_init(&r.optimum);
    /* A tail that pricing found late can undo the earlier steps of a search over the cut. */
    for (int searches = 1;; searches++) {
        attempt_init(&r.attempt, own->problem, own->values, TG_INEXACT, with_certificate);
        found.status = prove_optimum(&r, &found.answer);
        found.proof = attempt_close(&r.attempt, found.status != TG_INEXACT);
        if (found.status != TG_INEXACT || !isfinite(found.answer.bound) || !s->cut ||
            r.optimum.is_tie || searches == MOST_SEARCHES)
            break;
    }
    found.is_futile =
        r.is_futile || s->work > WORK_BUDGET || r.pool.lp.basis.work > r.pool.lp.budget;
    optimum_clear(&r.optimum);
    pool_clear(&r.pool);
    free(r.multipliers);
    return found;
}

static void finding_clear(finding *f)
{
    answer_clear(&f->answer);
    proof_clear(&f->proof);
}

/* How much sharper the first bound is than the second; NaN if neither is a number. */
static double gain_over(const subject *s, const finding *a, const finding *b)
{
    return s->reduction.problem->sense * (b->answer.bound - a->answer.bound);
}

static void withdraw_optimal(finding *f)
{
    proof_clear(&f->proof);
    f->proof.proved = false;
    f->status = TG_INEXACT;
    f->answer.gap = INFINITY;
}

/* Raises the precision until both sides are proved. Rounding can hide a constraint at any
 * precision, so with only the safe side an optimum needs two levels that agree. */
static finding find(subject *s, const solver_answer *hint, bool with_certificate)
{
    finding best = find_at_level(s, hint, 0, with_certificate);
    bool is_confirmed = false;
    for (int level = 1;
         level < EFFORT_LEVELS && !best.is_futile && !proof_is_whole(&best.proof, best.status);
         level++) {
        finding next = find_at_level(s, best.answer.atom_count > 0 ? &best.answer : hint, level,
                                     with_certificate);
        double gain = gain_over(s, &next, &best);
        bool agrees =
            best.proof.proved && next.proof.proved &&
            fabs(gain) <= best.answer.gap + next.answer.gap + TOLERANCE * fabs(best.answer.bound);
        bool is_better = proof_is_whole(&next.proof, next.status) ||
                         (!agrees && (gain > 0 || (!best.proof.proved && next.proof.proved)));
        is_confirmed = agrees || (is_confirmed && !is_better);
        best.is_futile = next.is_futile;
        finding_clear(is_better ? &best : &next);
        best = is_better ? next : best;
    }
    if (best.proof.proved && !proof_is_whole(&best.proof, best.status) && !is_confirmed)
        withdraw_optimal(&best);
    return best;
}

static bool says_more(const finding *f, const solution *s, const proof *known)
{
    const solver_answer *old = &s->solver.answer;
    double gain = s->reduction.problem->sense * (old->bound - f->answer.bound);
    if (!f->proof.proved)
        return isfinite(f->answer.bound) && (known ? gain > 2 * old->gap : !(gain <= 0));
    return !known || !known->proved || proof_is_whole(&f->proof, f->status) || gain > 2 * old->gap;
}

bool precise_solve(solution *s, const proof *known, proof *out, bool with_certificate)
{
    const reduction *r = &s->reduction;
    expr_pool exprs = {0};
    subject own;
    bool is_taken = subject_init(&own, r->problem, r->values,
                                 r->level ? expr_integer(&exprs, 0) : NULL, false, &(failure){0}) &&
                    !own.limits.undecided && own.reduction.row_count == r->row_count;
    if (is_taken) {
        own.most_segments = MOST_SEGMENTS;
        finding found = find(&own, &s->solver.answer, with_certificate);
        is_taken = says_more(&found, s, known);
        if (is_taken) {
            solver_answer old = s->solver.answer;
            s->solver.status = found.status;
            s->solver.answer = found.answer;
            s->solver.answer.work = old.work;
            *out = found.proof;
            if (!out->proved)
                fail(&out->safe_side, NOWHERE, ONLY_SAFE);
            answer_clear(&old);
        } else {
            finding_clear(&found);
        }
    }
    subject_clear(&own);
    expr_pool_clear(&exprs);
    return is_taken;
}
