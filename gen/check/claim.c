#include "check/claim.h"

#include "algebra/ball.h"
#include "algebra/scalar.h"
#include "reduce/pareto.h"

static quantity_kind goal_of(const subject *s)
{
    return s->reduction.problem->objective.kind;
}

static const expr *chance_of(subject *s)
{
    expr_pool *pool = &s->reduction.pool;
    return expr_sub(pool, expr_integer(pool, 1), s->reduction.level);
}

static const expr *with_offset(subject *s, const expr *mean)
{
    const expr *offset = s->reduction.offset;
    return offset ? expr_add(&s->reduction.pool, mean, offset) : mean;
}

const expr *claim_upper(subject *s, const expr *const *multipliers, dual_flaw *flaw, failure *f)
{
    expr_pool *pool = &s->reduction.pool;
    const expr *bound = dual_bound(s, multipliers, true, flaw, f);
    if (bound && goal_of(s) == QUANTITY_ES)
        bound = expr_add(pool, s->cut, expr_div(pool, bound, chance_of(s)));
    if (bound && goal_of(s) == QUANTITY_VAR) {
        if (!scalar_at_most(pool, bound, chance_of(s))) {
            fail(f, NOWHERE, "the bound on P(x > t) is above 1 - p");
            return NULL;
        }
        bound = s->cut;
    }
    return bound && subject_is_sound(s, f) ? with_offset(s, bound) : NULL;
}

/* ES is the mean of the worst 1 - p. With q = P(x > t) and e = E[max(x - t, 0)]: if q >= 1 - p it
 * is at least t + e/q; if not, what is missing of the probability lies a hair below t, as far as
 * there is any there, and the rest no lower than the floor. False if that is needed and there is
 * none. */
static bool expected_shortfall(subject *s, const measure *m, arb_t out, arb_srcptr extras)
{
    expr_pool *pool = &s->reduction.pool;
    arb_srcptr q = extras - 1;
    arb_t chance, missing, length;
    arb_init(chance);
    arb_init(missing);
    arb_init(length);
    expr_ball(chance, chance_of(s), NULL, s->prec);
    const expr *floor = risk_floor(&s->reduction);
    if (floor)
        expr_ball(length, expr_sub(pool, s->cut, floor), NULL, s->prec);
    arb_sub(missing, chance, q, s->prec);
    arb_sub(missing, missing, extras + MEASURE_AT_CUT, s->prec);
    bool is_bounded = floor || arb_is_nonpositive(missing);
    arb_nonnegative_part(missing, missing);
    arb_nonnegative_part(length, length);
    arb_set(out, extras + MEASURE_OBJECTIVE);
    arb_submul(out, missing, length, s->prec);
    arb_max(chance, chance, q, s->prec);
    arb_div(out, out, chance, s->prec);
    bool uses_hair = !arb_is_zero(extras + MEASURE_AT_CUT);
    expr_ball(length, uses_hair ? expr_sub(pool, s->cut, measure_hair(s, m)) : s->cut, NULL,
              s->prec);
    arb_add(out, out, length, s->prec);
    arb_clear(chance);
    arb_clear(missing);
    arb_clear(length);
    return is_bounded;
}

static bool exceeds_chance(subject *s, const arb_t probability)
{
    arb_t chance;
    arb_init(chance);
    expr_ball(chance, chance_of(s), NULL, s->prec);
    bool exceeds = arb_gt(probability, chance);
    arb_clear(chance);
    return exceeds;
}

const expr *claim_lower(subject *s, const measure *m, failure *f)
{
    reduction *r = &s->reduction;
    arb_ptr values = _arb_vec_init(r->row_count + MEASURE_EXTRAS + 1);
    arb_ptr objective = values + r->row_count, spare = objective + MEASURE_EXTRAS;
    const expr *lower = NULL;
    if (problem_is_relaxed(r->problem)) {
        fail(f, NOWHERE, "a tail that meets the rows of an index need not have that index");
    } else if (s->limits.outgrown) {
        fail(f, NOWHERE, "the objective outgrows the constraints");
    } else if (measure_check(s, m, values, f)) {
        arb_set(spare, objective);
        bool is_bounded = goal_of(s) != QUANTITY_ES || expected_shortfall(s, m, spare, objective);
        arb_get_lbound_arf(arb_midref(spare), spare, s->prec);
        lower = !is_bounded                    ? NULL
                : goal_of(s) != QUANTITY_VAR   ? expr_dyadic(&r->pool, arb_midref(spare))
                : exceeds_chance(s, objective) ? s->cut
                                               : risk_floor(r);
        if (!lower)
            fail(f, NOWHERE, "the atoms put too little probability past the cut");
    }
    _arb_vec_clear(values, r->row_count + MEASURE_EXTRAS + 1);
    return lower && subject_is_sound(s, f) ? with_offset(s, lower) : NULL;
}

static bool bounds_cross(subject *s)
{
    reduction *r = &s->reduction;
    for (int j = 0; j < r->row_count; j++)
        if (r->rows[j].low && r->rows[j].high &&
            scalar_less(&r->pool, r->rows[j].high, r->rows[j].low))
            return true;
    return false;
}

bool claim_infeasible(subject *s, const expr *const *multipliers, dual_flaw *flaw, failure *f)
{
    if (bounds_cross(s) || s->limits.contradicted)
        return subject_is_sound(s, f);
    const expr *bound = dual_bound(s, multipliers, false, flaw, f);
    if (bound && !scalar_is_negative(&s->reduction.pool, bound))
        return fail(f, NOWHERE,
                    "the multipliers do not contradict the constraints: B(y) is not negative");
    return bound && subject_is_sound(s, f);
}

bool may_claim_unbounded(subject *s)
{
    return !problem_is_relaxed(s->reduction.problem) ||
           expr_is(pareto_shows_unbounded(&s->reduction), 1);
}

bool claim_unbounded(subject *s, const measure *m, failure *f)
{
    if (!may_claim_unbounded(s))
        return fail(f, NOWHERE,
                    "no tail that has the index is shown to make the objective infinite");
    slong count = s->reduction.row_count + MEASURE_EXTRAS;
    arb_ptr values = _arb_vec_init(count);
    bool unbounded = measure_check(s, m, values, f);
    if (unbounded && goal_of(s) == QUANTITY_VAR)
        unbounded = exceeds_chance(s, values + s->reduction.row_count + MEASURE_ESCAPING) ||
                    fail(f, NOWHERE, "no more than 1 - p of the probability escapes");
    else if (unbounded)
        unbounded =
            s->limits.outgrown ||
            fail(f, NOWHERE, "the objective does not outgrow the constraints at either end");
    _arb_vec_clear(values, count);
    return unbounded && subject_is_sound(s, f);
}
