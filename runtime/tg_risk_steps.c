/* A known quantile makes sup P(x > t) equal 1 - p over a whole range of t, which no check with a
 * margin can decide. But the rows that cause it are steps of whole heights, and their prices are
 * whole numbers, so both the dual function and its value can be had exactly. */
#include "tg_risk.h"

#define TG_LARGEST_WHOLE 1e6

static double tg_nearest_whole(double value)
{
    return floor(value + 0.5);
}

/* The sum of price times function, before integration, on one piece. */
static double tg_step_height(const tg_workspace *w, const double *price, int piece)
{
    const tg_model *model = TG_MODEL(w);
    int order = tg_is_mode(w, piece) ? 0 : TG_ORDER(w);
    double height = 0;
    for (const tg_sum *sum = model->sums; sum < model->sums + TG_SIZE(w, SUMS); sum++) {
        int count = tg_covers(w, sum->span, piece) ? sum->term_count : 0;
        for (const tg_term *t = &model->terms[sum->terms], *end = t + count; t < end; t++) {
            if (t->row == TG_ROWS(w) || price[t->row] == 0 || t->power != order)
                continue;
            const tg_number *c = tg_numbers(w, t->coefficient);
            if (tg_is_mode(w, piece) && c->error > 0)
                return -1;
            height += price[t->row] * tg_nearest_whole(c->value * tg_factorial(order));
        }
    }
    return height;
}

static int tg_costs_at_most(const tg_workspace *w, const double *price, tg_number chance)
{
    tg_number cost = tg_exact(0);
    for (int j = 0; j < TG_ROWS(w); j++) {
        int bound = price[j] > 0 ? TG_MODEL(w)->rows[j].high : TG_MODEL(w)->rows[j].low;
        if (price[j] != 0 && bound == TG_NONE)
            return 0;
        if (price[j] != 0)
            cost = tg_add(cost, tg_mul(tg_exact(price[j]), *tg_numbers(w, bound)));
    }
    return tg_is_above(chance, cost, 1);
}

/* How far a piece reaches past the base of the search, rounded up. */
static double tg_reach_of(const tg_workspace *w, int p)
{
    const tg_piece *piece = &w->layout.piece[p];
    int sign = 1;
    tg_number base = tg_exact(0);
#if TG_HAS(SIDES)
    if (TG_SIZE(w, SIDES) > 0) {
        sign = tg_side_sign(w, tg_side_of(w, p));
        base = *w->sides.base;
    }
#endif
    if (sign > 0 && piece->width > DBL_MAX)
        return INFINITY;
    tg_number length =
        *tg_numbers(w, TG_MODEL(w)->cuts[piece[sign > 0 && piece->width > 0].cut].length);
    length = sign > 0 ? length : tg_neg(length);
    return tg_round_up(tg_is_zero(base) ? length : tg_sub(length, base));
}

/* Rounds the prices in place. Returns a length t for which they prove P(x > t) <= chance, or
 * infinity. */
TG_SHARED double tg_known_quantile(const tg_workspace *w, double *price, tg_number chance)
{
    for (int j = 0; j < TG_ROWS(w); j++)
        price[j] = TG_MODEL(w)->rows[j].is_step && fabs(price[j]) < TG_LARGEST_WHOLE
                       ? tg_nearest_whole(price[j])
                       : 0;
    if (w->layout.doubts > 0 || !tg_costs_at_most(w, price, chance))
        return INFINITY;
    double reach = 0;
    for (int p = 0; p < w->layout.piece_count; p++) {
        int is_empty = TG_ORDER(w) == 0 && w->layout.piece[p].closed;
        double height = is_empty ? 1 : tg_step_height(w, price, p);
        if (height < 0)
            return INFINITY;
        reach = height < 1 ? tg_larger(reach, tg_reach_of(w, p)) : reach;
    }
    return reach;
}
