/* A polynomial lies within the range of its Bernstein coefficients, and de Casteljau's halving
 * brings them as close to it as need be. */
#include "check/bernstein.h"

#include <math.h>

enum { MOST_SPLITS = 40000, MOST_DEPTH = 3000 };

typedef struct {
    slong length, prec;
    int splits;
    arf_t from, to; /* where it failed, as shares of the reach */
} subdivision;

static bool all_nonnegative(arb_srcptr values, slong length)
{
    for (slong k = 0; k < length; k++)
        if (!arb_is_nonnegative(values + k))
            return false;
    return true;
}

/* b holds the coefficients on [from, from + 2^-depth], and is used up. */
static bool subdivide(subdivision *s, arb_ptr b, slong depth)
{
    arf_t width;
    arf_init(width);
    arb_ptr left = _arb_vec_init(s->length);
    bool holds = true;
    while (holds && !all_nonnegative(b, s->length)) {
        if (!arb_is_nonnegative(b) || !arb_is_nonnegative(b + s->length - 1) ||
            ++s->splits > MOST_SPLITS || depth > MOST_DEPTH) {
            arf_set_si_2exp_si(width, 1, -depth);
            arf_add(s->to, s->from, width, ARF_PREC_EXACT, ARF_RND_DOWN);
            holds = false;
            break;
        }
        for (slong i = 0; i < s->length; i++) {
            arb_set(left + i, b);
            for (slong k = 0; k + i + 1 < s->length; k++) {
                arb_add(b + k, b + k, b + k + 1, s->prec);
                arb_mul_2exp_si(b + k, b + k, -1);
            }
        }
        holds = subdivide(s, left, ++depth);
    }
    if (holds) {
        arf_set_si_2exp_si(width, 1, -depth);
        arf_add(s->from, s->from, width, ARF_PREC_EXACT, ARF_RND_DOWN);
    }
    _arb_vec_clear(left, s->length);
    arf_clear(width);
    return holds;
}

static void to_bernstein(arb_ptr b, const arb_poly_t p, const arb_t reach, slong prec)
{
    slong degree = p->length - 1;
    arb_t factor;
    arb_init(factor);
    arb_one(factor);
    for (slong k = 0; k <= degree; k++) {
        arb_mul(b + k, p->coeffs + k, factor, prec);
        arb_mul(factor, factor, reach, prec);
        arb_mul_ui(factor, factor, (ulong)k + 1, prec);
        arb_div_ui(factor, factor, (ulong)FLINT_MAX(degree - k, 1), prec);
    }
    for (slong i = 1; i <= degree; i++)
        for (slong k = degree; k >= i; k--)
            arb_add(b + k, b + k, b + k - 1, prec);
    arb_clear(factor);
}

static void locate_failure(const subdivision *s, const arb_poly_t p, const arb_t reach,
                           weak_interval *weak)
{
    arb_t point, value;
    arb_init(point);
    arb_init(value);
    weak->negative = false;
    for (int side = 0; side < 2; side++) {
        arb_mul_arf(point, reach, side ? s->to : s->from, s->prec);
        *(side ? &weak->to : &weak->from) = arf_get_d(arb_midref(point), ARF_RND_NEAR);
        arb_poly_evaluate(value, p, point, s->prec);
        weak->negative |= arb_is_negative(value);
    }
    arb_clear(point);
    arb_clear(value);
}

bool polynomial_is_nonnegative(const arb_poly_t p, const arf_t reach, slong prec,
                               weak_interval *weak)
{
    *weak = (weak_interval){.to = arf_get_d(reach, ARF_RND_NEAR)};
    if (all_nonnegative(p->coeffs, p->length))
        return true;
    if (!_arb_vec_is_finite(p->coeffs, p->length))
        return false;
    arb_poly_t least;
    arb_t end;
    arb_poly_init(least);
    arb_init(end);
    for (slong k = 0; k < p->length; k++) {
        arb_get_lbound_arf(arb_midref(end), p->coeffs + k, prec);
        arb_poly_set_coeff_arb(least, k, end);
    }
    arb_set_arf(end, reach);
    if (!arf_is_finite(reach)) { /* past all its roots, the sign is that at any point there */
        mag_t bound;
        mag_init(bound);
        arb_poly_root_bound_fujiwara(bound, least);
        arf_set_mag(arb_midref(end), bound);
        if (mag_is_special(bound)) /* no roots but 0, or none at all */
            arb_one(end);
        arb_mul_2exp_si(end, end, 1);
        mag_clear(bound);
    }
    subdivision s = {.length = least->length, .prec = prec};
    arf_init(s.from);
    arf_init(s.to);
    arb_ptr b = _arb_vec_init(s.length);
    to_bernstein(b, least, end, prec);
    bool holds = subdivide(&s, b, 0);
    weak->splits = s.splits;
    if (!holds)
        locate_failure(&s, p, end, weak);
    _arb_vec_clear(b, s.length);
    arf_clear(s.from);
    arf_clear(s.to);
    arb_poly_clear(least);
    arb_clear(end);
    return holds;
}
