#include "check/implied.h"

#include "algebra/scalar.h"
#include "algebra/simplify.h"
#include "base/memory.h"

#include <stdlib.h>

/* A row's coefficients on all open pieces, laid end to end, and the value that the equalities
 * subtracted from it so far would give it. */
typedef struct {
    fmpq_poly_t coefficients;
    const expr *value;
} vector;

static bool read_row(subject *s, int j, fmpq_poly_t out)
{
    reduction *r = &s->reduction;
    slong slot = LIMIT_DEGREE + 1 + LIMIT_ORDER;
    for (int i = 0; i < s->partition.count; i++) {
        const piece *p = &s->partition.pieces[i];
        polynomial g;
        if (p->closed)
            continue;
        if (r->rows[j].point && scalar_demand_order(&r->pool, r->rows[j].point, p->low) == 0)
            fmpq_poly_set_coeff_si(out, i * slot + LIMIT_DEGREE + 1 + r->rows[j].derivative, 1);
        if (!expr_polynomial(&r->pool, p->values[j], NULL, &g))
            return false;
        for (int k = 0; k <= g.degree; k++) {
            if (g.coefficients[k]->kind != EXPR_NUMBER)
                return false;
            fmpq_poly_set_coeff_fmpq(out, i * slot + k, g.coefficients[k]->number);
        }
    }
    return true;
}

/* Gaussian elimination against a basis in which each vector has a last entry that the later ones
 * lack. */
static void eliminate(expr_pool *pool, vector *v, const vector *basis, int count)
{
    fmpq_t share, pivot;
    fmpq_poly_t multiple;
    fmpq_init(share);
    fmpq_init(pivot);
    fmpq_poly_init(multiple);
    for (int b = 0; b < count; b++) {
        slong last = fmpq_poly_degree(basis[b].coefficients);
        fmpq_poly_get_coeff_fmpq(share, v->coefficients, last);
        fmpq_poly_get_coeff_fmpq(pivot, basis[b].coefficients, last);
        fmpq_div(share, share, pivot);
        fmpq_poly_scalar_mul_fmpq(multiple, basis[b].coefficients, share);
        fmpq_poly_sub(v->coefficients, v->coefficients, multiple);
        v->value =
            expr_add(pool, v->value, expr_mul(pool, expr_rational(pool, share), basis[b].value));
    }
    fmpq_clear(share);
    fmpq_clear(pivot);
    fmpq_poly_clear(multiple);
}

static bool meets_bounds(expr_pool *pool, const row *w, const expr *value)
{
    return (!w->low || scalar_at_most(pool, w->low, value)) &&
           (!w->high || scalar_at_most(pool, value, w->high));
}

void find_implied_rows(subject *s, const bool *is_equality, bool *implied)
{
    reduction *r = &s->reduction;
    vector *basis = memory_zeroed((size_t)r->row_count + 1, sizeof *basis);
    int count = 0;
    for (int pass = 0; pass < 2; pass++)
        for (int j = 0; j < r->row_count; j++) {
            if (is_equality[j] != (pass == 0) || r->rows[j].infinite)
                continue;
            vector *v = &basis[count];
            fmpq_poly_init(v->coefficients);
            v->value = expr_integer(&r->pool, 0);
            bool is_rational = s->partition.forbids[j] || read_row(s, j, v->coefficients);
            if (is_rational)
                eliminate(&r->pool, v, basis, count);
            bool vanishes = is_rational && fmpq_poly_is_zero(v->coefficients);
            implied[j] = vanishes && meets_bounds(&r->pool, &r->rows[j], v->value);
            if (is_rational && !vanishes && pass == 0) {
                v->value = expr_sub(&r->pool, r->rows[j].low, v->value);
                count++;
            } else {
                fmpq_poly_clear(v->coefficients);
            }
        }
    for (int b = 0; b < count; b++)
        fmpq_poly_clear(basis[b].coefficients);
    free(basis);
}
