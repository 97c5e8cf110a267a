#include "calibrate/formula.h"

#include "base/memory.h"

#include <math.h>
#include <stdlib.h>

struct formula_step {
    expr_kind kind;
    int left, right; /* earlier steps; both the same for a function of one argument */
    double value;
    bool switched_off; /* zero by an indicator, which hides an undefined factor */
    range range;
};

static double nearest_double(const fmpq_t number)
{
    arf_t value;
    arf_init(value);
    arf_set_fmpq(value, number, 53, ARF_RND_NEAR);
    double nearest = arf_get_d(value, ARF_RND_NEAR);
    arf_clear(value);
    return nearest;
}

static int add_steps(formula *g, const expr *e)
{
    formula_step step = {.kind = e->kind, .value = NAN};
    if (e->kind == EXPR_NUMBER || e->kind == EXPR_ROOT || e->kind == EXPR_PI) {
        step.kind = EXPR_NUMBER;
        step.value = e->kind == EXPR_PI ? M_PI : nearest_double(e->number);
    } else if (e->left) {
        step.left = add_steps(g, e->left);
        step.right = e->right ? add_steps(g, e->right) : step.left;
    }
    APPEND(g->steps, g->count, step);
    return g->count - 1;
}

void formula_compile(formula *g, const expr *e)
{
    *g = (formula){0};
    add_steps(g, e);
}

void formula_clear(formula *g)
{
    free(g->steps);
    *g = (formula){0};
}

static double apply(expr_kind kind, double a, double b)
{
    if (isnan(a) || isnan(b))
        return NAN;
    switch (kind) {
    case EXPR_ADD:
        return a + b;
    case EXPR_MUL:
        return a * b;
    case EXPR_POW:
        return a == 0 && b < 0 ? NAN : pow(a, b);
    case EXPR_EXP:
        return exp(a);
    case EXPR_LOG:
        return a > 0 ? log(a) : NAN;
    case EXPR_SIN:
        return sin(a);
    case EXPR_COS:
        return cos(a);
    case EXPR_ATAN:
        return atan(a);
    case EXPR_SINH:
        return sinh(a);
    case EXPR_COSH:
        return cosh(a);
    case EXPR_TANH:
        return tanh(a);
    case EXPR_ERF:
        return erf(a);
    case EXPR_ERFC:
        return erfc(a);
    case EXPR_PHI:
        return erfc(-a * M_SQRT1_2) / 2;
    case EXPR_GAMMA:
        return a <= 0 && a == floor(a) ? NAN : tgamma(a);
    case EXPR_ABS:
        return fabs(a);
    case EXPR_MIN:
        return fmin(a, b);
    case EXPR_MAX:
        return fmax(a, b);
    case EXPR_POSITIVE:
        return a > 0;
    case EXPR_NONNEGATIVE:
        return a >= 0;
    default:
        return NAN;
    }
}

double formula_at(formula *g, double x)
{
    for (formula_step *step = g->steps; step < g->steps + g->count; step++) {
        const formula_step *left = &g->steps[step->left];
        const formula_step *right = &g->steps[step->right];
        if (step->kind == EXPR_X) {
            step->value = x;
        } else if (step->kind == EXPR_MUL) {
            step->switched_off = left->switched_off || right->switched_off;
            step->value = step->switched_off ? 0 : left->value * right->value;
        } else if (step->kind != EXPR_NUMBER) {
            step->value = apply(step->kind, left->value, right->value);
            step->switched_off =
                step->value == 0 && (step->kind == EXPR_POSITIVE || step->kind == EXPR_NONNEGATIVE);
        }
    }
    return g->steps[g->count - 1].value;
}

static double product(double a, double b)
{
    return a == 0 || b == 0 ? 0 : a * b;
}

static range range_of_product(range a, range b)
{
    double p = product(a.low, b.low);
    double q = product(a.low, b.high);
    double r = product(a.high, b.low);
    double s = product(a.high, b.high);
    return (range){fmin(fmin(p, q), fmin(r, s)), fmax(fmax(p, q), fmax(r, s))};
}

static range range_of_power(range base, range exponent)
{
    bool fixed = exponent.low == exponent.high;
    if (base.low >= 0 && fixed) {
        double first = pow(base.low, exponent.low);
        double last = pow(base.high, exponent.low);
        return (range){fmin(first, last), fmax(first, last)};
    }
    /* Where it is defined at all, only an odd power of a negative base is negative. */
    bool positive = base.low >= 0 || (fixed && fabs(fmod(exponent.low, 2)) != 1);
    return (range){positive ? 0 : -INFINITY, INFINITY};
}

static range range_of(expr_kind kind, range a, range b)
{
    switch (kind) {
    case EXPR_MUL:
        return range_of_product(a, b);
    case EXPR_POW:
        return range_of_power(a, b);
    case EXPR_SIN:
    case EXPR_COS:
        return (range){-1, 1};
    case EXPR_ABS:
    case EXPR_COSH:
        return (range){apply(kind, 0, 0), INFINITY};
    default: /* the rest rise with their arguments */
        return (range){apply(kind, a.low, b.low), apply(kind, a.high, b.high)};
    }
}

range formula_range(formula *g, double start)
{
    for (formula_step *step = g->steps; step < g->steps + g->count; step++) {
        range r = {step->value, step->value};
        if (step->kind == EXPR_X)
            r = (range){start, INFINITY};
        else if (step->kind != EXPR_NUMBER)
            r = range_of(step->kind, g->steps[step->left].range, g->steps[step->right].range);
        step->range = (range){isnan(r.low) ? -INFINITY : r.low, isnan(r.high) ? INFINITY : r.high};
    }
    return g->steps[g->count - 1].range;
}

double formula_constant(const expr *e)
{
    formula g;
    formula_compile(&g, e);
    double value = formula_at(&g, NAN);
    formula_clear(&g);
    return value;
}
