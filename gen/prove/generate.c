#include "prove/generate.h"

#include "algebra/ball.h"
#include "check/decimal.h"
#include "prove/pricing.h"

enum {
    MOST_ROUNDS = 400,
    MOST_NODES = 20000,
    MOST_RAISES = 4,
    ORDINARY_BITS = 20,
    PLAIN_BITS = 70
};

void generated_value(const tail_pool *p, arb_t value)
{
    arb_zero(value);
    for (int i = 0; i < p->rows; i++) {
        const variable *v = &p->lp.variables[p->lp.basic[i]];
        if (!simplex_is_noise(&p->lp, v->value))
            add_product(arb_midref(value), v->cost, v->value, p->prec);
    }
}

/* The bound that row j's price applies to, or NULL if the price is rounding or has the wrong sign.
 */
static arf_srcptr priced_bound(const tail_pool *p, int j)
{
    const variable *v = &p->lp.variables[j];
    int sign = arf_sgn(arb_midref(p->lp.prices + j));
    int side = v->position >= 0             ? -simplex_urge(&p->lp, v)
               : arf_equal(v->low, v->high) ? sign
                                            : 2 * v->is_high - 1;
    arf_srcptr bound = sign > 0 ? v->high : v->low;
    return sign != 0 && sign == side && arf_is_finite(bound) ? bound : NULL;
}

void generated_bound(const tail_pool *p, arb_t bound)
{
    arb_zero(bound);
    for (int j = 0; j < p->rows; j++)
        if (priced_bound(p, j))
            add_product(arb_midref(bound), arb_midref(p->lp.prices + j), priced_bound(p, j),
                        p->prec);
}

void generated_multipliers(tail_pool *p, const expr **multipliers)
{
    arb_t price;
    arb_init(price);
    for (int j = 0; j < p->rows; j++) {
        arb_zero(price);
        slong bits = 0;
        if (priced_bound(p, j)) {
            arb_mul_2exp_si(price, p->lp.prices + j, -p->units[j]);
            bits = arf_abs_bound_lt_2exp_si(arb_midref(p->lp.prices + j)) -
                   arf_abs_bound_lt_2exp_si(p->lp.bonus);
        }
        multipliers[j] = decimal_rounded(&p->subject->reduction.pool, price,
                                         8 + FLINT_MAX(0, FLINT_MIN(bits, p->prec)) * 3 / 10);
    }
    arb_clear(price);
}

void plain_multipliers(tail_pool *p, const expr **multipliers)
{
    arf_t bonus, end;
    fmpq_t ends[2], simplest;
    arf_init(bonus);
    arf_init(end);
    fmpq_init(ends[0]);
    fmpq_init(ends[1]);
    fmpq_init(simplest);
    arf_swap(bonus, p->lp.bonus);
    simplex_price(&p->lp);
    for (int j = 0; j < p->rows; j++) {
        arf_srcptr price = arb_midref(p->lp.prices + j);
        fmpq_zero(simplest);
        if (priced_bound(p, j) && arf_cmpabs(price, p->lp.least_gain) > 0) {
            for (int side = 0; side < 2; side++) {
                arf_mul_2exp_si(end, price, -PLAIN_BITS);
                (side ? arf_add : arf_sub)(end, price, end, p->prec, ARF_RND_NEAR);
                arf_mul_2exp_si(end, end, -p->units[j]);
                arf_get_fmpq(ends[side], end);
            }
            fmpq_simplest_between(simplest, ends[0], ends[1]);
        }
        multipliers[j] = expr_rational(&p->subject->reduction.pool, simplest);
    }
    arf_swap(bonus, p->lp.bonus);
    simplex_price(&p->lp);
    arf_clear(bonus);
    arf_clear(end);
    fmpq_clear(ends[0]);
    fmpq_clear(ends[1]);
    fmpq_clear(simplest);
}

bool multipliers_beat_prices(const tail_pool *p, const expr *const *multipliers)
{
    arb_t excess, price;
    arb_init(excess);
    arb_init(price);
    generated_bound(p, excess);
    for (int j = 0; j < p->rows; j++) {
        const variable *v = &p->lp.variables[j];
        expr_ball(price, multipliers[j], NULL, p->prec);
        arb_mul_2exp_si(price, price, p->units[j]);
        if (!arb_is_zero(price))
            arb_submul_arf(excess, price, arb_is_positive(price) ? v->high : v->low, p->prec);
    }
    bool beats = arf_sgn(arb_midref(excess)) >= 0;
    arb_clear(excess);
    arb_clear(price);
    return beats;
}

void objective_scale(const tail_pool *p, arf_t scale)
{
    arf_zero(scale);
    for (int pass = 0; pass < 2 && arf_is_zero(scale); pass++)
        for (int i = 0; i < p->count; i++) {
            const variable *v = pool_variable(p, i);
            arf_srcptr mass = arb_midref(v->column + p->subject->reduction.mass_row);
            bool counts =
                pass > 0 || arf_sgn(v->cost) > 0 || arf_cmpabs_2exp_si(mass, -ORDINARY_BITS) > 0;
            if (counts && p->nodes[i].is_kept && arf_cmpabs(v->cost, scale) > 0)
                arf_abs(scale, v->cost);
        }
    if (arf_is_zero(scale) || arf_cmp_si(scale, 1) > 0)
        arf_one(scale);
}

static void add_size(arf_t sum, const arf_t a, const arf_t b)
{
    (arf_sgn(a) == arf_sgn(b) ? arf_addmul : arf_submul)(sum, a, b, MAG_BITS, ARF_RND_UP);
}

/* A share of the value, unless the terms that sum to it are not known so well. */
static void allowed_gap(const tail_pool *p, arf_t gap)
{
    const subject *s = p->subject;
    arb_t other;
    arb_init(other);
    arf_zero(gap);
    for (int k = 0; k < p->lp.count; k++) {
        const variable *v = &p->lp.variables[k];
        add_size(gap, v->value, k < p->rows ? arb_midref(p->lp.prices + k) : v->cost);
    }
    arf_mul_2exp_si(gap, gap, s->is_polynomial ? -p->prec / 2 : 12 - p->curves.accuracy);
    objective_scale(p, arb_midref(other));
    arb_mul_2exp_si(other, other, -p->prec / 2);
    arf_max(gap, gap, arb_midref(other));
    generated_value(p, other);
    arb_abs(other, other);
    arb_mul_2exp_si(other, other, -p->gap_bits);
    arf_max(gap, gap, arb_midref(other));
    arb_clear(other);
}

static void violation_share(const tail_pool *p, arf_t share)
{
    arf_t miss;
    arf_init(miss);
    arf_zero(share);
    for (int i = 0; i < p->rows; i++) {
        const variable *v = &p->lp.variables[p->lp.basic[i]];
        int urge = simplex_urge(&p->lp, v);
        if (urge == 0)
            continue;
        arf_sub(miss, urge > 0 ? v->low : v->high, v->value, MAG_BITS, ARF_RND_DOWN);
        arf_addmul_si(share, miss, urge, MAG_BITS, ARF_RND_DOWN);
    }
    arf_mul_2exp_si(share, share, -6);
    arf_clear(miss);
}

static void wanted_bonus(const tail_pool *p, arf_t bonus)
{
    arf_t total, favour;
    arf_init(total);
    arf_init(favour);
    arf_one(total);
    for (int i = 0; i < p->rows; i++) {
        const variable *v = &p->lp.variables[p->lp.basic[i]];
        arf_set_d(favour, v->favour[p->lp.is_feasible]);
        add_size(total, favour, v->value);
    }
    (p->lp.is_feasible ? allowed_gap : violation_share)(p, bonus);
    arf_div(bonus, bonus, total, MAG_BITS, ARF_RND_DOWN);
    arf_clear(total);
    arf_clear(favour);
}

/* Solves the program with a bonus that suits its solution. */
static bool solve_pool(tail_pool *p, simplex_aim aim)
{
    simplex *lp = &p->lp;
    arf_t wanted, ratio;
    arf_init(wanted);
    arf_init(ratio);
    bool fine = true, is_settled = false;
    for (int step = 0, raises = 0; fine && !is_settled; step++) {
        bool was_feasible = lp->is_feasible;
        arf_mul_2exp_si(lp->least_gain, lp->bonus, -4);
        if (!was_feasible)
            arf_zero(lp->least_gain);
        fine = simplex_solve(lp, was_feasible ? aim : FOR_FEASIBILITY) && step < MOST_ROUNDS;
        wanted_bonus(p, wanted);
        arf_div(ratio, wanted, lp->bonus, MAG_BITS, ARF_RND_DOWN);
        bool is_low = arf_is_zero(lp->bonus) || arf_cmp_2exp_si(ratio, 3) > 0;
        is_settled = lp->is_feasible == was_feasible &&
                     (is_low ? raises++ >= MOST_RAISES : arf_cmp_2exp_si(ratio, -2) > 0);
        is_settled |= lp->is_feasible && aim == FOR_FEASIBILITY;
        if (!is_settled)
            arf_set(lp->bonus, wanted);
    }
    arf_clear(wanted);
    arf_clear(ratio);
    return fine;
}

/* Where the feasible set has no interior, the violation only tends to 0, until rounding stops it.
 * Wider bounds give it an interior, and their prices serve for the true bounds too. */
static bool widen_if_close(tail_pool *p)
{
    if (p->lp.is_feasible || p->is_widened || arf_cmp_2exp_si(p->lp.bonus, -p->prec / 3) > 0)
        return false;
    arf_t hair;
    arf_init(hair);
    violation_share(p, hair);
    arf_mul_2exp_si(hair, hair, 16);
    for (variable *v = p->lp.variables; v < p->lp.variables + p->rows; v++) {
        arf_sub(v->low, v->low, hair, p->prec, ARF_RND_FLOOR);
        arf_add(v->high, v->high, hair, p->prec, ARF_RND_CEIL);
    }
    arf_clear(hair);
    return p->is_widened = true;
}

generation_outcome generate_columns(tail_pool *p, generation_goal goal)
{
    simplex_aim aim = goal == ANY_MIXTURE ? FOR_FEASIBILITY : FOR_OPTIMUM;
    for (int round = 0; round < MOST_ROUNDS && p->lp.basis.work <= p->lp.budget; round++) {
        if (p->count > MOST_NODES || !solve_pool(p, aim))
            break;

        if (goal == ON_THE_POOL || (goal == ANY_MIXTURE && p->lp.is_feasible) ||
            !(price_tails(p) || widen_if_close(p)))
            return p->lp.basis.work > p->lp.budget ? FOUND_NOTHING
                   : p->lp.is_feasible             ? FOUND_MIXTURE
                                                   : FOUND_INFEASIBLE;
    }
    return FOUND_NOTHING;
}
