#include "prove/units.h"

#include "algebra/ball.h"
#include "base/memory.h"

#include <stdlib.h>

enum { UNKNOWN = -1000000, PLAUSIBLE_BITS = 4 };

static slong bits_of(const arb_t value)
{
    return arf_is_normal(arb_midref(value)) ? arf_abs_bound_lt_2exp_si(arb_midref(value)) : UNKNOWN;
}

/* The smaller bound, since the other may be 1e30. */
static slong unit_by_bounds(const subject *s, const row *w)
{
    slong unit = UNKNOWN;
    arb_t ball;
    arb_init(ball);
    for (int side = 0; side < 2; side++) {
        if (!(side ? w->high : w->low))
            continue;
        expr_ball(ball, side ? w->high : w->low, NULL, s->prec);
        if (!arb_contains_zero(ball) && (unit == UNKNOWN || bits_of(ball) < unit))
            unit = bits_of(ball);
    }
    arb_clear(ball);
    return unit;
}

/* How much of a tail the rows with known units leave room for. */
static slong room_for(const variable *tail, const slong *units, int rows)
{
    slong room = -UNKNOWN;
    for (int j = 0; j < rows; j++)
        if (units[j] != UNKNOWN && bits_of(tail->column + j) != UNKNOWN)
            room = FLINT_MIN(room, units[j] - bits_of(tail->column + j));
    return room;
}

/* A row bounded by 0 is measured under the tails that can carry the most probability. */
static slong unit_by_tails(const variable *tails, const slong *rooms, int count, int j, int mass)
{
    slong most = 3L * UNKNOWN, unit = UNKNOWN;
    for (int pass = 0; pass < 2; pass++)
        for (int i = 0; i < count; i++) {
            slong own = bits_of(tails[i].column + j);
            slong carried = rooms[i] + bits_of(tails[i].column + mass);
            if (own == UNKNOWN || rooms[i] == -UNKNOWN)
                continue;
            most = FLINT_MAX(most, carried);
            if (pass == 1 && carried >= most - PLAUSIBLE_BITS)
                unit = FLINT_MAX(unit, rooms[i] + own);
        }
    return unit == UNKNOWN ? 0 : unit;
}

slong *units_choose(const subject *s, const variable *tails, int count)
{
    const reduction *r = &s->reduction;
    slong *units = memory_zeroed((size_t)r->row_count, sizeof(slong));
    slong *rooms = memory_zeroed((size_t)count, sizeof(slong));
    bool lacks = false;
    for (int j = 0; j < r->row_count; j++)
        lacks |= (units[j] = unit_by_bounds(s, &r->rows[j])) == UNKNOWN;
    for (int i = 0; lacks && i < count; i++)
        rooms[i] = room_for(&tails[i], units, r->row_count);
    for (int j = 0; j < r->row_count; j++)
        if (units[j] == UNKNOWN)
            units[j] = unit_by_tails(tails, rooms, count, j, r->mass_row);
    free(rooms);
    return units;
}
