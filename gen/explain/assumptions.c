/* The paper writes every constraint as an upper bound, so a row with a lower bound counts there as
 * its negative: side 1 is the row and side -1 that negative. */
#include "explain/assumptions.h"

#include "algebra/expand.h"
#include "algebra/scalar.h"
#include "algebra/simplify.h"
#include "reduce/domain.h"

enum { FAR_TERMS = 6 };

/* Rising, so that the worst of several is the greatest. */
typedef enum { HOLDS, NOT_NEEDED, NOT_ESTABLISHED, FAILS } standing;

typedef struct {
    standing standing;
    int row; /* that decided it, or -1 */
} finding;

static void worsen(finding *f, standing s, int j)
{
    if (s > f->standing)
        *f = (finding){s, j};
}

/* Far out, g keeps one sign or is bounded. */
static bool is_one_sided_far_out(expr_pool *pool, const expr *g)
{
    polynomial p;
    if (expr_polynomial(pool, g, NULL, &p))
        return true;
    expander x;
    asymptotic a;
    expander_init(&x, pool, FAR_TERMS);
    bool bounded = expand_somewhere(&x, &a, g, AT_INFINITY) &&
                   (a.count == 0 || growth_sign(pool, &a.terms[0].growth) <= 0) &&
                   (!a.has_rest || growth_sign(pool, &a.rest) <= 0);
    bool one_sided = bounded || sign_is_known(expand_sign(&x, g, AT_INFINITY));
    expander_clear(&x);
    return one_sided;
}

/* Local integrability is checked by the reduction. */
static finding check_one_sided(reduction *r)
{
    finding f = {HOLDS, -1};
    for (int j = 0; j <= r->row_count; j++)
        for (int i = 0; i < r->rows[j].cells.count && f.standing == HOLDS; i++) {
            const cell *c = &r->rows[j].cells.items[i];
            if (!domain_value_at(&r->pool, c->value, c->low.items[0].at, 1) ||
                !(c->high.count
                      ? domain_value_at(&r->pool, c->value, c->high.items[0].at, -1) != NULL
                      : is_one_sided_far_out(&r->pool, c->value)))
                worsen(&f, NOT_ESTABLISHED, j);
        }
    return f;
}

/* M is the fastest row that is kept, and no slower than the mass row, which is u^J/D!. */
static finding check_dominant(const limits *l)
{
    const end_limits *e = &l->ends[END_FAR];
    return (finding){!e->open ? NOT_NEEDED : e->dominant >= 0 ? HOLDS : NOT_ESTABLISHED, -1};
}

static finding check_lambdas(const reduction *r, const limits *l)
{
    finding f = check_dominant(l);
    for (int j = 0; j < r->row_count && f.standing == HOLDS; j++)
        if (!l->fates[j].dropped && !l->ends[END_FAR].lambda[j])
            worsen(&f, NOT_ESTABLISHED, j);
    return f;
}

/* Without a shape G is g itself: at each cut, side * g may not lie above its limits. */
static standing check_cuts(reduction *r, const partition *t, int j, int side)
{
    standing worst = HOLDS;
    for (int i = 0; i < t->count && worst != FAILS; i += 2) {
        const row_piece *point = &t->pieces[i];
        if (i > 0 && point[-1].values[j] == point[1].values[j] && !point[1].values[j]->has_x &&
            point->values[j] == point[1].values[j])
            continue;
        for (int from = i == 0 ? 1 : -1; from <= 1; from += 2) {
            const expr *limit = domain_value_at(&r->pool, point[from].values[j], point->low, from);
            signum order = limit ? scalar_compare(&r->pool, point->values[j], limit) : SIGN_UNKNOWN;
            if (sign_is(order, side))
                worst = FAILS;
            else if (!sign_is_known(order) && worst == HOLDS)
                worst = NOT_ESTABLISHED;
        }
    }
    return worst;
}

/* With a shape, an integral is continuous for u > 0, and takes its limit at 0 if it has one. */
static standing check_semicontinuous(reduction *r, const partition *t, const limits *l, int j,
                                     int side)
{
    const row *w = &r->rows[j];
    const trend *near = &l->ends[END_NEAR].trends[j];
    if (r->order == 0)
        return check_cuts(r, t, j, side);
    if (w->point && density_power(r, w) == 0 && density_sign(w) != side &&
        scalar_less(&r->pool, r->threshold, w->point))
        return FAILS;
    if (!l->ends[END_NEAR].open)
        return NOT_ESTABLISHED;
    growth constant = growth_of(&r->pool, r->weight - r->order, 0);
    int order = near->negligible ? -1 : growth_compare(&r->pool, &near->growth, &constant);
    return order < 0 ? HOLDS : !near->lead ? NOT_ESTABLISHED : order == 0 ? HOLDS : FAILS;
}

static finding check_constraints(reduction *r, const partition *t, const limits *l)
{
    finding f = {HOLDS, -1};
    for (int j = 0; j < r->row_count && f.standing != FAILS; j++)
        for (int side = -1; side <= 1 && !l->fates[j].dropped; side += 2)
            if (side > 0 ? r->rows[j].high : r->rows[j].low)
                worsen(&f, check_semicontinuous(r, t, l, j, side), j);
    return f;
}

/* Looks for the constant row that the choice of J gives. */
static finding check_positive(reduction *r, const limits *l)
{
    if (r->weight == 0)
        return (finding){HOLDS, r->mass_row};
    for (int j = 0; j < r->row_count; j++) {
        const row *w = &r->rows[j];
        if (w->point && w->derivative + 1 == r->weight && !l->fates[j].dropped &&
            (density_sign(w) > 0 ? w->high : w->low) &&
            scalar_equal(&r->pool, w->point, r->threshold))
            return (finding){HOLDS, j};
    }
    return (finding){NOT_ESTABLISHED, -1};
}

json_t *explain_assumptions(reduction *r, const partition *t, const limits *l)
{
    static const char *const standings[] = {"holds", "not needed", "not established", "fails"};
    const struct {
        const char *statement;
        finding finding;
    } list[] = {
        {"h and each g are locally integrable, and bounded above or below", check_one_sided(r)},
        {"Slater's condition, which explain does not test", {NOT_ESTABLISHED, -1}},
        {"far out, G_M stays away from 0 and each G_j/G_M is bounded", check_dominant(l)},
        {"each lambda_jM exists", check_lambdas(r, l)},
        {"each G_j is lower semicontinuous and locally bounded", check_constraints(r, t, l)},
        {"H is upper semicontinuous and locally bounded",
         {check_semicontinuous(r, t, l, r->row_count, -1), -1}},
        {"some G_j has a positive infimum", check_positive(r, l)},
    };
    json_t *out = json_array();
    for (int i = 0; i < (int)(sizeof list / sizeof *list); i++) {
        finding f = list[i].finding;
        json_array_append_new(out, json_pack("{si ss ss so?}", "number", i + 1, "statement",
                                             list[i].statement, "status", standings[f.standing],
                                             "row", f.row >= 0 ? notation_row(r, f.row) : NULL));
    }
    return out;
}

/* Whether a row that limits mass keeps up with the objective at this end. */
static bool holds_objective(reduction *r, const end_limits *e)
{
    const trend *goal = &e->trends[r->row_count];
    return !e->open ||
           (e->dominant >= 0 &&
            (e->lambda[r->row_count] || (goal->lead && scalar_is_negative(&r->pool, goal->lead))));
}

/* 0 unless the hypotheses of a case are established, but for the consistency of the other rows. */
static int corollary_case(reduction *r, const limits *l, int j)
{
    const end_limits *e = &l->ends[END_FAR];
    const trend *g = &e->trends[j], *goal = &e->trends[r->row_count];
    if (l->end_count > 2 || l->fates[j].infinite != INFINITE_FREE || l->fates[j].end != END_FAR ||
        e->dominant < 0 || trend_compare(&r->pool, g, &e->trends[e->dominant]) <= 0)
        return 0;
    int race = trend_compare(&r->pool, g, goal);
    if (!l->outgrown)
        return race > 0 && holds_objective(r, e) && holds_objective(r, &l->ends[END_NEAR]) ? 3 : 0;
    if (race >= 0)
        return 1;
    bool rises = goal->lead && scalar_is_positive(&r->pool, goal->lead);
    return rises && check_positive(r, l).standing == HOLDS ? 2 : 0;
}

static const char *infinite_reason(row_fate fate, int corollary)
{
    static const char *const cases[] = {
        "Case 1 of the corollary on infinite-value constraints: Z* = inf, and G grows at least as "
        "fast as H. If the other rows are consistent, dropping it changes nothing.",
        "Case 2 of the corollary on infinite-value constraints: Z* = inf, H grows at least as fast "
        "as G, and some G_j has a positive infimum. If the other rows are consistent, dropping it "
        "changes nothing.",
        "Case 3 of the corollary on infinite-value constraints: Z* is finite, and G outgrows both "
        "G_M and H. If the other rows are consistent, dropping it changes nothing."};
    if (corollary > 0)
        return cases[corollary - 1];
    if (fate.infinite == INFINITE_CONTRADICTED)
        return "No case of the corollary applies. At each end g is negative, or grows no faster "
               "than a row that limits mass there, so E[g] cannot be inf: the problem is "
               "infeasible.";
    if (fate.infinite == INFINITE_UNDECIDED)
        return "No case of the corollary is established. Dropping it is safe but may not be sharp, "
               "so the status is inexact.";
    return !end_is_far(fate.end)
               ? "The corollary speaks of u -> inf, but its argument carries over to u -> 0, where "
                 "G outgrows every row that could object. It is dropped."
               : "No case of the corollary is established as it is stated, but G outgrows every "
                 "row that could object to mass far out. It is dropped.";
}

json_t *explain_infinite_rows(reduction *r, const limits *l)
{
    static const char *const verdicts[] = {[INFINITE_FREE] = "dropped",
                                           [INFINITE_CONTRADICTED] = "contradicted",
                                           [INFINITE_UNDECIDED] = "undecided"};
    json_t *out = json_array();
    for (int j = 0; j < r->row_count; j++) {
        if (!r->rows[j].infinite)
            continue;
        int corollary = corollary_case(r, l, j);
        json_array_append_new(out,
                              json_pack("{so ss ss so? ss}", "row", notation_row(r, j), "label",
                                        r->rows[j].label, "verdict", verdicts[l->fates[j].infinite],
                                        "case", corollary ? json_integer(corollary) : NULL,
                                        "reason", infinite_reason(l->fates[j], corollary)));
    }
    return out;
}
