/* The lengths that a problem suggests, for seeds and units. */
#include "tg_terms.h"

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
TG_SHARED TG_RARE double tg_row_length(const tg_instance *in, int row)
{
    const tg_guide *guide = TG_GUIDE(in);
    if (!TG_HAS(MOVING_ROWS))
        return guide->rows[row].length;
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

/* The first that a row suggests. */
TG_SHARED double tg_natural_length(const tg_instance *in, double otherwise)
{
    for (int j = 0; j < TG_ROWS(in); j++) {
        double length = tg_row_length(in, j);
        if (length > 0)
            return length;
    }
    return otherwise;
}

TG_SHARED double tg_typical_length(const tg_instance *in)
{
    double length = in->piece[tg_last_real(in, 0)].start;
    length = length > 0 ? length : tg_natural_length(in, 0);
#if TG_HAS(TABLES)
    for (int i = 0; i < TG_SIZE(in, TABLES); i++)
        length = length > 1e-3 * tg_table_length(in, i, 0.2) ? length : tg_table_length(in, i, 0.2);
#endif
#if TG_HAS(KERNELS)
    for (int i = 0; i < TG_SIZE(in, KERNELS) && !(length > 0); i++) {
        const tg_kernel *k = &in->curves.kernel[i];
        double speed = k->kind == TG_KERNEL_EXP ? fabs(k->rate.value) + k->frequency : 0;
        if (in->extent[TG_MODEL(in)->kernels[i].span].end > 0)
            length = speed > 0 ? 1 / speed : fabs(k->shift);
    }
#endif
    return length > 0 ? length : 1;
}

TG_SHARED double tg_longest_length(const tg_instance *in)
{
    double length = tg_typical_length(in);
    for (int j = 0; j < TG_ROWS(in); j++)
        length = tg_larger(length, tg_smaller(tg_row_length(in, j), 1e6 * length));
    return length;
}
