/* The columns that the master chooses from. */
#include "tg_curves.h"

static int tg_is_basic(const tg_workspace *w, int column)
{
    for (int i = 0; i < w->master.basis_size; i++)
        if (w->master.basic[i] == column)
            return 1;
    return 0;
}

/* The column with least to offer at the present prices. Limit columns come first and stay. */
static TG_RARE int tg_idlest_column(const tg_workspace *w)
{
    int idlest = TG_NONE;
    double least = INFINITY;
    for (int i = 0; i < w->master.pool_count; i++) {
        double gain =
            tg_gain(w, &w->master.column[i * TG_STRIDE(w)], w->master.price, w->master.feasible);
        if (!(gain >= least) && w->master.pool[i].piece >= 0 && !tg_is_basic(w, i)) {
            least = gain;
            idlest = i;
        }
    }
    return idlest;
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

TG_SHARED int tg_find_column(const tg_workspace *w, tg_point point)
{
    for (int i = 0; i < w->master.pool_count; i++)
        if (w->master.pool[i].t == point.t && w->master.pool[i].piece == point.piece)
            return i;
    return TG_NONE;
}

/* Far up an exponential, a tail is no different from mass that escapes, which is easier to prove.
 */
static int tg_is_far_limit(const tg_workspace *w, tg_point point)
{
    int end = 2 * tg_side_of_point(w, point);
    int is_same =
        TG_HAS_CURVES && point.piece >= 0 && end < TG_ENDS(w) && w->ends.outlook.has_limit[end];
    for (int j = 0; is_same && j <= TG_ROWS(w); j++) {
        double limit = w->ends.column[end * TG_STRIDE(w) + j];
        is_same = fabs(w->scratch.column[j] - limit) <= 4 * DBL_EPSILON * fabs(limit) + 1e-250;
    }
    return is_same && w->scratch.column[TG_MODEL(w)->mass_row] == 0;
}

/* Returns 0 if the point gives no column, or none that is new. */
TG_SHARED int tg_add_column(tg_workspace *w, tg_point point)
{
    if (tg_find_column(w, point) != TG_NONE ||
        tg_column(w, point, 0, w->scratch.column).norm == 0 || tg_is_far_limit(w, point))
        return 0;
    int at = w->master.pool_count < TG_POOL(w) ? w->master.pool_count++ : tg_idlest_column(w);
    if (at == TG_NONE)
        return 0;
    w->master.pool[at] = point;
    for (int j = 0; j < TG_STRIDE(w); j++)
        w->master.column[at * TG_STRIDE(w) + j] = w->scratch.column[j];
    return 1;
}

/* The length at which a row's highest lasting term and the mass reach their bounds together, or 0.
 */
TG_SHARED TG_RARE double tg_row_length(const tg_workspace *w, int row)
{
    const tg_model *model = TG_MODEL(w);
    if (TG_HAS(MOVING_ROWS) + TG_HAS(MOVING_TERMS) == 0)
        return model->rows[row].length;
    if (tg_is_unitless(w, row))
        return 0;
    double lead = 0, mass = w->rows.unit[model->mass_row] * tg_inverse_factorial(TG_ORDER(w));
    int power = 0;
    for (int s = 0; s < TG_SIZE(w, SUMS); s++) {
        const tg_sum *sum = &model->sums[s];
        for (const tg_term *t = &model->terms[sum->terms], *end = t + sum->term_count; t < end;
             t++) {
            double c = t->row == row ? tg_numbers(w, t->coefficient)->value : 0;
            if (c == 0 || t->power < power || !(sum->span == 0 || tg_is_endless(w, sum->span)))
                continue;
            /* An odd power would cancel between two sides. */
            lead = (t->power == power ? lead : 0) +
                   ldexp(TG_IS_PARTED(w) ? fabs(c) / 2 : c, t->exponent);
            power = t->power;
        }
    }
    double length = tg_rough_root(mass / fabs(lead * w->rows.unit[row]), power - TG_ORDER(w));
    return length < 1e200 && power != TG_ORDER(w) && !w->rows.ignored[row] ? length : 0;
}

/* The first length that a row suggests, in yards. */
TG_SHARED double tg_natural_length(const tg_workspace *w, double otherwise)
{
    for (int j = 0; j < TG_ROWS(w); j++) {
        double length = ldexp(tg_row_length(w, j), -w->layout.yard);
        if (length > 0)
            return length;
    }
    return otherwise;
}

/* A length in the problem's own units, so that nothing depends on what those are. */
TG_SHARED double tg_typical_length(const tg_workspace *w)
{
    double length = w->layout.piece[tg_last_real(w, 0)].start;
    length = length > 0 ? length : tg_natural_length(w, 0);
#if TG_HAS(TABLES)
    for (int i = 0; i < TG_SIZE(w, TABLES); i++)
        length = length > 1e-3 * tg_table_length(w, i, 0.2) ? length : tg_table_length(w, i, 0.2);
#endif
#if TG_HAS(KERNELS)
    for (int i = 0; i < TG_SIZE(w, KERNELS) && !(length > 0); i++) {
        const tg_kernel *k = &w->curves.kernel[i];
        double speed = k->kind == TG_KERNEL_EXP ? fabs(k->rate.value) + k->frequency : 0;
        if (w->layout.extent[TG_MODEL(w)->kernels[i].span].end > 0)
            length = speed > 0 ? 1 / speed : fabs(k->shift);
    }
#endif
    return length > 0 ? length : 1;
}

static void tg_seed_length(tg_workspace *w, int piece, double t)
{
    if (t > 0 && t <= DBL_MAX)
        tg_add_column(w, tg_locate(w, piece, t));
}

TG_SHARED void tg_empty_pool(tg_workspace *w)
{
    w->master.pool_count = 0;
}

/* The lengths that the cuts, the rows and the tables suggest. */
TG_HOT void tg_seed_side(tg_workspace *w, int side, double length)
{
    int first = tg_first_piece(w, side), outer = tg_last_real(w, first);
    tg_seed_length(w, first, 0.4 * length);
    tg_seed_length(w, outer, 0.35 * length);
    tg_seed_length(w, outer, 1.2 * length);
    for (int j = 0; j < TG_ROWS(w); j++) {
        length = ldexp(tg_row_length(w, j), -w->layout.yard);
        tg_seed_length(w, first, 0.6 * length);
        tg_seed_length(w, first, 1.3 * length);
    }
#if TG_HAS(TABLES)
    for (int i = 0; i < TG_SIZE(w, TABLES); i++)
        for (int k = 1;
             k <= TG_TABLE_SEEDS && tg_side_of_cut(w, TG_MODEL(w)->tables[i].origin) == side; k++)
            tg_seed_length(w, first,
                           tg_table_length(w, i, k * k / (1.0 + TG_TABLE_SEEDS * TG_TABLE_SEEDS)));
#endif
}

/* Starts with the limits, the candidate's atoms, the cuts and a few more lengths. */
TG_SHARED void tg_seed_pool(tg_workspace *w)
{
    const tg_piece *piece = w->layout.piece;
    int last = w->layout.piece_count - 1;
    tg_empty_pool(w);
    tg_reset_basis(w);
    if (TG_IS_PARTED(w)) /* a real atom goes before the spikes that may equal it */
        tg_add_column(w, tg_point_at(TG_ORDER(w) == 0 ? 0 : last, 0));
    TG_FOR (int end = 0; end < TG_ENDS(w); end++)
        tg_add_column(w, tg_point_at(-1 - end, 0));
    for (int i = 0; i < w->candidate.count; i++)
        tg_add_column(w, tg_point_of(&w->candidate.atom[i]));
    if (TG_HAS_MANY_ROWS(w))
        tg_guess_basis(w);
    for (int p = 0; p <= last; p++) {
        if (piece[p].kink)
            tg_add_column(w, tg_point_at(p, 0));
        if (p + 1 < tg_side_end(w, tg_side_of(w, p)) &&
            (TG_ORDER(w) != 1 || piece[p + 1].closed || !piece[p + 1].kink))
            tg_add_column(w, tg_point_at(p, piece[p].width));
    }
    double length = tg_typical_length(w);
    TG_FOR (int side = 0; side < TG_ENDS(w) / 2; side++)
        tg_seed_side(w, side, length);
}
