#include "prove/simplex.h"

#include "base/memory.h"

#include <stdlib.h>

enum { PRICED_AT_ONCE = 100 };

static slong noise_bits(const simplex *lp)
{
    return -lp->prec * 5 / 8;
}

bool simplex_is_noise(const simplex *lp, const arf_t amount)
{
    return arf_cmpabs_2exp_si(amount, noise_bits(lp)) < 0;
}

variable *simplex_add(simplex *lp)
{
    APPEND(lp->variables, lp->count,
           ((variable){.column = _arb_vec_init(lp->rows), .position = -1}));
    variable *v = &lp->variables[lp->count - 1];
    arf_init(v->cost);
    arf_init(v->low);
    arf_init(v->high);
    arf_init(v->value);
    arf_pos_inf(v->high);
    return v;
}

void simplex_init(simplex *lp, int rows, slong prec)
{
    *lp = (simplex){.rows = rows,
                    .prec = prec,
                    .basic = memory_zeroed((size_t)rows, sizeof(int)),
                    .prices = _arb_vec_init(rows),
                    .solved = _arb_vec_init(rows)};
    basis_init(&lp->basis, rows, prec);
    arf_init(lp->bonus);
    arf_init(lp->least_gain);
    for (int j = 0; j < rows; j++) {
        variable *v = simplex_add(lp);
        arb_set_si(v->column + j, -1);
        arf_neg_inf(v->low);
        v->position = lp->basic[j] = j;
    }
}

void simplex_clear(simplex *lp)
{
    for (variable *v = lp->variables; v < lp->variables + lp->count; v++) {
        _arb_vec_clear(v->column, lp->rows);
        arf_clear(v->cost);
        arf_clear(v->low);
        arf_clear(v->high);
        arf_clear(v->value);
    }
    free(lp->variables);
    free(lp->basic);
    basis_clear(&lp->basis);
    arf_clear(lp->bonus);
    arf_clear(lp->least_gain);
    _arb_vec_clear(lp->prices, lp->rows);
    _arb_vec_clear(lp->solved, lp->rows);
}

static bool is_fixed(const variable *v)
{
    return arf_equal(v->low, v->high);
}

static void compute_values(simplex *lp)
{
    arb_ptr rest = _arb_vec_init(lp->rows);
    for (variable *v = lp->variables; v < lp->variables + lp->count; v++) {
        if (v->position >= 0)
            continue;
        v->is_high = arf_is_finite(v->high) && (v->is_high || !arf_is_finite(v->low));
        arf_set(v->value, v->is_high ? v->high : v->low);
        if (!arf_is_finite(v->value))
            arf_zero(v->value);
        for (int j = 0; j < lp->rows && !arf_is_zero(v->value); j++)
            add_product(arb_midref(rest + j), v->value, arb_midref(v->column + j), lp->prec);
    }
    basis_solve(&lp->basis, lp->solved, rest);
    for (int i = 0; i < lp->rows; i++)
        arf_neg(lp->variables[lp->basic[i]].value, arb_midref(lp->solved + i));
    _arb_vec_clear(rest, lp->rows);
}

/* `solved` must hold the entering column. */
static void exchange(simplex *lp, int position, int entering)
{
    basis_replace(&lp->basis, position, lp->solved);
    lp->variables[lp->basic[position]].position = -1;
    lp->variables[entering].position = position;
    lp->basic[position] = entering;
    lp->pivots++;
}

void simplex_rebuild(simplex *lp, const bool *is_wanted)
{
    basis_reset(&lp->basis);
    for (int k = 0; k < lp->count; k++)
        lp->variables[k].position = k < lp->rows ? lp->basic[k] = k : -1;
    for (int k = lp->rows; k < lp->count; k++) {
        if (!is_wanted[k])
            continue;
        basis_solve(&lp->basis, lp->solved, lp->variables[k].column);
        int best = -1;
        for (int i = 0; i < lp->rows; i++)
            if (lp->basic[i] == i && !is_wanted[i] &&
                !simplex_is_noise(lp, arb_midref(lp->solved + i)) &&
                (best < 0 ||
                 arf_cmpabs(arb_midref(lp->solved + i), arb_midref(lp->solved + best)) > 0))
                best = i;
        if (best >= 0)
            exchange(lp, best, k);
    }
    lp->pivots = 0;
    compute_values(lp);
}

/* Sheds the rounding that pivots have piled up. */
static void refresh(simplex *lp)
{
    bool *is_basic = memory_zeroed((size_t)lp->count, sizeof(bool));
    for (int i = 0; i < lp->rows; i++)
        is_basic[lp->basic[i]] = true;
    simplex_rebuild(lp, is_basic);
    free(is_basic);
}

void simplex_release_fixed(simplex *lp)
{
    arf_t pivot, largest;
    arf_init(pivot);
    arf_init(largest);
    for (int i = 0; i < lp->rows; i++) {
        int best = -1;
        arf_zero(largest);
        for (int k = 0; k < lp->count && is_fixed(&lp->variables[lp->basic[i]]); k++) {
            const variable *v = &lp->variables[k];
            if (v->position >= 0 || is_fixed(v))
                continue;
            basis_solve_row(&lp->basis, pivot, i, v->column);
            if (arf_cmpabs(pivot, largest) > 0) {
                arf_swap(pivot, largest);
                best = k;
            }
        }
        if (!simplex_is_noise(lp, largest)) {
            basis_solve(&lp->basis, lp->solved, lp->variables[best].column);
            exchange(lp, i, best);
        }
    }
    arf_clear(pivot);
    arf_clear(largest);
}

int simplex_urge(const simplex *lp, const variable *v)
{
    int direction = arf_cmp(v->value, v->low) < 0 ? 1 : -(arf_cmp(v->value, v->high) > 0);
    if (direction == 0)
        return 0;
    arf_t miss;
    arf_init(miss);
    arf_sub(miss, v->value, direction > 0 ? v->low : v->high, MAG_BITS, ARF_RND_DOWN);
    direction *= !simplex_is_noise(lp, miss);
    arf_clear(miss);
    return direction;
}

static void cost_of(const simplex *lp, arf_t cost, const variable *v)
{
    if (lp->is_feasible)
        arf_set(cost, v->cost);
    else
        arf_set_si(cost, v->position >= 0 ? simplex_urge(lp, v) : 0);
    arf_t favour;
    arf_init(favour);
    arf_set_d(favour, v->favour[lp->is_feasible]);
    arf_addmul(cost, lp->bonus, favour, lp->prec, ARF_RND_DOWN);
    arf_clear(favour);
}

void simplex_price(simplex *lp)
{
    arf_t cost;
    arf_init(cost);
    lp->is_feasible = true;
    for (int i = 0; i < lp->rows && lp->is_feasible; i++)
        lp->is_feasible = simplex_urge(lp, &lp->variables[lp->basic[i]]) == 0;
    _arb_vec_zero(lp->prices, lp->rows);
    for (int i = 0; i < lp->rows; i++) {
        cost_of(lp, cost, &lp->variables[lp->basic[i]]);
        if (!arf_is_zero(cost))
            basis_add_row(&lp->basis, lp->prices, i, cost);
    }
    arf_clear(cost);
}

void simplex_gain(simplex *lp, arf_t gain, int index)
{
    const variable *v = &lp->variables[index];
    if (index < lp->rows) {
        arf_set(gain, arb_midref(lp->prices + index));
        return;
    }
    arb_t sum;
    arb_init(sum);
    cost_of(lp, arb_midref(sum), v);
    arb_approx_dot(sum, sum, 1, lp->prices, 1, v->column, 1, lp->rows, lp->prec);
    arf_swap(gain, arb_midref(sum));
    arb_clear(sum);
    lp->basis.work += lp->rows / 4.0;
}

void simplex_least_gain(const simplex *lp, arf_t least)
{
    arf_zero(least);
    for (int j = 0; j < lp->rows; j++)
        if (arf_cmpabs(arb_midref(lp->prices + j), least) > 0)
            arf_abs(least, arb_midref(lp->prices + j));
    arf_mul_2exp_si(least, least, noise_bits(lp));
    arf_max(least, least, lp->least_gain);
}

/* The best among the next few that gain anything, or -1. Out of a stall it takes the first. */
static int choose_entering(simplex *lp, bool is_stalled, int *direction)
{
    arf_t gain, best_gain;
    arf_init(gain);
    arf_init(best_gain);
    simplex_least_gain(lp, best_gain);
    int best = -1;
    for (int seen = 0, priced = 0;
         seen < lp->count && (best < 0 || (!is_stalled && priced < PRICED_AT_ONCE)); seen++) {
        int k = lp->cursor = (lp->cursor + 1) % lp->count;
        const variable *v = &lp->variables[k];
        if (v->position >= 0 || v->is_resting || is_fixed(v))
            continue;
        priced += k >= lp->rows;
        simplex_gain(lp, gain, k);
        if (arf_sgn(gain) == (v->is_high ? -1 : 1) && arf_cmpabs(gain, best_gain) > 0) {
            *direction = arf_sgn(gain);
            arf_swap(gain, best_gain);
            best = k;
        }
    }
    arf_clear(gain);
    arf_clear(best_gain);
    return best;
}

/* Shortens `step` to where a basic variable first meets a bound. Returns its position, or -1. */
static int choose_leaving(const simplex *lp, int direction, arf_t step, bool *at_high)
{
    arf_t ratio;
    arf_init(ratio);
    int best = -1;
    for (int i = 0; i < lp->rows; i++) {
        const variable *v = &lp->variables[lp->basic[i]];
        arf_srcptr fall = arb_midref(lp->solved + i);
        if (simplex_is_noise(lp, fall))
            continue;
        int motion = -direction * arf_sgn(fall), need = simplex_urge(lp, v);
        bool is_high = need != 0 ? need < 0 : motion > 0;
        if (need == -motion || !arf_is_finite(is_high ? v->high : v->low))
            continue;
        arf_sub(ratio, is_high ? v->high : v->low, v->value, lp->prec, ARF_RND_DOWN);
        if (simplex_is_noise(lp, ratio))
            arf_zero(ratio);
        arf_div(ratio, ratio, fall, lp->prec, ARF_RND_DOWN);
        arf_abs(ratio, ratio);
        int order = arf_cmp(ratio, step);
        if (order < 0 ||
            (order == 0 && best >= 0 && arf_cmpabs(fall, arb_midref(lp->solved + best)) > 0)) {
            arf_swap(step, ratio);
            *at_high = is_high;
            best = i;
        }
    }
    arf_clear(ratio);
    return best;
}

/* Returns the sign of the step's length, or -1 if it has no end. */
static int advance(simplex *lp, int entering, int direction)
{
    variable *v = &lp->variables[entering];
    bool at_high = direction > 0;
    arf_t step;
    arf_init(step);
    arf_sub(step, v->high, v->low, lp->prec, ARF_RND_DOWN);
    basis_solve(&lp->basis, lp->solved, v->column);
    int position = choose_leaving(lp, direction, step, &at_high);
    int moved = arf_is_finite(step) ? arf_sgn(step) : -1;
    if (moved >= 0) {
        variable *leaving = position < 0 ? v : &lp->variables[lp->basic[position]];
        arf_mul_si(step, step, -direction, lp->prec, ARF_RND_DOWN);
        arf_sub(v->value, v->value, step, lp->prec, ARF_RND_DOWN);
        for (int i = 0; i < lp->rows; i++)
            add_product(lp->variables[lp->basic[i]].value, step, arb_midref(lp->solved + i),
                        lp->prec);
        leaving->is_high = at_high;
        arf_set(leaving->value, at_high ? leaving->high : leaving->low);
        if (position >= 0)
            exchange(lp, position, entering);
    }
    arf_clear(step);
    return moved;
}

bool simplex_solve(simplex *lp, simplex_aim aim)
{
    compute_values(lp);
    for (int stalls = 0, steps = 0;; steps++) {
        if (lp->pivots > 4 * lp->rows + 40)
            refresh(lp);
        simplex_price(lp);
        if (lp->is_feasible && aim == FOR_FEASIBILITY)
            return true;
        int direction = 0, entering = choose_entering(lp, stalls > lp->rows, &direction);
        if (entering < 0)
            return true;
        if (lp->basis.work > lp->budget || steps > 1000 + 100 * lp->rows)
            return false;
        int moved = advance(lp, entering, direction);
        if (moved < 0)
            return false;
        stalls = moved ? 0 : stalls + 1;
    }
}
