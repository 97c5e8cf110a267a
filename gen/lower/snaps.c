/* The constants that a param may equal exactly, although it comes as a double. */
#include "lower/builder.h"

#include "algebra/scalar.h"
#include "base/memory.h"

#include <stdlib.h>

enum { LONGEST_COMPARED = 60 };

static const expr *size_of(expr_pool *pool, const expr *e, tg_number n)
{
    return n.value < 0 ? expr_neg(pool, e) : e;
}

/* Proving two long formulas equal can take seconds, and without it they are only left in doubt. */
static bool are_known_equal(expr_pool *pool, const expr *a, const expr *b)
{
    return a->size + b->size <= LONGEST_COMPARED ? scalar_equal(pool, a, b) : expr_same(a, b);
}

tg_number lowered_number(const lowered *l, expr_pool *pool, const expr *e)
{
    tg_number n = lower_constant(pool, e);
    for (int i = 0; e->kind != EXPR_NUMBER && i < l->irrationals.count; i++) {
        const named_constant *known = &l->irrationals.items[i];
        if (known->number.value == fabs(n.value) &&
            are_known_equal(pool, known->size, size_of(pool, e, n)))
            return n.value < 0 ? tg_neg(known->number) : known->number;
    }
    return n;
}

tg_number name_constant(builder_state *b, const expr *e)
{
    named_constants *known = &b->out->irrationals;
    tg_number n = lowered_number(b->out, b->pool, e);
    if (n.grain == 0 && n.error > 0 && fabs(n.value) > 1e20 * n.error) {
        n.grain = -1 - known->count;
        APPEND(known->items, known->count, ((named_constant){size_of(b->pool, e, n), tg_abs(n)}));
    }
    return n;
}

void note_snap(builder_state *b, const expr *value)
{
    if (value && !value->has_param && !b->is_tabulating)
        APPEND(b->snaps.items, b->snaps.count, value);
}

static expr_list declared_constants(const problem *p)
{
    expr_list list = {0};
    for (int pass = 0; pass < 3; pass++)
        for (int i = 0; i < p->param_count; i++) {
            const expr *e = pass == 0   ? p->params[i].value
                            : pass == 1 ? p->params[i].low
                                        : p->params[i].high;
            if (e && !e->has_param && !infinity_sign(e))
                APPEND(list.items, list.count, e);
        }
    return list;
}

/* Of constants with the same nearest double, the first counts. */
static void keep_first(named_constants *kept, expr_pool *pool, const expr *e, tg_number n)
{
    for (int i = 0; i < kept->count; i++)
        if (kept->items[i].number.value == fabs(n.value))
            return;
    if (tg_is_finite(n))
        APPEND(kept->items, kept->count, ((named_constant){size_of(pool, e, n), tg_abs(n)}));
}

/* All params share one list, so that two which are equal as doubles stay equal. */
void choose_snaps(builder_state *b)
{
    lowered *l = b->out;
    if (b->r->splitter.checks_domain || b->r->problem->param_count == 0)
        return;
    expr_list all = declared_constants(b->r->problem);
    for (int side = 0; side < 2; side++)
        if (l->floors[side])
            APPEND(all.items, all.count, l->floors[side]);
    for (int i = 0; i < b->snaps.count; i++)
        APPEND(all.items, all.count, b->snaps.items[i]);
    for (int i = 0; i < all.count; i++)
        keep_first(&l->snaps, b->pool, all.items[i],
                   name_constant(b, expr_simplify(b->pool, all.items[i])));
    int kept = 0;
    for (int i = 0; i < l->snaps.count; i++)
        if (l->snaps.items[i].number.rest != 0)
            l->snaps.items[kept++] = l->snaps.items[i];
    l->snaps.count = kept;
    free(all.items);
}

const expr *lowered_reading(const lowered *l, const problem *p, expr_pool *pool, double given)
{
    named_constants declared = {0};
    expr_list all = l ? (expr_list){0} : declared_constants(p);
    for (int i = 0; i < all.count; i++)
        keep_first(&declared, pool, all.items[i], lower_constant(pool, all.items[i]));
    const named_constants *snaps = l ? &l->snaps : &declared;
    const expr *reading = expr_double(pool, given);
    for (int i = 0; i < snaps->count; i++)
        if (snaps->items[i].number.value == fabs(given) && snaps->items[i].number.rest != 0)
            reading = size_of(pool, snaps->items[i].size, tg_exact(given));
    free(all.items);
    free(declared.items);
    return reading;
}
