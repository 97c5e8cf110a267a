/* Sets `solve`, its reduction and the symbolic reduction against direct evaluation. */
#include "algebra/ball.h"
#include "algebra/scalar.h"
#include "check/crosscheck.h"
#include "formulas.h"
#include "reduce/domain.h"
#include "solve/solution.h"
#include "support.h"
#include "weak_functions.h"

#include <criterion/criterion.h>
#include <stdlib.h>
#include <string.h>

enum { DEFAULT_COUNT = 400, BITS = 768, PROBES = 3 * WEAK_POINTS };

/* A case counts as the worst that befell any part of it. */
typedef enum { AGREED, REFUSED, UNDECIDED, DISAGREED, OUTCOMES } outcome;

/* The maximized objective at x, from above and from below: the two differ only as limits. */
typedef struct {
    const expr *x;
    arb_t direct[2];
    bool is_special;
} probe;

typedef struct {
    const char *text;
    problem problem;
    expr_pool pool;
    const expr *params[2];
    const expr *end; /* of the tail */
    probe probes[PROBES];
    int probe_count;
    outcome outcome;
} trial;

static void report(trial *t, outcome found, const char *what, const expr *x)
{
    cr_expect_neq(found, DISAGREED, "%s, at x = %.17g\n%s", what, x ? expr_approximate(x) : 0,
                  t->text);
    t->outcome = found > t->outcome ? found : t->outcome;
}

static void report_refusal(trial *t, const failure *f)
{
    bool is_undecided = strstr(f->message, "could not") || strstr(f->message, "told apart");
    report(t, is_undecided ? UNDECIDED : REFUSED, f->message, NULL);
}

static void evaluate_directly(trial *t, probe *p, slong bits)
{
    as_written w = {.params = t->params, .prec = bits};
    arb_t point;
    arb_init(point);
    expr_ball(point, p->x, NULL, bits);
    bool has_value = false;
    for (int side = 0; side < 2; side++) {
        if (side > 0 && has_value && !p->is_special)
            arb_set(p->direct[1], p->direct[0]);
        else
            has_value = as_written_at_cut(&w, p->direct[side], t->problem.objective.argument, point,
                                          side ? -1 : 1);
    }
    if (p == t->probes && arb_is_finite(p->direct[0]))
        arb_set(p->direct[1], p->direct[0]); /* below the threshold nothing counts */
    for (int side = 0; side < 2; side++)
        arb_mul_si(p->direct[side], p->direct[side], t->problem.sense, bits);
    arb_clear(point);
}

static void add_probe(trial *t, const expr *x, bool is_special)
{
    probe *p = &t->probes[t->probe_count++];
    *p = (probe){.x = x, .is_special = is_special};
    arb_init(p->direct[0]);
    arb_init(p->direct[1]);
    evaluate_directly(t, p, BITS);
}

/* A limit is only estimated, so a difference must stand up to a closer look. */
static bool matches(trial *t, probe *p, const arb_t value)
{
    for (int look = 0; look < 2; look++) {
        if (look > 0)
            evaluate_directly(t, p, 16 * BITS);
        for (int side = 0; side < 2; side++)
            if (arb_is_finite(p->direct[side]) && arb_overlaps(value, p->direct[side]))
                return true;
    }
    return false;
}

static void add_probes(trial *t, const weak_problem *w)
{
    static const char *const offsets[] = {"0", "1.1e-9", "-0.0173"};
    failure f = {0};
    const expr *points[WEAK_POINTS];
    for (int i = 0; i < WEAK_POINTS; i++)
        points[i] = problem_parse_number(&t->pool, w->points[i], &f);
    t->end = points[WEAK_POINTS - 1];
    for (int i = 0; i < PROBES; i++) {
        const expr *x =
            expr_add(&t->pool, points[i / 3], problem_parse_number(&t->pool, offsets[i % 3], &f));
        if ((i % 3 > 0 || t->problem.order == 0) && scalar_at_most(&t->pool, points[0], x) &&
            (i % 3 > 0 || i == 0 || !expr_same(x, points[0])))
            add_probe(t, x, i % 3 == 0);
    }
    cr_assert_not(f.failed, "%s", f.message);
}

static const expr *at_params(trial *t, const expr *e)
{
    return expr_substitute(&t->pool, e, NULL, t->params);
}

/* Whether x lies within the edges; *side gets the direction into the cell. */
static bool holds_point(trial *t, const cell *c, const expr *x, int *side)
{
    *side = 1;
    for (int is_high = 1; is_high >= 0; is_high--) {
        const edge_set *edges = is_high ? &c->high : &c->low;
        for (int i = 0; i < edges->count; i++) {
            int order = scalar_demand_order(&t->pool, x, at_params(t, edges->items[i].at));
            if (order == 0 ? !edges->items[i].closed : (order > 0) == is_high)
                return false;
            *side = order != 0 ? *side : is_high ? -1 : 1;
        }
    }
    return true;
}

static bool is_on(trial *t, const cell *c)
{
    return scalar_demand_sign(&t->pool, at_params(t, c->enabled)) != 0;
}

/* The sum of the cells at x, or NULL if one has no value there. */
static const expr *cells_at(trial *t, const cell_list *cells, const expr *x)
{
    const expr *sum = expr_integer(&t->pool, 0);
    for (int i = 0, side; sum && i < cells->count; i++) {
        const cell *c = &cells->items[i];
        if (!is_on(t, c) || !holds_point(t, c, x, &side))
            continue;
        const expr *value = domain_value_at(&t->pool, at_params(t, c->value), x, side);
        sum = value ? expr_add(&t->pool, sum, value) : NULL;
    }
    return sum;
}

static void compare_cells(trial *t, const reduction *r, const char *what)
{
    arb_t value;
    arb_init(value);
    for (int i = 0; i < t->probe_count; i++) {
        probe *p = &t->probes[i];
        const expr *sum = cells_at(t, &r->rows[r->row_count].cells, p->x);
        if (sum)
            expr_ball(value, sum, NULL, BITS);
        bool is_known = sum && arb_is_finite(value) && !t->pool.failure.failed;
        bool differs = is_known && !matches(t, p, value);
        bool has_limit = arb_is_finite(p->direct[0]) || arb_is_finite(p->direct[1]);
        if (differs)
            report(t, has_limit || !p->is_special ? DISAGREED : UNDECIDED, what, p->x);
        else if (!is_known && has_limit)
            report(t, UNDECIDED, what, p->x);
        t->pool.failure = (failure){0};
    }
    arb_clear(value);
}

static bool applies(trial *t, const cell_list *cells)
{
    splitter s = {.pool = &t->pool, .keeps_points = true};
    for (int i = 0; i < cells->count; i++) {
        const cell *c = &cells->items[i];
        cell at = {.enabled = c->enabled};
        bool is_left = is_on(t, c);
        for (int is_low = 0; is_low < 2; is_low++) {
            const edge_set *edges = is_low ? &c->low : &c->high;
            for (int k = 0; is_left && k < edges->count; k++)
                is_left = cell_restrict(
                    &s, &at, (edge){at_params(t, edges->items[k].at), edges->items[k].closed},
                    is_low);
        }
        if (is_left && !t->pool.failure.failed)
            return true;
        t->pool.failure = (failure){0};
    }
    return false;
}

/* A factor that is 0 at these params can wipe out an undefined factor, which only the symbolic
 * reduction then sees. */
static void compare_symbolic(trial *t, const expr *threshold, bool is_accepted)
{
    reduction r;
    if (!reduce_symbolic(&r, &t->problem, threshold)) {
        report_refusal(t, &r.pool.failure);
    } else if (r.searches.count > 0) {
        report(t, REFUSED, "only a solver can place this kink", NULL);
    } else if (applies(t, &r.excluded.undefined)) {
        bool may_hide = expr_is_count(t->params[0], 1) || expr_is_count(t->params[1], 1);
        report(t, is_accepted && !may_hide ? DISAGREED : REFUSED, "good params are called bad",
               NULL);
    } else if (applies(t, &r.excluded.unknown)) {
        report(t, UNDECIDED, "unknown", NULL);
    } else {
        compare_cells(t, &r, "the symbolic reduction differs");
    }
    reduction_clear(&r);
}

static bool beats(const probe *p, const arb_t bound)
{
    return arb_gt(p->direct[0], bound) && arb_gt(p->direct[1], bound);
}

/* All the mass may sit at any probe, so none may beat the bound. */
static void compare_bound(trial *t, const solver *s)
{
    if (s->status == TG_INFEASIBLE)
        report(t, DISAGREED, "a feasible problem is called infeasible", NULL);
    if (s->status == TG_INEXACT)
        report(t, UNDECIDED, "inexact", NULL);
    if (t->problem.order > 0 || s->status == TG_UNBOUNDED || !isfinite(s->answer.bound))
        return;
    arb_t bound;
    arb_init(bound);
    arb_set_d(bound, t->problem.sense * s->answer.bound);
    for (int i = 0; i < t->probe_count; i++) {
        probe *p = &t->probes[i];
        if (!scalar_at_most(&t->pool, p->x, t->end) || !beats(p, bound))
            continue;
        evaluate_directly(t, p, 16 * BITS);
        if (beats(p, bound))
            report(t, DISAGREED, "the bound is on the unsafe side", p->x);
    }
    arb_clear(bound);
}

static bool compare_concrete(trial *t)
{
    failure f = {0};
    subject exact;
    bool is_accepted = subject_init(&exact, &t->problem, NULL, NULL, false, &f);
    if (is_accepted) {
        compare_cells(t, &exact.reduction, "the reduction differs");
        if (!crosscheck_reduction(&exact, &f))
            report(t, strstr(f.message, "disagrees") ? DISAGREED : UNDECIDED, f.message, NULL);
        solution s;
        f = (failure){0};
        if (solution_init(&s, &t->problem, NULL, (solver_options){0}, &f))
            compare_bound(t, &s.solver);
        solution_clear(&s);
    }
    if (f.failed)
        report_refusal(t, &f);
    subject_clear(&exact);
    return is_accepted;
}

static outcome judge(uint64_t seed)
{
    weak_problem w;
    weak_problem_init(&w, seed);
    trial t = {.text = w.text};
    problem_from_text(&t.problem, "%s", w.text);
    cr_assert(bind_params(&t.pool, &t.problem, NULL, t.params));
    add_probes(&t, &w);
    compare_symbolic(&t, at_params(&t, t.problem.threshold), compare_concrete(&t));
    for (int i = 0; i < 2 * t.probe_count; i++)
        arb_clear(t.probes[i / 2].direct[i % 2]);
    expr_pool_clear(&t.pool);
    problem_clear(&t.problem);
    weak_problem_clear(&w);
    return t.outcome;
}

Test(reduce_random, every_reading_of_a_function_agrees)
{
    long first = environment_number("TAILGEN_WEAK_FIRST", 1);
    long count = environment_number("TAILGEN_WEAK_COUNT", DEFAULT_COUNT), tally[OUTCOMES] = {0};
    for (long seed = first; seed < first + count; seed++)
        tally[judge((uint64_t)seed)]++;
    fprintf(stderr, "%ld functions: %ld agreed, %ld refused, %ld undecided, %ld disagreed.\n",
            count, tally[AGREED], tally[REFUSED], tally[UNDECIDED], tally[DISAGREED]);
    cr_expect(count < DEFAULT_COUNT || 2 * tally[AGREED] > count, "under half could be compared");
}
