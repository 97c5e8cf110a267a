/* The units and lengths of rows that params move. For other rows, the generator works these out
 * once, with this same code. */
#include "tg_terms.h"

/* A bound that looks like a stand-in for infinity is passed over. */
TG_SHARED tg_scale tg_scale_row(const tg_number *low, const tg_number *high)
{
    double of_low = low ? fabs(low->value) : 0, of_high = high ? fabs(high->value) : 0;
    double size = tg_larger(of_low, of_high), other = tg_smaller(of_low, of_high);
    size = size > 1e4 * other && size * other > 1 ? other : size;
    tg_scale scale;
    scale.unit = size > 0 ? 1 / tg_larger(size, 1e-300) : 1;
    scale.high = high ? high->value * scale.unit : INFINITY;
    scale.low = low ? tg_smaller(low->value * scale.unit, scale.high) : -INFINITY;
    return scale;
}

/* NULL if there is none, or if an infinite param has taken it away. */
TG_HOT const tg_number *tg_bound_of(const tg_instance *in, int row, int name, int side)
{
    const tg_number *bound = name == TG_NONE ? NULL : tg_numbers(in, name);
    return bound && TG_GUIDE(in)->rows[row].may_open && side * bound->value >= TG_NO_BOUND_FROM
               ? NULL
               : bound;
}

TG_SHARED tg_scale tg_scale_of(const tg_instance *in, int row)
{
    tg_bounds own = TG_MODEL(in)->bounds[row];
    return TG_GUIDE(in)->rows[row].scale.unit != 0
               ? TG_GUIDE(in)->rows[row].scale
               : tg_scale_row(tg_bound_of(in, row, own.low, -1), tg_bound_of(in, row, own.high, 1));
}

/* The n-th root to within a tenth or so, from the bits of a double, which are nearly its logarithm.
 * It spares a small solver libm's pow. */
static double tg_rough_root(double value, int n)
{
    const int32_t one = 1023 << 20;
    if (!(value > 1e-300 && value < 1e300) || n == 0)
        return 0;
    return tg_from_bits((uint64_t)(one + ((int32_t)(tg_bits_of(value) >> 32) - one) / n) << 32);
}

typedef struct {
    const tg_instance *in;
    int row, power;
    double coefficient;
} tg_highest_term;

static void tg_note_term(void *state, int row, int span, int power, double c)
{
    tg_highest_term *highest = state;
    if (row != highest->row || c == 0 || power < highest->power ||
        !tg_is_endless(highest->in, span))
        return;
    c = TG_IS_PARTED(highest->in) ? fabs(c) / 2 : c; /* an odd power would cancel between sides */
    highest->coefficient = (power == highest->power ? highest->coefficient : 0) + c;
    highest->power = power;
}

/* The length at which a row's highest lasting term and the mass reach their bounds together. */
TG_SHARED TG_RARE double tg_moving_length(const tg_instance *in, int row)
{
    const tg_guide *guide = TG_GUIDE(in);
    tg_scale scale = tg_scale_of(in, row);
    tg_highest_term highest = {in, row, 0, 0};
    if (guide->rows[row].is_step || tg_is_unitless(scale.low, scale.high))
        return 0;
    tg_visit_terms(in, tg_note_term, &highest);
    double mass = tg_scale_of(in, guide->mass_row).unit * tg_inverse_factorial(TG_ORDER(in));
    double own = highest.coefficient * tg_inverse_factorial(highest.power) * scale.unit;
    double length = tg_rough_root(mass / fabs(own), highest.power - TG_ORDER(in));
    return length < 1e200 ? length : 0;
}
