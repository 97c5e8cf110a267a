/* The two ends. Where no param can change the outcome, the redundant rows, M and each lambda are
 * settled here. Otherwise the leads go into the model, and the solver compares them. */
#include "lower/leads.h"

#include "algebra/ball.h"
#include "algebra/scalar.h"
#include "base/memory.h"
#include "lower/fits.h"
#include "reduce/trend.h"
#include "search/tg_search.h"

#include <stdlib.h>

#define LARGEST_LEAD 1e290

typedef struct {
    builder_state *b;
    int stride, ends;
    lead_list *leads; /* these three go by end, then row */
    tg_trend *trends;
    const expr **values; /* of the leading term */
    growth *growths;
    int growth_count;
    bool growths_move, is_in_doubt;
} ranking;

static bool growth_moves(const growth *g)
{
    bool moves = g->power->has_param;
    for (int i = 0; i < g->part_count; i++)
        moves |= g->parts[i].rate->has_param;
    return moves;
}

static bool same_growth(const growth *a, const growth *b)
{
    bool same = a->part_count == b->part_count && expr_same(a->power, b->power) &&
                expr_same(a->logs, b->logs);
    for (int i = 0; same && i < a->part_count; i++)
        same = expr_same(a->parts[i].rate, b->parts[i].rate) &&
               expr_same(a->parts[i].stretch, b->parts[i].stretch);
    return same;
}

/* Gives each lead the index of its growth or, if none moves, the number of slower ones. */
static void rank_leads(ranking *k)
{
    for (int i = 0; i < k->ends * k->stride; i++)
        for (int n = 0; n < k->leads[i].count; n++) {
            lead *own = &k->leads[i].items[n];
            for (own->rank = 0;
                 own->rank < k->growth_count && !same_growth(&k->growths[own->rank], &own->growth);)
                own->rank++;
            if (own->rank == k->growth_count)
                APPEND(k->growths, k->growth_count, own->growth);
            k->growths_move |= growth_moves(&own->growth);
        }
    if (k->growths_move)
        return;
    int *ranks = memory_zeroed((size_t)k->growth_count, sizeof *ranks);
    for (int i = 0; i < k->growth_count; i++)
        for (int other = 0; other < i; other++) {
            int order = growth_compare(k->b->pool, &k->growths[i], &k->growths[other]);
            ranks[order > 0 ? i : other] += order != 0;
        }
    for (int i = 0; i < k->ends * k->stride; i++)
        for (int n = 0; n < k->leads[i].count; n++)
            k->leads[i].items[n].rank = ranks[k->leads[i].items[n].rank];
    free(ranks);
}

static int highest_rank_below(const lead_list *leads, int limit)
{
    int rank = TG_NONE;
    for (int n = 0; n < leads->count; n++)
        if (leads->items[n].rank < limit && leads->items[n].rank > rank)
            rank = leads->items[n].rank;
    return rank;
}

/* The leads of one rank, added up. */
static lead sum_of_rank(expr_pool *pool, const lead_list *leads, int rank)
{
    lead sum = {.value = expr_integer(pool, 0), .swing = expr_integer(pool, 0), .crests = true};
    for (int i = 0; i < leads->count; i++) {
        const lead *own = &leads->items[i];
        if (own->rank != rank)
            continue;
        sum.crests &= expr_is(own->swing, 0) || (expr_is(sum.swing, 0) && own->crests);
        sum.is_last |= own->is_last;
        sum.value = expr_add(pool, sum.value, own->value);
        sum.swing = expr_add(pool, sum.swing, expr_call(pool, EXPR_ABS, own->swing));
    }
    return sum;
}

/* What tg_rank.c would find at every value of the params; a trend that they decide is not sure. */
static void find_trend(ranking *k, int at, bool chases, bool *swings)
{
    expr_pool *pool = k->b->pool;
    tg_trend *t = &k->trends[at];
    lead sum;
    t->level = INT32_MAX;
    do {
        t->level = highest_rank_below(&k->leads[at], t->level);
        sum = sum_of_rank(pool, &k->leads[at], t->level);
    } while (t->level != TG_NONE && !sum.is_last && expr_is(sum.swing, 0) &&
             !is_placed(k->b, sum.value) && scalar_is_zero(pool, sum.value));
    *swings |= !expr_is(sum.swing, 0);
    if (chases && sum.crests) {
        sum.value = expr_add(pool, sum.value, sum.swing);
        sum.swing = expr_integer(pool, 0);
    }
    k->values[at] = sum.value;
    if (!is_placed(k->b, sum.value) && !is_placed(k->b, sum.swing))
        t->lead = scalar_is_positive(pool, expr_sub(pool, sum.value, sum.swing))   ? 1
                  : scalar_is_negative(pool, expr_add(pool, sum.value, sum.swing)) ? -1
                                                                                   : 0;
    t->sure = t->lead != 0;
    if (t->sure && k->ends > 2 && !sum.value->has_param) /* two sides weigh one against the other */
        t->lead *= fmin(fmax(fabs(expr_approximate(sum.value)), 1e-100), 1e100);
    k->is_in_doubt |= !t->sure && (sum.value->has_param || sum.swing->has_param);
}

/* A constant that no double holds only has to keep its sign and stay extreme. */
static const expr *within_range(builder_state *b, const expr *e)
{
    double size = e->has_param || expr_is(e, 0) ? 1 : fabs(expr_approximate(e));
    if ((size < LARGEST_LEAD && size * LARGEST_LEAD > 1) ||
        !sign_is_nonzero(scalar_sign(b->pool, e)))
        return e;
    double extreme = size > 1 ? LARGEST_LEAD : 1 / LARGEST_LEAD;
    return expr_double(b->pool, scalar_is_negative(b->pool, e) ? -extreme : extreme);
}

/* Among rows that grow alike, the one that `explain` names: the mass, else the first to limit it.
 */
static int dominant_row(const ranking *k, int end, int level)
{
    const lowered *l = k->b->out;
    int dominant = TG_NONE, mass = k->b->r->mass_row;
    if (k->trends[end * k->stride + mass].level == level)
        return mass;
    for (int j = k->stride - 2; j >= 0; j--) {
        const tg_trend *t = &k->trends[end * k->stride + j];
        bool limits_mass = (t->lead > 0 ? l->bounds[j].high : l->bounds[j].low) != TG_NONE;
        if (!l->redundant[j] && t->level == level && t->sure &&
            (limits_mass || dominant == TG_NONE))
            dominant = j;
    }
    return dominant;
}

static void set_lambdas(ranking *k, int end, int level)
{
    builder_state *b = k->b;
    lowered_end *own = &b->out->ends[end];
    int first = end * k->stride;
    own->dominant = b->out->guide.outlook.has_limit[end] ? dominant_row(k, end, level) : TG_NONE;
    for (int j = 0; j < k->stride && own->dominant != TG_NONE; j++) {
        if (k->trends[first + j].level != level || (j + 1 < k->stride && b->out->redundant[j]))
            continue;
        const expr *size = expr_mul(
            b->pool, expr_integer(b->pool, k->trends[first + own->dominant].lead > 0 ? 1 : -1),
            k->values[first + own->dominant]);
        const expr *lambda =
            expr_mul(b->pool, k->values[first + j], expr_pow_si(b->pool, size, -1));
        own->formulas[j] = lambda = is_placed(b, lambda) ? lambda : expr_simplify(b->pool, lambda);
        if (lambda->has_param)
            own->lambdas[j].input = add_number(b, lambda);
        else
            own->lambdas[j].value = expr_approximate(within_range(b, lambda));
    }
}

/* Two sides may trade a row between them, and whether the objective gains by that is a matter of
 * sizes as well as signs. */
static bool are_both_settled(const ranking *k, bool is_firm)
{
    const lowered *l = k->b->out;
    bool may_trade = false, sizes_move = false;
    for (int i = 0; i < 2 * k->stride; i++) {
        const tg_trend *upper = &k->trends[i], *lower = &k->trends[i + 2 * k->stride];
        int j = i % k->stride, goal = i - j + k->stride - 1;
        if (j + 1 == k->stride || upper->level == TG_NONE || lower->level == TG_NONE ||
            upper->lead * lower->lead > 0 || l->rows[j].sign != 0)
            continue;
        bool is_top = true;
        for (int other = i - j; other < goal; other++)
            is_top &= l->redundant[other % k->stride] || k->trends[other].level <= upper->level;
        may_trade |= is_top;
        for (int side = 0; side < 2 && is_top; side++)
            sizes_move |= k->values[i + 2 * side * k->stride]->has_param ||
                          k->values[goal + 2 * side * k->stride]->has_param;
    }
    return !sizes_move && (!k->is_in_doubt || (is_firm && !may_trade));
}

static void settle(ranking *k, const openness *ends)
{
    lowered *l = k->b->out;
    tg_outlook *outlook = &l->guide.outlook;
    int level[TG_MOST_ENDS];
    for (int end = 0; end < k->ends; end++) {
        bool swings = false;
        for (int j = 0; j < k->stride; j++)
            find_trend(k, end * k->stride + j, j + 1 == k->stride && !swings, &swings);
        outlook->open[end] = ends->open[end];
    }
    tg_settle_ends(k->stride - 1, k->ends, l->bounds, k->trends, l->redundant, level, outlook);
    bool is_firm = true;
    for (int end = 0; end < k->ends; end++)
        is_firm &= !outlook->open[end] || outlook->has_limit[end];
    for (int j = 0; j + 1 < k->stride; j++)
        is_firm &= !l->bounds[j].is_infinite;
    l->guide.is_settled = k->ends == 2 ? !k->is_in_doubt || is_firm : are_both_settled(k, is_firm);
    for (int end = 0; end < k->ends && l->guide.is_settled; end++)
        set_lambdas(k, end, level[end]);
}

/* A lead behind one that is sure never counts. */
static void keep_leads(ranking *k)
{
    builder_state *b = k->b;
    lowered *l = b->out;
    for (int i = 0; i < k->ends * k->stride; i++)
        for (int n = 0; n < k->leads[i].count; n++) {
            const lead *own = &k->leads[i].items[n];
            if (!k->growths_move && k->trends[i].sure && own->rank < k->trends[i].level)
                continue;
            tg_lead kept = {(tg_end)(i / k->stride),
                            i % k->stride,
                            own->rank,
                            add_number(b, within_range(b, own->value)),
                            expr_is(own->swing, 0) ? TG_NONE
                                                   : add_number(b, within_range(b, own->swing)),
                            own->crests,
                            own->is_last};
            APPEND(l->leads, l->lead_count, kept);
        }
    for (int i = 0; k->growths_move && i < k->growth_count; i++) {
        tg_growth_term term;
        if (!fitted_growth(b, &k->growths[i], &term) && !add_growth(b, &k->growths[i], &term))
            refuse_growth(b->pool, b->pool->at);
        APPEND(l->growths, l->growth_count, term);
    }
}

void add_limits(builder_state *b)
{
    lowered *l = b->out;
    size_t stride = (size_t)b->r->row_count + 1, count = 2 * (size_t)tail_count(b->r);
    openness ends = ends_left_open(b);
    ranking k = {.b = b,
                 .stride = (int)stride,
                 .ends = (int)count,
                 .leads = memory_zeroed(count * stride, sizeof *k.leads),
                 .trends = memory_zeroed(count * stride, sizeof *k.trends),
                 .values = memory_zeroed(count * stride, sizeof(const expr *))};
    l->redundant = memory_zeroed(stride, sizeof(int));
    for (int end = 0; end < k.ends; end++) {
        reduction_face(b->r, end / 2);
        l->ends[end] = (lowered_end){TG_NONE, memory_zeroed(stride, sizeof(const expr *)),
                                     memory_zeroed(stride, sizeof(tg_lambda))};
        for (int j = 0; j < k.stride; j++) {
            l->ends[end].lambdas[j].input = TG_NONE;
            if (ends.open[end] && !b->pool->failure.failed)
                k.leads[end * k.stride + j] = leads_of(b, j, (tg_end)(end % 2));
        }
    }
    reduction_face(b->r, 0);
    rank_leads(&k);
    if (!k.growths_move && !b->pool->failure.failed)
        settle(&k, &ends);
    if (!l->guide.is_settled || ends.may_change)
        keep_leads(&k);
    for (size_t i = 0; i < count * stride; i++)
        free(k.leads[i].items);
    free(k.leads);
    free(k.trends);
    free(k.values);
    free(k.growths);
}
