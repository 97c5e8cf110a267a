/* Each atom gets a least weight, and each inequality that much room. Where the constraints forbid
 * that, the prices of the failure name the atoms that must be 0 and the rows that must be tight.
 * Those are fixed, and the rest is tried again, on that face of the feasible set. */
#include "prove/mixture.h"

#include "base/memory.h"
#include "check/decimal.h"
#include "prove/risk.h"

#include <stdlib.h>

enum { SPARE_BITS = 16 };

int mixture_level(const tail_pool *p)
{
    bool has_more_bits = p->subject->is_polynomial && p->prec > 2 * p->curves.accuracy;
    return FLINT_MIN(p->curves.level + has_more_bits, EFFORT_LEVELS - 1);
}

slong mixture_room_bits(const tail_pool *p)
{
    return (p->curves.accuracy << (mixture_level(p) - p->curves.level)) - SPARE_BITS;
}

/* `bounds` has the low and the high one of each variable. */
static void copy_bounds(simplex *lp, arb_ptr bounds, bool into_program)
{
    for (slong k = 0; k < 2L * lp->count; k++) {
        arf_ptr own = k % 2 ? lp->variables[k / 2].high : lp->variables[k / 2].low;
        arf_set(into_program ? own : arb_midref(bounds + k),
                into_program ? arb_midref(bounds + k) : own);
    }
}

static void draw_in_bounds(tail_pool *p)
{
    arf_t room, width;
    arf_init(room);
    arf_init(width);
    for (int k = 0; k < p->lp.count; k++) {
        variable *v = &p->lp.variables[k];
        v->is_resting = false;
        if (k >= p->rows && v->position < 0)
            continue;
        arf_sub(width, v->high, v->low, MAG_BITS, ARF_RND_DOWN);
        arf_mul_2exp_si(width, width, -2);
        arf_set_si_2exp_si(room, 1, -mixture_room_bits(p));
        arf_min(room, room, width);
        arf_add(v->low, v->low, room, p->prec, ARF_RND_CEIL);
        arf_sub(v->high, v->high, room, p->prec, ARF_RND_FLOOR);
    }
    arf_clear(room);
    arf_clear(width);
}

/* Returns whether anything was fixed. */
static bool narrow_to_face(tail_pool *p, arb_ptr face)
{
    simplex *lp = &p->lp;
    bool narrowed = false;
    arf_t gain;
    arf_init(gain);
    for (int k = 0; k < lp->count; k++) {
        const variable *v = &lp->variables[k];
        arb_ptr low = face + 2L * k, high = low + 1;
        if (v->position >= 0)
            arf_set_si(gain, -simplex_urge(lp, v));
        else
            simplex_gain(lp, gain, k);
        arb_srcptr bound = arf_sgn(gain) > 0 ? high : low;
        if (simplex_is_noise(lp, gain) || arb_equal(low, high) || !arb_is_finite(bound))
            continue;
        arb_set(bound == low ? high : low, bound);
        narrowed = true;
    }
    arf_clear(gain);
    return narrowed;
}

static bool make_room(tail_pool *p, arb_ptr face)
{
    simplex *lp = &p->lp;
    arf_zero(lp->bonus);
    arf_zero(lp->least_gain);
    do {
        copy_bounds(lp, face, true);
        simplex_release_fixed(lp);
        draw_in_bounds(p);
        if (!simplex_solve(lp, FOR_FEASIBILITY))
            return false;
    } while (!lp->is_feasible && narrow_to_face(p, face));
    return lp->is_feasible;
}

static int rank_of(const tail_pool *p, int index)
{
    site_kind kind = p->nodes[index].site.kind;
    bool has_mass = !arb_is_zero(pool_variable(p, index)->column + p->subject->reduction.mass_row);
    return (int)kind + (kind == SITE_ESCAPING && has_mass);
}

/* Whether the least weight that an atom gets would cost far more than the whole objective. */
static bool is_ruinous(const tail_pool *p, int index)
{
    arf_srcptr cost = pool_variable(p, index)->cost;
    return arf_sgn(cost) < 0 && arf_cmpabs_2exp_si(cost, 2 * mixture_room_bits(p)) > 0;
}

static bool add_part(tail_pool *p, const optimum *o, const vertex *part, const arb_t share,
                     int shut, arb_ptr weights)
{
    if (arb_is_zero(share))
        return true;
    slong size = 2L * p->lp.count;
    arb_ptr bounds = _arb_vec_init(size), face = _arb_vec_init(size);
    copy_bounds(&p->lp, bounds, false);
    copy_bounds(&p->lp, face, false);
    for (int i = 0; i < p->count; i++)
        if (rank_of(p, i) >= shut || (o->status == TG_OPTIMAL && is_ruinous(p, i)))
            arb_zero(face + 2L * (p->rows + i) + 1);
    vertex_restore(part, p);
    vertex roomy = {0};
    bool found = make_room(p, face);
    vertex_save(&roomy, p);
    vertex_add_weights(weights, &roomy, p, share);
    vertex_clear(&roomy);
    copy_bounds(&p->lp, bounds, true);
    _arb_vec_clear(bounds, size);
    _arb_vec_clear(face, size);
    return found;
}

bool mixture_find(tail_pool *p, const optimum *o, int *rank, measure *m, const expr **cut,
                  failure *f)
{
    reduction *r = &p->subject->reduction;
    arb_ptr weights = _arb_vec_init(p->count + 1), spare = weights + p->count;
    int shut = *rank;
    *rank = 0;
    *m = (measure){0};
    if (o->below)
        pool_set_cut(p, o->below);
    arb_sub_ui(spare, o->share, 1, ARF_PREC_EXACT);
    arb_neg(spare, spare);
    bool found = (o->status == TG_OPTIMAL || o->status == TG_UNBOUNDED) &&
                 add_part(p, o, &o->parts[0], o->share, shut, weights) &&
                 add_part(p, o, &o->parts[1], spare, shut, weights);
    for (int i = 0; found && i < p->count; i++) {
        site at = p->nodes[i].site;
        arb_mul_arf(spare, weights + i, p->nodes[i].scale, p->prec);
        at.weight = decimal_rounded(&r->pool, spare, mixture_room_bits(p) * 3 / 10 + 15);
        if (arb_is_zero(spare))
            continue;
        APPEND(m->sites, m->count, at);
        *rank = FLINT_MAX(*rank, rank_of(p, i));
    }
    *cut = found && r->level ? risk_witness_cut(o, p, weights) : NULL;
    _arb_vec_clear(weights, p->count + 1);
    return found || fail(f, NOWHERE, "no distribution was found that meets the constraints");
}
