/* The bound of a solve that was cut short. Any prices give a safe one once they are pushed far
 * enough, so each set in hand is first pushed hard, which passes the check in few intervals, and
 * then by less for as long as the work lasts. */
#include "tg_internal.h"

enum { TG_SALVAGE_TRIES = 24 };

/* The pushes known to be too small and large enough, and the one to try. */
typedef struct {
    double fails, holds, eps;
} tg_bracket;

/* About the geometric mean. */
static double tg_between_scales(double a, double b)
{
    return tg_from_bits(tg_bits_of(a) / 2 + tg_bits_of(b) / 2);
}

static void tg_try_push(tg_workspace *w, const double *price, tg_bracket *b, tg_answer *answer)
{
    tg_violation violation;
    double size, least = tg_first_eps(w, price) + 1e-300;
    double total = tg_sum_of_sizes(w, price);
    if (b->eps == 0)
        b->eps = total > 0 ? 0.25 * total + least : 1;
    tg_push_prices(w, price, b->eps);
    double value = tg_dual_value(w, w->certifier.dual, &size);
    int improves = value < answer->bound;
    if (improves && tg_check_dual(w, &violation) != TG_HOLDS) {
        b->fails = b->eps;
    } else {
        b->holds = b->eps;
        if (improves)
            tg_keep_dual(w, answer, value);
    }
    b->eps = b->holds > DBL_MAX ? b->eps * 1024
             : b->fails == 0    ? least
                                : tg_between_scales(b->fails, b->holds);
}

/* The candidate is the best distribution found, if it is feasible. `answer` may hold a bound. */
TG_SHARED TG_RARE tg_status tg_salvage(tg_workspace *w, tg_answer *answer)
{
    tg_candidate *c = &w->candidate;
    tg_bracket brackets[2] = {{0, INFINITY, 0}, {0, INFINITY, 0}};
    int is_found = c->feasible;
    c->feasible = 1;
    c->value = is_found ? c->value : 0;
    tg_choose_push(w);
    for (int tries = 0; tries < 2 * TG_SALVAGE_TRIES && !tg_out_of_work(w); tries++) {
        /* The start's prices go first, so that more work never loses their bound. */
        int set = tries % w->certifier.kept_count;
        if (brackets[set].holds > 1.1 * tg_larger(brackets[set].fails, brackets[set].eps) ||
            brackets[set].holds > DBL_MAX)
            tg_try_push(w, &w->certifier.kept[set * TG_ROWS(w)], &brackets[set], answer);
    }
    c->feasible = is_found;
    answer->atom_count = 0;
    if (is_found)
        tg_report_candidate(w, answer);
    answer->gap = is_found ? fabs(answer->bound - c->value) : INFINITY;
    return answer->gap < w->given.tolerance * fabs(answer->bound) ? TG_OPTIMAL : TG_INEXACT;
}
