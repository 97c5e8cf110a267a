#include "algebra/roots.h"

#include "algebra/isolate.h"
#include "algebra/scalar.h"
#include "base/memory.h"

#include <stdlib.h>

void sign_chart_clear(sign_chart *chart)
{
    free(chart->roots.items);
    free(chart->signs);
    *chart = (sign_chart){0};
}

const expr *quadratic_discriminant(expr_pool *pool, const polynomial *p)
{
    const expr *const *c = p->coefficients;
    return expr_simplify(
        pool, expr_sub(pool, expr_pow_si(pool, c[1], 2),
                       expr_mul(pool, expr_integer(pool, 4), expr_mul(pool, c[2], c[0]))));
}

const expr *quadratic_root(expr_pool *pool, const polynomial *p, int sign)
{
    const expr *spread = expr_sqrt(pool, quadratic_discriminant(pool, p));
    const expr *top =
        expr_sub(pool, expr_mul(pool, expr_integer(pool, sign), spread), p->coefficients[1]);
    return expr_simplify(
        pool, expr_div(pool, top, expr_mul(pool, expr_integer(pool, 2), p->coefficients[2])));
}

static void add_real_roots(expr_pool *pool, const fmpz_poly_t factor, expr_list *roots)
{
    polynomial p = {.degree = (int)fmpz_poly_degree(factor)};
    fmpq_t c;
    fmpq_init(c);
    for (int k = 0; k <= p.degree; k++) {
        fmpz_set(fmpq_numref(c), factor->coeffs + k);
        p.coefficients[k] = expr_rational(pool, c);
    }
    fmpq_clear(c);
    if (p.degree == 1)
        APPEND(roots->items, roots->count,
               expr_neg(pool, expr_div(pool, p.coefficients[0], p.coefficients[1])));
    else if (p.degree > 2)
        isolate_real_roots(pool, factor, roots);
    else if (p.degree == 2 && scalar_demand_sign(pool, quadratic_discriminant(pool, &p)) > 0)
        for (int sign = -1; sign <= 1; sign += 2)
            APPEND(roots->items, roots->count, quadratic_root(pool, &p, sign));
}

/* Sorts the roots, and turns their multiplicities, held in chart->signs, into signs. */
static void order_roots(expr_pool *pool, sign_chart *chart, int last_sign)
{
    const expr **roots = chart->roots.items;
    for (int i = 1; i < chart->roots.count; i++)
        for (int j = i; j > 0 && scalar_demand_order(pool, roots[j], roots[j - 1]) < 0; j--) {
            const expr *root = roots[j];
            int multiplicity = chart->signs[j];
            roots[j] = roots[j - 1];
            chart->signs[j] = chart->signs[j - 1];
            roots[j - 1] = root;
            chart->signs[j - 1] = multiplicity;
        }
    chart->signs[chart->roots.count] = last_sign;
    for (int i = chart->roots.count - 1; i >= 0; i--)
        chart->signs[i] = chart->signs[i] % 2 ? -chart->signs[i + 1] : chart->signs[i + 1];
}

bool roots_of_polynomial(expr_pool *pool, const polynomial *p, sign_chart *chart)
{
    for (int k = 0; k <= p->degree; k++)
        if (p->coefficients[k]->kind != EXPR_NUMBER)
            return false;
    fmpq_poly_t rational;
    fmpz_poly_t whole;
    fmpz_poly_factor_t factors;
    fmpq_poly_init(rational);
    fmpz_poly_init(whole);
    fmpz_poly_factor_init(factors);
    for (int k = 0; k <= p->degree; k++)
        fmpq_poly_set_coeff_fmpq(rational, k, p->coefficients[k]->number);
    fmpq_poly_get_numerator(whole, rational);
    if (p->degree > 2 && labs(fmpz_poly_max_bits(whole)) > LIMIT_ROOT_COEFFICIENT_BITS)
        fail(&pool->failure, pool->at,
             "the coefficients here pass the limit of %d bits for finding kinks",
             LIMIT_ROOT_COEFFICIENT_BITS);
    else if (p->degree > 0)
        fmpz_poly_factor(factors, whole);
    *chart = (sign_chart){.signs = memory_zeroed((size_t)p->degree + 1, sizeof(int))};
    for (slong i = 0; i < factors->num; i++) {
        int first = chart->roots.count;
        add_real_roots(pool, factors->p + i, &chart->roots);
        while (first < chart->roots.count)
            chart->signs[first++] = (int)factors->exp[i];
    }
    order_roots(pool, chart, fmpq_sgn(p->coefficients[p->degree]->number));
    fmpq_poly_clear(rational);
    fmpz_poly_clear(whole);
    fmpz_poly_factor_clear(factors);
    return true;
}
