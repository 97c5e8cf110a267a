#include "check/as_written.h"

#include "algebra/ball.h"

enum { SAMPLES = 3 };

typedef struct {
    as_written *source;
    arb_srcptr x;
    arb_srcptr cut; /* the one that x is, or is beside; else NULL */
    int side;
} position;

static void evaluate(position at, arb_t value, const expr *e);

static bool is_tiny(const position *at, const arb_t value)
{
    return arb_is_finite(value) && mag_cmp_2exp_si(arb_radref(value), -at->source->prec / 2) < 0;
}

/* Only at a cut, or in a constant, is an exact 0 to be expected. */
static void snap(const position *at, arb_t value, const expr *e)
{
    if ((at->x == at->cut || !e->has_x) && is_tiny(at, value) && arb_contains_zero(value))
        arb_zero(value);
}

static void evaluate_beside(position at, arb_t value, const expr *e, slong bits)
{
    arb_t x;
    arb_init(x);
    arb_set_si(x, at.side);
    arb_mul_2exp_si(x, x, -bits);
    arb_add(x, x, at.cut, at.source->prec);
    at.x = x;
    evaluate(at, value, e);
    arb_clear(x);
}

/* Looks ever closer, and takes the last value, give or take, if the steps shrink. */
static void estimate_limit(position at, arb_t value, const expr *e)
{
    slong prec = at.source->prec;
    arb_ptr v = _arb_vec_init(SAMPLES);
    for (int i = 0; i < SAMPLES; i++)
        evaluate_beside(at, v + i, e, prec >> (5 - i));
    arb_set(value, v + 2);
    for (int i = 0; i < 2; i++) {
        arb_sub(v + i, v + i, v + i + 1, prec);
        arb_abs(v + i, v + i);
        arb_mul_si(v + i, v + i, 3 + i, prec);
    }
    if (_arb_vec_is_finite(v, SAMPLES) && !arb_gt(v + 1, v))
        arb_add_error(value, v + 1);
    else
        arb_indeterminate(value);
    _arb_vec_clear(v, SAMPLES);
}

static void evaluate_indicator(position at, arb_t value, const expr *e)
{
    if (at.cut)
        at.x = at.cut;
    evaluate(at, value, e->left);
    snap(&at, value, e->left);
    if (at.cut && !arb_is_finite(value)) {
        estimate_limit(at, value, e->left);
        if (!arb_is_finite(value))
            evaluate_beside(at, value, e->left, at.source->prec / 8);
        else if (arb_contains_zero(value))
            arb_zero(value);
    }
    ball_function(value, e->kind, at.source->prec);
}

/* A factor that is 0 all around hides an undefined one. One that only passes through 0 does not. */
static bool hides(position at, const expr *factor)
{
    if (factor->kind == EXPR_MUL)
        return hides(at, factor->left) || hides(at, factor->right);
    if (at.x == at.cut && factor->has_x && !expr_is_indicator(factor))
        return false;
    arb_t value;
    arb_init(value);
    evaluate(at, value, factor);
    snap(&at, value, factor);
    bool is_zero = arb_is_zero(value);
    arb_clear(value);
    return is_zero;
}

static void raise_to(const position *at, arb_t value, arb_t exponent, const expr *e)
{
    slong prec = at->source->prec;
    fmpz_t whole;
    fmpz_init(whole);
    bool is_whole = (!e->right->has_x || at->x == at->cut) && is_tiny(at, exponent) &&
                    arf_cmpabs_2exp_si(arb_midref(exponent), 64) < 0 &&
                    arb_get_unique_fmpz(whole, exponent);
    if (!is_whole || fmpz_sgn(whole) < 0)
        snap(at, value, e->left);
    if (is_whole && fmpz_is_zero(whole) && (!e->right->has_x || arb_is_finite(value)))
        arb_one(value);
    else if (!arb_is_finite(value) || !arb_is_finite(exponent))
        arb_indeterminate(value);
    else if (is_whole)
        arb_pow_fmpz(value, value, whole, prec);
    else if (!arb_is_zero(value) || !arb_is_positive(exponent))
        arb_pow(value, value, exponent, prec);
    fmpz_clear(whole);
}

static void evaluate_binary(position at, arb_t value, const expr *e)
{
    static void (*const operation[])(arb_t, const arb_t, const arb_t, slong) = {
        [EXPR_ADD] = arb_add, [EXPR_MUL] = arb_mul, [EXPR_MIN] = arb_min, [EXPR_MAX] = arb_max};
    arb_t right;
    arb_init(right);
    evaluate(at, value, e->left);
    evaluate(at, right, e->right);
    if (e->kind == EXPR_POW)
        raise_to(&at, value, right, e);
    else if (arb_is_finite(value) && arb_is_finite(right))
        operation[e->kind](value, value, right, at.source->prec);
    else if (e->kind == EXPR_MUL && hides(at, e))
        arb_zero(value);
    else
        arb_indeterminate(value);
    arb_clear(right);
}

static void evaluate(position at, arb_t value, const expr *e)
{
    if (++at.source->work > AS_WRITTEN_BUDGET) {
        arb_indeterminate(value);
    } else if (e->kind == EXPR_PARAM) {
        evaluate(at, value, at.source->params[e->index]);
    } else if (!e->left || e->kind == EXPR_ROOT) {
        expr_ball(value, e, at.x, at.source->prec);
        if (e->kind == EXPR_X && at.source->is_mirrored)
            arb_neg(value, value);
    } else if (e->kind == EXPR_POSITIVE || e->kind == EXPR_NONNEGATIVE) {
        evaluate_indicator(at, value, e);
    } else if (e->right) {
        evaluate_binary(at, value, e);
    } else {
        evaluate(at, value, e->left);
        if (e->kind == EXPR_LOG)
            snap(&at, value, e->left);
        ball_function(value, e->kind, at.source->prec);
    }
}

void as_written_value(as_written *w, arb_t value, const expr *g, const arb_t x)
{
    evaluate((position){w, x, NULL, 0}, value, g);
}

bool as_written_at_cut(as_written *w, arb_t value, const expr *g, const arb_t cut, int side)
{
    position at = {w, cut, cut, side};
    evaluate(at, value, g);
    if (arb_is_finite(value))
        return true;
    estimate_limit(at, value, g);
    return false;
}
