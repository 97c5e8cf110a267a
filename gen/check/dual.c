#include "check/dual.h"

#include "algebra/ball.h"
#include "algebra/scalar.h"
#include "base/memory.h"
#include "check/bernstein.h"
#include "check/far_tail.h"

#include <stdlib.h>

enum { MOST_RETRIES = 6, STEPS_BEFORE_LOCAL_TEST = 60 };

/* Builds the next segment and proves it. Where the model's error leaves that in doubt, a shorter
 * segment has a smaller one. */
static bool next_segment_holds(walk *w, dual_flaw *flaw, failure *f)
{
    weak_interval weak = {0};
    for (int tries = 0; tries < MOST_RETRIES && !weak.negative; tries++) {
        if (tries > 0)
            arf_mul_2exp_si(w->step, w->step, -2);
        if (!walk_model(w, f))
            return false;
        double length = (double)w->model->length;
        bool holds = polynomial_is_nonnegative(w->model, w->reach, w->subject->prec, &weak);
        if (!subject_spend(w->subject, (1 + weak.splits) * length * length, f))
            return false;
        if (holds)
            return true;
        if (w->is_polynomial)
            break;
    }
    w->subject->hopeless |= weak.negative;
    reduction *r = &w->subject->reduction;
    double at =
        expr_approximate(piece_length(r, w->piece, w->piece->low)) + arf_get_d(w->at, ARF_RND_NEAR);
    *flaw = (dual_flaw){true, at + weak.from, at + weak.to, w->piece->side};
    return fail(f, NOWHERE, "the dual function %s between x = %.15g and x = %.15g",
                weak.negative ? "is negative somewhere" : "could not be shown to be >= 0",
                walk_position(w, weak.from), walk_position(w, weak.to));
}

/* An expansion in x starts at 4 at the least, and past the threshold's own size. In small units, or
 * behind a large threshold, that is too far to walk, so a second one joins in after a while. */
static bool far_piece_holds(walk *w, dual_flaw *flaw, failure *f)
{
    far_test tests[2];
    int count = 1;
    bool holds = true;
    far_test_init(&tests[0], w, false);
    for (int steps = 0;
         holds && !far_test_passes(&tests[0], w) && !(count == 2 && far_test_passes(&tests[1], w));
         steps++) {
        if (steps == STEPS_BEFORE_LOCAL_TEST)
            far_test_init(&tests[count++], w, true);
        if (count == 2 && !tests[0].is_ready && !tests[1].is_ready) {
            w->subject->hopeless = true;
            holds = fail(
                f, NOWHERE, "could not expand the dual function as x goes on past %.10g",
                piece_users_x(&w->subject->reduction, w->piece, expr_approximate(w->piece->low)));
        }
        holds = holds && next_segment_holds(w, flaw, f);
        if (holds)
            walk_advance(w);
    }
    while (count > 0)
        far_test_clear(&tests[--count]);
    return holds;
}

static bool piece_holds(walk *w, const row_piece *p, dual_flaw *flaw, failure *f)
{
    if (!walk_enter(w, p, f))
        return false;
    if (p->is_point) {
        signum sign = scalar_sign(&w->subject->reduction.pool, w->f);
        w->subject->hopeless |= !sign_is_nonnegative(sign);
        return sign_is_nonnegative(sign) ||
               fail(f, NOWHERE, "the dual function %s at x = %.15g",
                    sign_is_negative(sign) ? "is negative" : "could not be shown to be >= 0",
                    walk_position(w, 0));
    }
    if (!walk_start(w, NULL, true, f))
        return false;
    if (!p->high && !w->is_polynomial)
        return far_piece_holds(w, flaw, f);
    while (!w->is_last) {
        if (!next_segment_holds(w, flaw, f))
            return false;
        if (p->high)
            walk_advance(w);
    }
    return true;
}

static bool holds_on_side(subject *s, int side, const expr *const *weights, dual_flaw *flaw,
                          failure *f)
{
    const partition *t = &s->partition;
    walk w;
    bool holds = true;
    walk_init(&w, s, weights);
    /* With a shape, every piece after a closed one is closed too, so no integral is skipped. */
    for (int i = partition_start(t, side), last = partition_last(t, side); holds && i <= last; i++)
        holds = t->pieces[i].closed || piece_holds(&w, &t->pieces[i], flaw, f);
    walk_clear(&w);
    return holds;
}

static bool holds_everywhere(subject *s, const expr *const *weights, dual_flaw *flaw, failure *f)
{
    bool holds = true;
    for (int side = 0; holds && side < s->reduction.side_count; side++)
        holds = holds_on_side(s, side, weights, flaw, f);
    return holds;
}

static const expr *dual_value(subject *s, const expr **weights, failure *f)
{
    reduction *r = &s->reduction;
    const expr *sum = expr_integer(&r->pool, 0);
    for (int j = 0; j < r->row_count; j++) {
        int sign = fmpq_sgn(weights[j]->number);
        const expr *bound = sign > 0 ? r->rows[j].high : r->rows[j].low;
        if (sign != 0 && !bound) {
            fail(f, NOWHERE, "the multiplier of '%s' has the wrong sign: that side has no bound",
                 r->rows[j].label);
            return NULL;
        }
        if (sign == 0)
            weights[j] = NULL;
        else
            sum = expr_add(&r->pool, sum, expr_mul(&r->pool, weights[j], bound));
    }
    return sum;
}

const expr *dual_bound(subject *s, const expr *const *multipliers, bool with_objective,
                       dual_flaw *flaw, failure *f)
{
    reduction *r = &s->reduction;
    const expr **weights = memory_zeroed((size_t)r->row_count + 1, sizeof(const expr *));
    for (int j = 0; j < r->row_count; j++)
        weights[j] = multipliers[j];
    weights[r->row_count] = with_objective ? expr_integer(&r->pool, -1) : NULL;
    const expr *value = dual_value(s, weights, f);
    bool holds = false;
    failure why = {0};
    for (int level = 0; value && !holds && level < EFFORT_LEVELS && !(level > 0 && s->hopeless);
         level++) {
        subject_set_effort(s, level);
        why = (failure){0};
        holds = holds_everywhere(s, weights, flaw ? flaw : &(dual_flaw){0}, &why);
    }
    free(weights);
    if (!holds)
        fail(f, NOWHERE, "%s", why.message);
    return holds ? value : NULL;
}
