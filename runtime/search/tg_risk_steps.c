/* A known quantile makes sup P(x > t) equal 1 - p over a whole range of t, which no multipliers
 * with a margin can decide. But the rows that cause it are steps of whole heights, and their prices
 * are whole numbers, with which the certifier's arithmetic is exact. */
#include "tg_risk.h"
#include "tg_terms.h"

#define TG_LARGEST_WHOLE 1e6

/* The sum of price times function, before integration, on one piece. */
typedef struct {
    const tg_workspace *w;
    int piece;
    double height;
} tg_stair;

static void tg_add_height(void *state, int row, int span, int power, double c)
{
    tg_stair *stair = state;
    const tg_workspace *w = stair->w;
    (void)power;
    if (row < TG_ROWS(w) && w->margin.dual[row] != 0 && tg_covers(w->in, span, stair->piece))
        stair->height += w->margin.dual[row] * c;
}

/* The last cut that a piece reaches, rounded up. */
static double tg_reach_of(const tg_instance *in, int p)
{
    const tg_piece *piece = &in->piece[p];
    int sign = 1;
#if TG_HAS(ORIENTED)
    sign = TG_SIZE(in, ORIENTED) ? tg_side_sign(in, tg_side_of(in, p)) : 1;
#endif
    if (sign > 0 && piece->width > DBL_MAX)
        return INFINITY;
    tg_number length =
        *tg_numbers(in, TG_MODEL(in)->cuts[piece[sign > 0 && piece->width > 0].cut].length);
    return tg_round_up(sign > 0 ? length : tg_neg(length));
}

/* Rounds the last multipliers in place. Returns a cut t at which they should prove that
 * P(x > t) <= 1 - p, or infinity. */
TG_SHARED double tg_known_quantile(tg_workspace *w, const tg_bracket *b)
{
    double *y = w->margin.dual, reach = b->floor;
    for (int j = 0; j < TG_ROWS(w); j++)
        y[j] =
            TG_GUIDE(w)->rows[j].is_step && fabs(y[j]) < TG_LARGEST_WHOLE ? floor(y[j] + 0.5) : 0;
    if (!(tg_dual_value(w->in, y) <= b->chance + 1e-12))
        return INFINITY;
    for (int p = 0; p < tg_piece_count(w->in); p++) {
        tg_stair stair = {w, p, 0};
        if (TG_ORDER(w) == 0 && w->piece[p].closed)
            continue;
        tg_visit_terms(w->in, tg_add_height, &stair);
        if (!(stair.height >= 0))
            return INFINITY;
        reach = stair.height < 1 ? tg_larger(reach, tg_reach_of(w->in, p)) : reach;
    }
    return reach;
}
