#include "check/reduced_problem.h"

#include "algebra/scalar.h"
#include "algebra/simplify.h"
#include "base/memory.h"
#include "check/crosscheck.h"
#include "reduce/closing.h"

#include <stdlib.h>

enum { LEAST_BITS = 192 };

static bool all_polynomial(subject *s)
{
    polynomial g;
    for (int i = 0; i < s->partition.count; i++)
        for (int j = 0; j <= s->reduction.row_count; j++) {
            const expr *value = s->partition.pieces[i].values[j];
            if (value->has_x && !expr_polynomial(&s->reduction.pool, value, NULL, &g))
                return false;
        }
    return true;
}

/* A row that the others hold at one of its bounds is an equality, in which a mixture needs no room.
 */
static void narrow_pinned_rows(subject *s)
{
    reduction *r = &s->reduction;
    s->written_rows = memory_zeroed((size_t)r->row_count + 1, sizeof(row));
    for (int j = 0; j <= r->row_count; j++) {
        row *w = &r->rows[j];
        s->written_rows[j] = *w;
        int side = s->partition.pinned[j];
        if (side != 0 && (!w->low || !w->high || scalar_at_most(&r->pool, w->low, w->high)))
            w->low = w->high = row_bound(w, side);
    }
}

bool subject_init(subject *s, const problem *p, const expr *const *values, const expr *cut_length,
                  bool watch_cut, failure *f)
{
    *s = (subject){.most_segments = SEGMENT_BUDGET};
    reduction *r = &s->reduction;
    if (reduce_concrete(r, p, (binding){values, cut_length, watch_cut})) {
        s->cut = cut_length ? expr_add(&r->pool, risk_origin(r), cut_length) : NULL;
        s->as_written = (as_written){.params = r->values};
        partition_init(&s->partition, r);
        s->is_torn = memory_zeroed((size_t)s->partition.count, sizeof(bool));
        crosscheck_find_torn_points(s);
        s->is_polynomial = limits_init(&s->limits, r, &s->partition) && all_polynomial(s);
        narrow_pinned_rows(s);
        subject_set_effort(s, 0);
    }
    return !r->pool.failure.failed || fail(f, r->pool.failure.at, "%s", r->pool.failure.message);
}

void subject_clear(subject *s)
{
    free(s->is_torn);
    free(s->written_rows);
    limits_clear(&s->limits);
    partition_clear(&s->partition);
    reduction_clear(&s->reduction);
}

void subject_reopen(subject *s)
{
    reduction *r = &s->reduction;
    for (int j = 0; j < r->row_count; j++)
        r->rows[j] = s->written_rows[j];
    limits_clear(&s->limits);
    partition_clear(&s->partition);
    partition_cut(&s->partition, r, true);
    close_plainly(&s->partition, r);
    limits_init(&s->limits, r, &s->partition);
    free(s->is_torn);
    s->is_torn = memory_zeroed((size_t)s->partition.count, sizeof(bool));
    crosscheck_find_torn_points(s);
}

void subject_set_effort(subject *s, int level)
{
    s->prec = (slong)LEAST_BITS << level;
    s->accuracy = s->is_polynomial ? s->prec / 2 : 64 + 40L * level;
    s->terms = 24 + 14L * level;
    s->hopeless = false;
}

bool subject_spend(subject *s, double operations, failure *f)
{
    const failure *algebra = &s->reduction.pool.failure;
    s->work += operations * (double)s->prec / LEAST_BITS;
    if (s->work <= WORK_BUDGET && !algebra->failed)
        return true;
    s->hopeless = true;
    return algebra->failed
               ? fail(f, NOWHERE, "%s", algebra->message)
               : fail(f, NOWHERE, "the check needs more than its budget of %d operations",
                      WORK_BUDGET);
}

/* The comparison with the file expects a number even for a bound that an infinite param removed. */
static bool crosscheck_written_rows(subject *s, failure *f)
{
    reduction *r = &s->reduction;
    row *narrowed = r->rows;
    r->rows = memory_zeroed((size_t)r->row_count + 1, sizeof(row));
    for (int j = 0; j <= r->row_count; j++) {
        row *w = &r->rows[j];
        *w = narrowed[j];
        w->low = s->written_rows[j].low;
        w->high = s->written_rows[j].high;
        if (w->source && w->source->low && !w->low)
            w->low = expr_substitute(&r->pool, w->source->low, NULL, r->values);
        if (w->source && w->source->high && !w->high)
            w->high = expr_substitute(&r->pool, w->source->high, NULL, r->values);
    }
    bool agrees = crosscheck_reduction(s, f);
    free(r->rows);
    r->rows = narrowed;
    return agrees;
}

bool subject_is_sound(subject *s, failure *f)
{
    const expr_pool *pool = &s->reduction.pool;
    if (pool->failure.failed)
        return fail(f, NOWHERE, "%s", pool->failure.message);
    s->is_crosschecked = s->is_crosschecked || crosscheck_written_rows(s, f);
    s->hopeless |= !s->is_crosschecked;
    return s->is_crosschecked;
}
