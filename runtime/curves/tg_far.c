/* The last step of the global check. The D-th derivative of the dual function is the same mix of
 * the functions as they were written. Each is bounded by monomials in X = t + offset, a table by
 * the envelope that the generator gave it. */
#include "tg_curves.h"
#if TG_HAS(TABLES)
#include "tg_panels.h"
#endif

typedef struct {
    double offset, doubt;
    double from;
    double lift; /* added to log X, so that it is positive in any units */
} tg_far;

static void tg_bound_polynomial(tg_instance *in, const tg_far *far, const double *c)
{
    int order = TG_ORDER(in), degree = TG_DEGREE(in) - order;
    double value[TG_ROOM(DEGREE)], error[TG_ROOM(DEGREE)];
    TG_FOR (int k = 0; k <= degree; k++) {
        double falling = 1;
        TG_FOR (int n = 1; n <= order; n++)
            falling *= k + n;
        value[k] = falling * c[k + order];
        error[k] = order * TG_ROUNDOFF * fabs(value[k]);
    }
    if (far->offset != 0)
        tg_shift_with_error(value, error, degree, degree, -far->offset, far->doubt);
    for (int k = degree; k >= 0; k--)
        if (value[k] != 0 || error[k] != 0)
            tg_add_power(in, tg_constant(k, 0, 0, 1), 0, value[k], error[k]);
}

#if TG_HAS(KERNELS)
/* The range of (1 + shift/X)^power over X >= from. */
static tg_number tg_shift_factor(double shift, double doubt, double power, double from)
{
    if (power == 0 || (shift == 0 && doubt == 0))
        return tg_make(1, 0, 0);
    double change = shift - doubt <= -from ? INFINITY : expm1(power * log1p(shift / from));
    double slack = 2 * fabs(power) * doubt / (from + tg_smaller(shift, 0) - doubt);
    if (shift - doubt <= -from && shift + from >= 0 && doubt == 0 && power > 0)
        change = -1, slack = 0;
    return tg_make(1 + 0.5 * change, 0,
                   0.5000001 * fabs(change) + DBL_EPSILON +
                       (slack < 1 ? slack * (1 + fabs(change)) : INFINITY));
}

static tg_number tg_rough_exp(double exponent, double doubt)
{
    if (exponent == 0 && doubt == 0)
        return tg_make(1, 0, 0);
    double value = exp(exponent);
    doubt += 2 * DBL_EPSILON * fabs(exponent) + TG_LIBM_ERROR;
    return tg_make(value, 0, (doubt < 1 ? 2 * doubt * value : INFINITY) + TG_TINY);
}

/* A wave counts at its lowest. */
static void tg_bound_exponential(tg_instance *in, const tg_far *far, const tg_kernel *k)
{
    tg_growth growth;
    growth.stretch_rate = tg_exact(0);
    growth.rate = k->rate;
    growth.power = tg_constant(k->order, 0, 0, 1);
    growth.stretch = growth.logs = 0;
    double share = tg_inverse_factorial(k->order);
    tg_number c = k->frequency == 0
                      ? tg_make(share * k->coefficient.re, 0, share * k->error)
                      : tg_make(0, 0, share * (tg_modulus(k->coefficient) + k->error));
    c = tg_times(c, tg_shift_factor(-far->offset, far->doubt, k->order, far->from));
    double log_factor = -k->rate.value * far->offset;
    c = tg_times(c, tg_rough_exp(0, k->slop * fabs(far->offset) + fabs(k->rate.value) * far->doubt +
                                        DBL_EPSILON * fabs(log_factor)));
    tg_add_monomial(in, &growth, c.value, c.error, log_factor);
}

/* (v/shift)^r y^n/n!, with v = X + delta and y = log X + theta. */
static void tg_bound_power(tg_instance *in, const tg_far *far, const tg_kernel *k)
{
    double delta = k->shift - far->offset;
    double doubt = delta == 0 && far->doubt == 0 ? 0 : far->doubt + DBL_EPSILON * fabs(delta);
    double log_unit = k->kind == TG_KERNEL_POWER ? log(k->shift) : 0;
    double log_doubt = TG_LIBM_ERROR * fabs(log_unit);
    tg_number c = tg_times(tg_make(k->coefficient.re, 0, k->error),
                           tg_shift_factor(delta, doubt, k->rate.value, far->from));
    c = tg_times(c, tg_rough_exp(-k->rate.value * log_unit,
                                 fabs(k->rate.value) * log_doubt + k->slop * fabs(log_unit)));
    double drift = k->order > 0 ? log1p(delta / far->from) : 0;
    tg_number theta = tg_make(0.5 * drift - log_unit - far->lift, 0,
                              0.5000001 * fabs(drift) + 2 * log_doubt + DBL_EPSILON * far->lift +
                                  2 * doubt / (far->from + tg_smaller(delta, 0)));
    for (int i = k->order; i >= 0; i--, c = tg_times(c, theta)) {
        double share = tg_inverse_factorial(i) * tg_inverse_factorial(k->order - i);
        tg_add_power(in, k->rate, i, share * c.value,
                     share * (c.error + 4 * DBL_EPSILON * fabs(c.value)));
    }
}
#endif

#if TG_HAS(TABLES)
static void tg_bound_table(tg_instance *in, const tg_table *table)
{
    tg_number y = tg_make(ldexp(in->dual[table->row], -in->mix.exponent), 0, TG_TINY);
    if (table->factor != TG_NONE)
        y = tg_times(y, *tg_numbers(in, table->factor));
#if TG_HAS(FITS)
    for (int i = 0; tg_is_fitted(table) && i < tg_fitted_of(in, table)->envelope_count; i++) {
        const tg_monomial *term = &tg_fitted_of(in, table)->envelope[i];
        tg_number c = tg_times(y, tg_make(term->value, 0, term->error));
        tg_add_monomial(in, &term->growth, c.value, c.error, term->log_factor);
    }
#endif
    for (int i = 0; !tg_is_fitted(table) && i < table->envelope_count; i++) {
        const tg_envelope_term *term = &TG_MODEL(in)->envelopes[table->envelope + i];
        tg_growth growth = tg_read_growth(in, &term->growth);
        tg_number c = tg_times(y, *tg_numbers(in, term->coefficient));
        tg_add_monomial(in, &growth, c.value, c.error, 0);
    }
}
#endif

/* Envelopes are functions of x, so X must be x where they occur. Otherwise it is the distance from
 * the zero of a power, if there is one. */
static tg_far tg_choose_variable(const tg_instance *in, int piece, double t)
{
    tg_far far = {0, 0, 0, 0};
    for (int i = 0; i < in->mix.kernel_count && far.offset == 0; i++)
        far.offset = in->mix.kernel[i].shift;
    if (in->mix.table_count > 0) {
        const tg_piece *own = &in->piece[piece];
        tg_number threshold = *tg_numbers(in, TG_MODEL(in)->threshold);
        tg_number x =
            tg_plus(tg_make(own->start, own->rest, own->error),
                    tg_side_of(in, piece) == TG_LOWER_SIDE ? tg_neg(threshold) : threshold);
        far.offset = x.value;
        far.doubt = x.error;
    }
    far.from =
        far.offset == 0 && far.doubt == 0 ? t : (t + far.offset - far.doubt) * (1 - DBL_EPSILON);
    return far;
}

TG_SHARED int tg_far_tail_holds(tg_instance *in, int piece, const double *polynomial, double t)
{
    tg_far far = tg_choose_variable(in, piece, t);
    if (!(far.from > 0))
        return 0;
    double log_from = log(far.from);
    far.lift = far.from < 4 ? 2 * TG_LN2 - log_from : 0;
    in->mix.monomial_count = 0;
#if TG_HAS(TABLES)
    for (int i = 0; i < in->mix.table_count; i++) {
        const tg_table *table = &TG_MODEL(in)->tables[in->mix.table[i]];
        if (!(far.from >= TG_OF_TABLE(in, table, envelope_from)) || far.lift != 0)
            return 0; /* an envelope holds only far out, and its logarithms are those of x itself */
        tg_bound_table(in, table);
    }
#endif
#if TG_HAS(KERNELS)
    TG_EACH_KERNEL (in, k)
        if (!k->flattened)
            (k->kind == TG_KERNEL_EXP ? tg_bound_exponential : tg_bound_power)(in, &far, k);
#endif
    tg_bound_polynomial(in, &far, polynomial);
    return tg_sum_stays_positive(in, far.from, log_from, log_from + far.lift);
}
