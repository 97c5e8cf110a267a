#include "reduce/signs.h"

#include "algebra/scalar.h"
#include "reduce/charted.h"
#include "reduce/exclusions.h"

#include <stdlib.h>

/* Narrows the cell to the params for which a scalar has this sign. False if there are none. */
static bool assume_sign(splitter *s, cell *c, const expr *scalar, int sign)
{
    expr_pool *pool = s->pool;
    if (!scalar->has_param)
        return scalar_demand_sign(pool, scalar) == sign;
    signum known = scalar_sign(pool, scalar);
    if (sign_is(known, sign) || sign_is_not(known, sign))
        return sign_is(known, sign);
    const expr *condition =
        sign ? expr_call(pool, EXPR_POSITIVE, expr_mul(pool, expr_integer(pool, sign), scalar))
             : expr_call(pool, EXPR_NONNEGATIVE, expr_neg(pool, expr_call(pool, EXPR_ABS, scalar)));
    c->enabled = expr_mul(pool, c->enabled, condition);
    return true;
}

static void split_quadratic(splitter *s, const polynomial *p, int lead, bool strict, cell within,
                            cell_list *out)
{
    const expr *discriminant = quadratic_discriminant(s->pool, p);
    for (int sign = -1; sign <= 1; sign++) {
        cell c = within;
        if (!assume_sign(s, &c, discriminant, sign))
            continue;
        const expr *roots[2] = {NULL, NULL};
        int signs[] = {lead, sign > 0 ? -lead : lead, lead};
        for (int i = 0; i <= sign; i++)
            roots[i] = quadratic_root(s->pool, p, sign * lead * (2 * i - 1));
        split_by_chart(s, &(sign_chart){{roots, sign + 1}, signs}, strict, c, out);
    }
}

/* Up to degree 2 the roots have formulas, with a case for each sign of the leading coefficient. */
static void split_low_degree(splitter *s, polynomial p, bool strict, cell within, cell_list *out)
{
    expr_pool *pool = s->pool;
    for (int lead = -1; lead <= 1; lead++) {
        cell c = within;
        if (!assume_sign(s, &c, p.coefficients[p.degree], lead))
            continue;
        if (p.degree == 0) {
            cell_append(s, out, c, expr_integer(pool, holds(lead, strict)));
        } else if (lead == 0) {
            polynomial lower = p;
            lower.degree--;
            split_low_degree(s, lower, strict, c, out);
        } else if (p.degree == 2) {
            split_quadratic(s, &p, lead, strict, c, out);
        } else {
            const expr *root = expr_simplify(
                pool, expr_neg(pool, expr_div(pool, p.coefficients[0], p.coefficients[1])));
            int signs[] = {-lead, lead};
            split_by_chart(s, &(sign_chart){{&root, 1}, signs}, strict, c, out);
        }
    }
}

/* scale * kernel + offset, where only the kernel depends on x. */
typedef struct {
    const expr *scale, *kernel, *offset;
} affine;

static bool read_affine(expr_pool *pool, const expr *e, affine *a)
{
    expr_list terms = expr_operands(e, EXPR_ADD);
    *a = (affine){expr_integer(pool, 0), NULL, expr_integer(pool, 0)};
    bool fits = true;
    for (int i = 0; i < terms.count && fits; i++) {
        expr_list factors = expr_operands(terms.items[i], EXPR_MUL);
        const expr *scalar = expr_integer(pool, 1);
        int kernels = 0;
        for (int j = 0; j < factors.count; j++) {
            const expr *f = factors.items[j];
            if (!f->has_x) {
                scalar = expr_mul(pool, scalar, f);
                continue;
            }
            fits &= ++kernels == 1 && (!a->kernel || expr_same(a->kernel, f));
            a->kernel = f;
        }
        const expr **sum = kernels ? &a->scale : &a->offset;
        *sum = expr_add(pool, *sum, scalar);
        free(factors.items);
    }
    free(terms.items);
    return fits && a->kernel;
}

/* 1 or -1 for a kernel that rises or falls with its argument and has an inverse, else 0. */
static int kernel_direction(expr_pool *pool, const expr *kernel)
{
    if (kernel->kind == EXPR_EXP || kernel->kind == EXPR_LOG)
        return 1;
    if (kernel->kind != EXPR_POW || expr_is_integer(kernel->right))
        return 0;
    signum sign = scalar_sign(pool, kernel->right);
    return sign_is_positive(sign) - sign_is_negative(sign);
}

static bool has_singular_part(const expr *e)
{
    if (!e || !e->has_x)
        return false;
    return e->kind == EXPR_LOG || (e->kind == EXPR_POW && !expr_is_count(e->right, LIMIT_DEGREE)) ||
           has_singular_part(e->left) || has_singular_part(e->right);
}

/* Compares the kernel with a level by comparing its argument with the inverse of that level. */
static void split_inverted(splitter *s, const affine *a, int lead, bool strict, cell within,
                           cell_list *out)
{
    expr_pool *pool = s->pool;
    const expr *level = expr_simplify(pool, expr_neg(pool, expr_div(pool, a->offset, a->scale)));
    expr_kind kind = a->kernel->kind;
    int direction = kernel_direction(pool, a->kernel);
    for (int sign = kind == EXPR_LOG ? 1 : -1; sign <= 1; sign++) {
        cell c = within;
        if (kind != EXPR_LOG && !assume_sign(s, &c, level, sign))
            continue;
        if (sign < 0 || (sign == 0 && (kind == EXPR_EXP || direction < 0))) {
            /* A positive kernel may still tend to 0 where its argument has a pole. */
            bool may_vanish = sign == 0 && s->keeps_points && has_singular_part(a->kernel->left);
            if (may_vanish && !a->kernel->has_param && !level->has_param) {
                split_numerically(s, expr_mul(pool, expr_integer(pool, lead), a->kernel), strict, c,
                                  out);
                continue;
            }
            if (may_vanish)
                exclude_unknown(s, c, a->kernel);
            cell_append(s, out, c, expr_integer(pool, lead > 0));
            continue;
        }
        const expr *inverse = sign == 0 ? expr_integer(pool, 0)
                              : kind == EXPR_POW
                                  ? expr_pow(pool, level, expr_pow_si(pool, a->kernel->right, -1))
                                  : expr_call(pool, kind == EXPR_EXP ? EXPR_LOG : EXPR_EXP, level);
        signs_split(s,
                    expr_mul(pool, expr_integer(pool, (long)lead * direction),
                             expr_sub(pool, a->kernel->left, inverse)),
                    strict, c, out);
    }
}

static void split_affine(splitter *s, const affine *a, bool strict, cell within, cell_list *out)
{
    for (int lead = -1; lead <= 1; lead++) {
        cell c = within;
        if (!assume_sign(s, &c, a->scale, lead))
            continue;
        if (lead == 0)
            signs_split(s, a->offset, strict, c, out);
        else
            split_inverted(s, a, lead, strict, c, out);
    }
}

void signs_split(splitter *s, const expr *e, bool strict, cell within, cell_list *out)
{
    expr_pool *pool = s->pool;
    polynomial p;
    affine a;
    sign_chart chart = {0};
    if (pool->failure.failed)
        return;
    bool is_polynomial = expr_polynomial(pool, e, NULL, &p);
    if (is_polynomial && p.degree > 1 && roots_of_polynomial(pool, &p, &chart))
        split_by_chart(s, &chart, strict, within, out);
    else if (is_polynomial && p.degree <= 2)
        split_low_degree(s, p, strict, within, out);
    else if (!(s->checks_domain && cell_is_point(pool, &within)) &&
             read_affine(pool, expr_simplify(pool, e), &a) && kernel_direction(pool, a.kernel) != 0)
        split_affine(s, &a, strict, within, out);
    else
        split_numerically(s, e, strict, within, out);
    sign_chart_clear(&chart);
}

void signs_split_sides(splitter *s, const expr *e, cell within, cell_list *out)
{
    if (!s->keeps_points || e->has_param || !cell_is_fixed(&within)) {
        signs_split(s, e, false, within, out);
        return;
    }
    if (cell_is_point(s->pool, &within)) {
        bool here = sign_at_point(s->pool, e, &within, true) >= 0;
        cell_append(s, out, within, expr_integer(s->pool, here));
        return;
    }
    int first = out->count;
    s->keeps_points = false;
    signs_split(s, e, false, within, out);
    s->keeps_points = true;
    for (int i = first; i < out->count; i++) {
        cell *c = &out->items[i];
        if (i == first)
            c->low = within.low;
        else
            c->low.items[0].closed = !c[-1].high.items[0].closed;
        if (i + 1 == out->count)
            c->high = within.high;
    }
}
