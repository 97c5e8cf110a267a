/* The columns that the master chooses from. */
#include "tg_internal.h"

static int tg_is_basic(const tg_workspace *w, int column)
{
    for (int i = 0; i < w->state.basis_size; i++)
        if (w->basic[i] == column)
            return 1;
    return 0;
}

/* The column with least to offer at the present prices. Limit columns come first and stay. */
static int tg_idlest_column(const tg_workspace *w)
{
    int idlest = TG_NONE;
    double least = INFINITY;
    for (int i = 0; i < w->state.pool_count; i++) {
        double gain = tg_gain(w, &w->column[i * TG_STRIDE(w)], w->master_price);
        if (!(gain >= least) && w->pool[i].piece >= 0 && !tg_is_basic(w, i)) {
            least = gain;
            idlest = i;
        }
    }
    return idlest;
}

/* Returns 0 if the point gives no column, or none that is new. */
TG_SHARED int tg_add_column(tg_workspace *w, tg_point point)
{
    for (int i = 0; i < w->state.pool_count; i++)
        if (w->pool[i].t == point.t && w->pool[i].piece == point.piece)
            return 0;
    if (tg_column(w, point, 0, w->probe).norm == 0)
        return 0;
    int at = w->state.pool_count < TG_POOL(w) ? w->state.pool_count++ : tg_idlest_column(w);
    if (at == TG_NONE)
        return 0;
    w->pool[at] = point;
    for (int j = 0; j < TG_STRIDE(w); j++)
        w->column[at * TG_STRIDE(w) + j] = w->probe[j];
    return 1;
}

/* The length at which a row and the mass reach their bounds together, or 0. */
static double tg_row_length(const tg_workspace *w, int row)
{
    const double *c = &w->coefficient[(w->state.piece_count - 1) * TG_BLOCK(w)];
    int mass = TG_MODEL(w)->mass_row, power = TG_DEGREE(w);
    while (power > 0 && c[power * TG_STRIDE(w) + row] == 0)
        power--;
    double ratio = c[TG_ORDER(w) * TG_STRIDE(w) + mass] * w->unit[mass] /
                   fabs(c[power * TG_STRIDE(w) + row] * w->unit[row]);
    int lead = power - TG_ORDER(w);
    double length = lead == 1 ? ratio : lead == -1 ? 1 / ratio : lead ? pow(ratio, 1.0 / lead) : 0;
    return length < 1e200 ? length : 0;
}

/* A length in the problem's own units, so that nothing depends on what those are. */
TG_SHARED double tg_typical_length(const tg_workspace *w)
{
    int count = w->state.piece_count; /* many pieces mean a table, which runs far past the data */
    double length = w->piece[count > 8 ? count / 3 : count - 1].start;
    for (int j = 0; j < TG_ROWS(w) && !(length > 0); j++)
        length = tg_row_length(w, j);
    for (int i = 0; TG_KERNELS(w) > 0 && i < w->state.kernel_count && !(length > 0); i++) {
        const tg_kernel *k = &w->kernel[i];
        double speed = fabs(k->growth.rate.value) + k->frequency;
        length = speed > 0 ? 1 / speed : fabs(k->shift);
    }
    return length > 0 ? length : 1;
}

static void tg_seed_length(tg_workspace *w, int piece, double t)
{
    if (t > 0)
        tg_add_column(w, tg_locate(w, piece, t));
}

/* Starts with both limits, the candidate's atoms, the cuts and the lengths that the rows suggest.
 */
TG_SHARED void tg_seed_pool(tg_workspace *w)
{
    int first = tg_first_piece(w), last = w->state.piece_count - 1;
    w->state.pool_count = 0;
    tg_reset_basis(w);
    tg_add_column(w, tg_point_at(TG_FAR_END, 0));
    tg_add_column(w, tg_point_at(TG_NEAR_END, 0));
    for (int i = 0; i < w->state.support_count; i++)
        tg_add_column(w, w->support[i].point);
    for (int p = 0; p <= last; p++) {
        if (w->piece[p].kink)
            tg_add_column(w, tg_point_at(p, 0));
        if (p < last &&
            (last < 16 ? TG_ORDER(w) != 1 || w->piece[p + 1].closed : !w->piece[p].kink))
            tg_add_column(w, tg_point_at(p, w->piece[p].width));
    }
    double length = tg_typical_length(w);
    tg_seed_length(w, first, 0.4 * length);
    tg_seed_length(w, last, 0.35 * length);
    tg_seed_length(w, last, 1.2 * length);
    for (int j = 0; j < TG_ROWS(w); j++) {
        length = w->dropped[j] ? 0 : tg_row_length(w, j);
        tg_seed_length(w, first, 0.6 * length);
        tg_seed_length(w, first, 1.3 * length);
    }
}
