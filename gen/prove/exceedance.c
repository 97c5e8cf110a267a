#include "prove/exceedance.h"

/* Adds factor * (length - from)^n/n! if the length lies past `from`, or with `or_at` at it. */
static void add_power(arb_t sum, const arb_t factor, const arb_t length, const arb_t from, int n,
                      bool or_at, slong prec)
{
    if (arf_cmp(arb_midref(length), arb_midref(from)) < !or_at)
        return;
    arb_t term;
    arb_init(term);
    arb_sub(term, length, from, prec);
    arb_pow_ui(term, term, (ulong)n, prec);
    for (int k = 2; k <= n; k++)
        arb_div_ui(term, term, (ulong)k, prec);
    arb_addmul(sum, factor, term, prec);
    arb_clear(term);
}

void exceedance(arb_t out, extreme_tail tail, const arb_t cut, bool is_excess, slong prec)
{
    arb_ptr t = _arb_vec_init(3), zero = t, factor = t + 1, depth = t + 2;
    int n = tail.order + is_excess;
    arb_zero(out);
    arb_neg(depth, cut);
    arb_one(factor);
    if (tail.sign > 0 && arf_sgn(arb_midref(cut)) >= 0) {
        add_power(out, factor, tail.length, cut, n, tail.counts_at_cut, prec);
    } else if (arf_sgn(arb_midref(cut)) <= 0) {
        /* The whole tail, and then what lies on the far side of the cut is made good. */
        if (is_excess)
            add_power(out, depth, tail.length, zero, tail.order, true, prec);
        arb_set_si(factor, is_excess ? tail.sign : 1);
        add_power(out, factor, tail.length, zero, n, true, prec);
        arb_neg(factor, factor);
        if (tail.sign < 0)
            add_power(out, factor, tail.length, depth, n, !tail.counts_at_cut, prec);
        if (arb_contains_zero(out))
            arb_zero(out);
    }
    _arb_vec_clear(t, 3);
}
