#include "reduce/closed_form.h"

#include "algebra/scalar.h"
#include "base/memory.h"

#include <stdlib.h>

enum { MAX_FORMS_OF_A_TERM = 64 };

static bool is_linear(expr_pool *pool, const expr *e)
{
    polynomial p;
    return expr_polynomial(pool, e, NULL, &p) && p.degree == 1;
}

const expr *linear_slope(expr_pool *pool, const expr *e)
{
    polynomial p;
    return expr_polynomial(pool, e, NULL, &p) && p.degree == 1 ? p.coefficients[1]
                                                               : expr_integer(pool, 0);
}

const expr *linear_zero(expr_pool *pool, const expr *e)
{
    const expr *offset = expr_substitute(pool, e, expr_integer(pool, 0), NULL);
    return expr_simplify(pool, expr_neg(pool, expr_div(pool, offset, linear_slope(pool, e))));
}

const expr *form_function(expr_pool *pool, const form *f)
{
    const expr *shape =
        f->kind == FORM_POWER
            ? expr_mul(pool, expr_pow(pool, f->base, f->exponent),
                       expr_pow_si(pool, expr_call(pool, EXPR_LOG, f->base), f->logs))
            : expr_mul(pool, expr_call(pool, EXPR_EXP, f->growth),
                       expr_call(pool, f->kind == FORM_EXP_SIN ? EXPR_SIN : EXPR_COS, f->phase));
    return expr_mul(pool, f->factor, shape);
}

static bool same_shape(const form *a, const form *b)
{
    if (a->kind != b->kind)
        return false;
    if (a->kind == FORM_POWER)
        return a->logs == b->logs && expr_same(a->base, b->base) &&
               expr_same(a->exponent, b->exponent);
    return expr_same(a->growth, b->growth) && expr_same(a->phase, b->phase);
}

static void add_form(expr_pool *pool, form_list *forms, form f)
{
    f.growth = expr_simplify(pool, f.growth);
    f.phase = expr_simplify(pool, f.phase);
    if (f.kind == FORM_EXP_SIN && expr_is(f.phase, 0))
        return;
    if (f.kind == FORM_EXP_COS && expr_is(f.phase, 0) && expr_is(f.growth, 0))
        f.kind = FORM_POLYNOMIAL;
    for (int i = 0; i < forms->count; i++)
        if (same_shape(&forms->items[i], &f)) {
            forms->items[i].factor = expr_add(pool, forms->items[i].factor, f.factor);
            return;
        }
    APPEND(forms->items, forms->count, f);
}

/* One half of f times cos, sin, cosh or sinh of `argument`, by the product-to-sum rules. */
static form half_product(expr_pool *pool, form f, const expr *function, int half)
{
    const expr *shift = expr_mul(pool, expr_integer(pool, half), function->left);
    bool was_sine = f.kind == FORM_EXP_SIN;
    int sign = function->kind == EXPR_SINH  ? half
               : function->kind == EXPR_SIN ? (was_sine ? -half : half)
                                            : 1;
    if (function->kind == EXPR_SINH || function->kind == EXPR_COSH)
        f.growth = expr_add(pool, f.growth, shift);
    else
        f.phase = expr_add(pool, f.phase, shift);
    f.kind = was_sine != (function->kind == EXPR_SIN) ? FORM_EXP_SIN : FORM_EXP_COS;
    f.factor = expr_mul(pool, expr_fraction(pool, sign, 2), f.factor);
    return f;
}

static void multiply_by_wave(expr_pool *pool, form_list *forms, const expr *function)
{
    form_list product = {0};
    bool is_circular = function->kind == EXPR_SIN || function->kind == EXPR_COS;
    for (int i = 0; i < forms->count; i++) {
        form f = forms->items[i];
        if (is_circular && f.kind != FORM_EXP_SIN && expr_is(f.phase, 0)) {
            f.kind = function->kind == EXPR_SIN ? FORM_EXP_SIN : FORM_EXP_COS;
            f.phase = function->left;
            add_form(pool, &product, f);
            continue;
        }
        add_form(pool, &product, half_product(pool, f, function, 1));
        add_form(pool, &product, half_product(pool, f, function, -1));
    }
    free(forms->items);
    *forms = product;
}

/* Joins base^exponent to the power that f holds. Their bases must vanish at the same point. */
static bool multiply_by_power(expr_pool *pool, form *f, const expr *base, const expr *exponent)
{
    if (!f->base) {
        f->base = base;
    } else if (!expr_same(f->base, base)) {
        const expr *ratio = expr_simplify(
            pool, expr_div(pool, linear_slope(pool, base), linear_slope(pool, f->base)));
        /* Under a logarithm and a fractional power, bases of opposite signs are never defined. */
        signum sign = scalar_sign(pool, ratio);
        bool splits = sign_is_positive(sign) || expr_is_integer(exponent) ||
                      (!sign_is_known(sign) && f->logs > 0 && !exponent->has_param);
        if (!splits || !scalar_equal(pool, linear_zero(pool, base), linear_zero(pool, f->base)))
            return false;
        f->factor = expr_mul(pool, f->factor, expr_pow(pool, ratio, exponent));
    }
    f->exponent = expr_simplify(pool, expr_add(pool, f->exponent, exponent));
    return true;
}

/* How many times a factor repeats the function under it. */
static slong repeats(const expr **factor)
{
    const expr *e = *factor;
    if (e->kind != EXPR_POW || !expr_is_integer(e->right) || fmpq_sgn(e->right->number) < 0)
        return 1;
    *factor = e->left;
    return *fmpq_numref(e->right->number);
}

/* Reads all but the waves into f. Logarithms go first, since they fix the base. */
static bool read_factors(expr_pool *pool, const expr_list *factors, form *f, expr_list *waves)
{
    for (int pass = 0; pass < 2; pass++)
        for (int i = 0; i < factors->count; i++) {
            const expr *e = factors->items[i];
            slong count = e->has_x ? repeats(&e) : 1;
            if ((e->has_x && e->kind == EXPR_LOG) != (pass == 0))
                continue;
            if (!e->has_x || e->kind == EXPR_X) {
                f->factor = expr_mul(pool, f->factor, factors->items[i]);
            } else if (!is_linear(pool, e->left) || e->kind == EXPR_ATAN || e->kind >= EXPR_TANH) {
                return false;
            } else if (e->kind == EXPR_LOG) {
                if (f->base || count > LIMIT_LOG_POWER)
                    return false;
                f->base = e->left;
                f->logs = (int)count;
            } else if (e->kind == EXPR_POW) {
                if (!multiply_by_power(pool, f, e->left, e->right))
                    return false;
            } else if (e->kind == EXPR_EXP) {
                f->growth = expr_add(pool, f->growth, e->left);
            } else {
                while (count-- > 0)
                    APPEND(waves->items, waves->count, e);
            }
        }
    return !f->base || (waves->count == 0 && expr_is(f->growth, 0));
}

static bool add_term(expr_pool *pool, const expr *term, form_list *forms)
{
    const expr *zero = expr_integer(pool, 0);
    form f = {FORM_EXP_COS, expr_integer(pool, 1), zero, zero, NULL, zero, 0};
    expr_list factors = expr_operands(term, EXPR_MUL), waves = {0};
    form_list own = {0};
    bool closed = read_factors(pool, &factors, &f, &waves);
    f.kind = f.base ? FORM_POWER : FORM_EXP_COS;
    add_form(pool, &own, f);
    for (int i = 0; closed && i < waves.count; i++) {
        multiply_by_wave(pool, &own, waves.items[i]);
        closed = own.count <= MAX_FORMS_OF_A_TERM;
    }
    for (int i = 0; closed && i < own.count; i++)
        add_form(pool, forms, own.items[i]);
    free(factors.items);
    free(waves.items);
    free(own.items);
    return closed;
}

const expr *closed_forms(expr_pool *pool, const expr *e, form_list *forms)
{
    polynomial p;
    const expr *zero = expr_integer(pool, 0);
    if (expr_polynomial(pool, e, NULL, &p)) {
        add_form(pool, forms, (form){FORM_POLYNOMIAL, e, zero, zero, NULL, zero, 0});
        return zero;
    }
    expr_list terms = expr_operands(expr_simplify(pool, e), EXPR_ADD);
    int left = 0;
    for (int i = 0; i < terms.count; i++)
        if (!add_term(pool, terms.items[i], forms))
            terms.items[left++] = terms.items[i];
    const expr *rest = expr_sum(pool, terms.items, left);
    free(terms.items);
    return rest;
}
