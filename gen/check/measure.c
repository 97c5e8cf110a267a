#include "check/measure.h"

#include "algebra/ball.h"
#include "algebra/scalar.h"
#include "base/memory.h"
#include "check/implied.h"

#include <stdlib.h>

row_role *measure_roles(subject *s)
{
    reduction *r = &s->reduction;
    row_role *roles = memory_zeroed((size_t)r->row_count, sizeof *roles);
    bool *is_equality = memory_zeroed((size_t)r->row_count, sizeof(bool));
    bool *implied = memory_zeroed((size_t)r->row_count, sizeof(bool));
    for (int j = 0; j < r->row_count; j++) {
        const row *w = &r->rows[j];
        is_equality[j] = w->low && w->high && scalar_equal(&r->pool, w->low, w->high);
    }
    find_implied_rows(s, is_equality, implied);
    for (int j = 0; j < r->row_count; j++)
        if (!s->limits.fates[j].dropped && !implied[j])
            roles[j] = is_equality[j] ? ROLE_EQUALITY : ROLE_INEQUALITY;
    free(is_equality);
    free(implied);
    return roles;
}

/* Any matrix would be sound. This one, P^2 A'(A P^2 A')^-1 at the midpoints, nearly inverts A and
 * makes the least relative change to the weights P. */
static bool choose_moves(arb_mat_t moves, const arb_mat_t a, const arb_mat_t weights, slong prec)
{
    slong rows = arb_mat_nrows(a), count = arb_mat_ncols(a);
    arb_mat_t weighted, gram, solved;
    arb_mat_init(weighted, rows, count);
    arb_mat_init(gram, rows, rows);
    arb_mat_init(solved, rows, count);
    arb_mat_get_mid(solved, a);
    for (slong j = 0; j < rows; j++)
        for (slong i = 0; i < count; i++) {
            arb_ptr entry = arb_mat_entry(weighted, j, i);
            arb_sqr(entry, arb_mat_entry(weights, i, 0), prec);
            arb_mul(entry, entry, arb_mat_entry(solved, j, i), prec);
            arb_get_mid_arb(entry, entry);
        }
    arb_mat_transpose(moves, solved);
    arb_mat_approx_mul(gram, weighted, moves, 2 * prec);
    bool solvable = arb_mat_approx_solve(solved, gram, weighted, 2 * prec);
    arb_mat_get_mid(solved, solved);
    arb_mat_transpose(moves, solved);
    arb_mat_clear(weighted);
    arb_mat_clear(gram);
    arb_mat_clear(solved);
    return solvable;
}

/* Adds to the weights and the values the exact correction that meets the equalities. */
static bool correct(subject *s, const row_role *roles, const arb_mat_t columns, arb_mat_t weights,
                    arb_mat_t values)
{
    slong count = arb_mat_ncols(columns), equalities = 0, prec = s->prec;
    for (int j = 0; j < s->reduction.row_count; j++)
        equalities += roles[j] == ROLE_EQUALITY;
    if (equalities == 0)
        return true;
    arb_mat_t a, moves, effect, square, amounts, weight_change, value_change;
    arb_mat_init(a, equalities, count);
    arb_mat_init(moves, count, equalities);
    arb_mat_init(effect, arb_mat_nrows(columns), equalities);
    arb_mat_init(square, equalities, equalities);
    arb_mat_init(amounts, equalities, 1);
    arb_mat_init(weight_change, count, 1);
    arb_mat_init(value_change, arb_mat_nrows(columns), 1);
    for (int j = 0, e = 0; j < s->reduction.row_count; j++) {
        if (roles[j] != ROLE_EQUALITY)
            continue;
        for (slong i = 0; i < count; i++)
            arb_set(arb_mat_entry(a, e, i), arb_mat_entry(columns, j, i));
        arb_ptr missing = arb_mat_entry(amounts, e++, 0);
        expr_ball(missing, s->reduction.rows[j].low, NULL, prec);
        arb_sub(missing, missing, arb_mat_entry(values, j, 0), prec);
    }
    bool solved = choose_moves(moves, a, weights, prec);
    if (solved) {
        arb_mat_mul_classical(square, a, moves, prec);
        solved = arb_mat_solve(amounts, square, amounts, prec);
    }
    if (solved) {
        arb_mat_mul_classical(effect, columns, moves, prec);
        arb_mat_mul_classical(weight_change, moves, amounts, prec);
        arb_mat_mul_classical(value_change, effect, amounts, prec);
        arb_mat_add(weights, weights, weight_change, prec);
        arb_mat_add(values, values, value_change, prec);
    }
    arb_mat_clear(a);
    arb_mat_clear(moves);
    arb_mat_clear(effect);
    arb_mat_clear(square);
    arb_mat_clear(amounts);
    arb_mat_clear(weight_change);
    arb_mat_clear(value_change);
    return solved;
}

static bool has_room(subject *s, const row *w, const arb_t value)
{
    arb_t bound;
    arb_init(bound);
    bool room = true;
    for (int side = 0; side < 2; side++) {
        const expr *limit = side ? w->high : w->low;
        if (!limit)
            continue;
        expr_ball(bound, limit, NULL, s->prec);
        room &= side ? arb_lt(value, bound) : arb_gt(value, bound);
    }
    arb_clear(bound);
    return room;
}

static bool is_feasible(subject *s, const row_role *roles, const measure *m,
                        const arb_mat_t columns, arb_ptr out, failure *f)
{
    reduction *r = &s->reduction;
    arb_mat_t weights, values;
    arb_mat_init(weights, m->count, 1);
    arb_mat_init(values, r->row_count + 1, 1);
    for (int i = 0; i < m->count; i++)
        expr_ball(arb_mat_entry(weights, i, 0), m->sites[i].weight, NULL, s->prec);
    arb_mat_mul_classical(values, columns, weights, s->prec);
    bool feasible = correct(s, roles, columns, weights, values) ||
                    fail(f, NOWHERE, "the atoms cannot be weighted to meet the equalities");
    arb_zero(out + r->row_count + 1);
    for (int i = 0; feasible && i < m->count; i++) {
        feasible = arb_is_positive(arb_mat_entry(weights, i, 0)) ||
                   fail(f, NOWHERE, "the weight of atom %d is not positive", i + 1);
        if (m->sites[i].kind == SITE_ESCAPING)
            arb_addmul(out + r->row_count + 1, arb_mat_entry(weights, i, 0),
                       arb_mat_entry(columns, r->mass_row, i), s->prec);
    }
    for (int j = 0; feasible && j <= r->row_count; j++) {
        arb_set(out + j, arb_mat_entry(values, j, 0));
        feasible =
            j == r->row_count || roles[j] != ROLE_INEQUALITY || has_room(s, &r->rows[j], out + j) ||
            fail(f, NOWHERE, "the atoms do not meet '%s' with room to spare", r->rows[j].label);
    }
    arb_mat_clear(weights);
    arb_mat_clear(values);
    return feasible;
}

bool measure_check(subject *s, const measure *m, arb_ptr values, failure *f)
{
    if (s->limits.contradicted || s->limits.undecided)
        return fail(f, NOWHERE,
                    "could not show that a constraint E[g] = inf can be met at no cost");
    double rows = s->reduction.row_count, equalities = 0;
    if (!subject_spend(s, rows * rows * s->partition.count, f))
        return false;
    row_role *roles = measure_roles(s);
    for (int j = 0; j < s->reduction.row_count; j++)
        equalities += roles[j] == ROLE_EQUALITY;
    arb_mat_t columns;
    arb_mat_init(columns, s->reduction.row_count + 1, m->count);
    bool feasible = subject_spend(s, (1 + 5 * equalities) * rows * m->count, f) &&
                    columns_at(s, columns, m->sites, m->count, f) &&
                    is_feasible(s, roles, m, columns, values, f) &&
                    sites_are_crosschecked(s, m->sites, m->count, f);
    arb_mat_clear(columns);
    free(roles);
    return feasible;
}
