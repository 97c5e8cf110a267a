/* The global check, called directly with multipliers that break the dual inequality by a hair.
 *
 * The multipliers of a random problem's solution all but touch the objective at its atoms. One of
 * them is lowered until Arb shows a violation at such a point.
 *
 *   TAILGEN_VIOLATIONS_TIMES  how many times the usual count of problems
 *   TAILGEN_VIOLATIONS_SEED   which ones */
#include "algebra/ball.h"
#include "solve/solution.h"
#include "support.h"
#include "varied.h"

#include <criterion/criterion.h>
#include <math.h>

enum { BITS = 192, DRAWS = 3, MOST_POINTS = 48, MOST_HINTS = 12, ROOM = VARIED_MOST_ROWS + 1 };
enum { SHALLOWEST = 6, DEEPEST = 14 }; /* digits of a violation, below the size of the terms */

typedef enum { NO_HINTS, TRUE_HINTS, RANDOM_HINTS, GARBAGE_HINTS, HINT_KINDS } hint_kind;

typedef struct {
    long problems, draws, solved, built, confirmed, accepted_lifted;
    long by_extent[EXTENTS], by_goal[GOAL_KINDS], by_order[5], by_digits[DEEPEST + 1];
    long with_density, with_units, with_kernels, with_tables, with_fits;
} tally;

typedef struct {
    double length;
    arb_ptr means; /* by row, the objective last */
} sample;

/* One problem, solved at one set of params. */
typedef struct {
    const varied *varied;
    const reduction *reduction;
    solver *solver;
    random_source *source;
    expr_pool pool;
    const expr *values[VARIED_PARAMS];
    int rows, sample_count, touch_count;
    double dual[ROOM], cut;
    sample samples[MOST_POINTS];
    tg_point touches[ROOM];
} trial;

/* The function whose mean the multipliers bound from above. */
static const expr *maximized_function(trial *t)
{
    const varied *v = t->varied;
    expr_pool *pool = &t->pool;
    const expr *sense = expr_integer(pool, v->problem.sense);
    if (v->goal == OF_A_MEAN)
        return expr_mul(pool, sense, v->problem.objective.argument);
    const expr *length = expr_sub(pool, expr_x(pool), expr_double(pool, v->origin));
    const expr *excess = expr_sub(pool, expr_mul(pool, sense, length), expr_double(pool, t->cut));
    return v->goal == OF_VAR ? expr_call(pool, EXPR_POSITIVE, excess)
                             : expr_apply(pool, EXPR_MAX, excess, expr_integer(pool, 0));
}

/* A row that is never negative and has a bound of 0 may close a span, where nothing need hold. */
static bool may_forbid(const trial *t, int j, const arb_t mean)
{
    const expr *high = j < t->rows ? t->reduction->rows[j].high : NULL;
    return high && expr_is(high, 0) && arb_is_positive(mean);
}

static void add_sample(trial *t, double length)
{
    if (!varied_allows(t->varied, length) || t->sample_count == MOST_POINTS)
        return;
    arb_ptr means = _arb_vec_init(t->rows + 1);
    quantity objective = {.argument = maximized_function(t)};
    bool is_usable = true;
    for (int j = 0; j <= t->rows && is_usable; j++) {
        const quantity *q = j < t->rows ? t->reduction->rows[j].quantity : &objective;
        arb_one(means + j);
        if (q)
            varied_mean(means + j, t->varied, q, t->values, length);
        is_usable = arb_is_finite(means + j) && !may_forbid(t, j, means + j);
    }
    if (is_usable)
        t->samples[t->sample_count++] = (sample){length, means};
    else
        _arb_vec_clear(means, t->rows + 1);
}

/* Where the rows may jump, the touch may be on either side of an atom. */
static void sample_atoms(trial *t)
{
    const solver_answer *answer = &t->solver->answer;
    const varied *v = t->varied;
    for (const tg_atom *atom = answer->atoms; atom < answer->atoms + answer->atom_count; atom++) {
        double step = 4 * DBL_EPSILON * fmax(fabs(atom->length), v->unit);
        add_sample(t, atom->length);
        if (v->order == 0 || atom->kind != TG_AT) {
            add_sample(t, atom->length - step);
            add_sample(t, atom->length + step);
        }
    }
}

static double middle_of(const arb_t ball)
{
    return arf_get_d(arb_midref(ball), ARF_RND_NEAR);
}

/* Sum of y_j G_j - H at the sample. */
static void enclose_slack(arb_t slack, const trial *t, const sample *at, const double *y)
{
    arb_t factor;
    arb_init(factor);
    arb_neg(slack, at->means + t->rows);
    for (int j = 0; j < t->rows; j++) {
        arb_set_d(factor, y[j]);
        arb_addmul(slack, factor, at->means + j, BITS);
    }
    arb_clear(factor);
}

static double size_of_terms(const trial *t, const sample *at)
{
    double size = fabs(middle_of(at->means + t->rows));
    for (int j = 0; j < t->rows; j++)
        size += fabs(t->dual[j] * middle_of(at->means + j));
    return size;
}

/* Lowers one multiplier until the first sample is violated by this share of its terms, so that no
 * other sample is violated by more. Returns whether Arb confirms the violation. */
static bool break_dual(const trial *t, int lowered_row, double share, double *y)
{
    arb_t slack;
    arb_init(slack);
    const sample *first = NULL;
    double least = INFINITY;
    for (const sample *at = t->samples; at < t->samples + t->sample_count; at++) {
        enclose_slack(slack, t, at, t->dual);
        double mean = middle_of(at->means + lowered_row), size = size_of_terms(t, at);
        double step = (middle_of(slack) + share * size) / mean;
        if (mean > 0 && size > 0 && step < least) {
            least = step;
            first = at;
        }
    }
    memcpy(y, t->dual, sizeof t->dual);
    y[lowered_row] -= least;
    if (first)
        enclose_slack(slack, t, first, y);
    bool is_confirmed = first && arb_is_negative(slack);
    arb_clear(slack);
    return is_confirmed;
}

static double draw_garbage(random_source *source)
{
    static const double odd[] = {NAN,    INFINITY, -INFINITY, 0,     -1,      DBL_TRUE_MIN,
                                 1e-299, 1e-150,   1e150,     1e299, DBL_MAX, DBL_MIN};
    return draw_below(source, 2) ? odd[draw_below(source, LENGTH_OF(odd))]
                                 : (tg_double){.bits = random_bits(source)}.value;
}

static tg_point draw_hint(const trial *t, hint_kind kind)
{
    random_source *source = t->source;
    int pieces = TG_SIZE(&t->solver->instance, PIECES);
    if (kind == GARBAGE_HINTS)
        return (tg_point){draw_below(source, pieces + 6) - 3, draw_garbage(source)};
    if (t->touch_count == 0 || draw_below(source, 2))
        return (tg_point){draw_below(source, pieces),
                          draw_scale(source, 1e-3, 1e3) * t->varied->unit};
    tg_point near = t->touches[draw_below(source, t->touch_count)];
    near.t *= 1 + draw_between(source, -1, 1) * draw_scale(source, 1e-16, 1e-2);
    return near;
}

static bool is_accepted(const trial *t, const double *y, hint_kind kind)
{
    solver *s = t->solver;
    tg_point hints[MOST_HINTS];
    tg_probe probe = {.splits = hints, .length = t->varied->unit};
    if (kind == TRUE_HINTS) {
        probe.splits = t->touches;
        probe.split_count = t->touch_count;
    } else if (kind != NO_HINTS) {
        probe.split_count = 1 + draw_below(t->source, MOST_HINTS);
        for (int i = 0; i < probe.split_count; i++)
            hints[i] = draw_hint(t, kind);
        probe.length *= kind == GARBAGE_HINTS ? draw_garbage(t->source) : 1;
    }
    double blended[ROOM];
    tg_number room[ROOM];
    tg_blend_dual(&s->instance, y, room, blended);
    s->work.work = (tg_work){0, TG_DEFAULT_WORK};
    return tg_submit(&s->ledger, blended, 1, &probe) == TG_HOLDS;
}

static void count_violation(tally *sum, const trial *t, int digits)
{
    const varied *v = t->varied;
    const int *size = t->solver->problem->model.size;
    sum->confirmed++;
    sum->by_extent[v->extent]++;
    sum->by_goal[v->goal]++;
    sum->by_order[FLINT_MIN(v->order, LENGTH_OF(sum->by_order) - 1)]++;
    sum->by_digits[digits]++;
    sum->with_density += v->has_density;
    sum->with_units += v->unit != 1;
    sum->with_kernels += size[TG_SIZE_KERNELS] > 0;
    sum->with_tables += size[TG_SIZE_TABLES] > size[TG_SIZE_FITS];
    sum->with_fits += size[TG_SIZE_FITS] > 0;
}

static void expect_refusal(bool is_refused, const trial *t, int digits, const char *how)
{
    cr_expect(is_refused, "%s accepts a violation of 1e-%d at c=%.17g k=%.17g, cut %g, in\n%s", how,
              digits, expr_approximate(t->values[0]), expr_approximate(t->values[2]), t->cut,
              t->varied->problem.text);
}

/* The lift is twice the violation, and what the check may charge for rounding or for a table. */
static void try_violation(tally *sum, const trial *t, int digits)
{
    static const char *const ways[HINT_KINDS] = {"no hint", "a true hint", "a random hint",
                                                 "a garbage hint"};
    int mass = t->reduction->mass_row;
    int lowered_row = draw_below(t->source, 4) ? mass : draw_below(t->source, t->rows);
    double y[ROOM], share = pow(10, -digits);
    sum->built++;
    if (!break_dual(t, lowered_row, share, y))
        return;
    count_violation(sum, t, digits);
    for (hint_kind kind = NO_HINTS; kind < HINT_KINDS; kind++)
        expect_refusal(!is_accepted(t, y, kind), t, digits, ways[kind]);
    double lifted[ROOM], charge = t->varied->functions == POLYNOMIALS ? 1e-11 : 1e-8;
    break_dual(t, lowered_row, -share - charge, lifted);
    sum->accepted_lifted += is_accepted(t, lifted, (hint_kind)draw_below(t->source, GARBAGE_HINTS));
}

static void try_public_check(const trial *t)
{
    double y[ROOM];
    int digits = DEEPEST - draw_below(t->source, 4);
    if (!break_dual(t, t->reduction->mass_row, pow(10, -digits), y))
        return;
    double bound = solver_certify(t->solver, t->values, y, t->cut);
    expect_refusal(t->varied->problem.sense * bound == INFINITY, t, digits, "solver_certify");
}

/* The solve may have fitted finer tables than a new ledger starts with. */
static void lay_out_as_solved(const trial *t)
{
    solver *s = t->solver;
    int effort = s->instance.programs.effort;
    bool is_placed = solver_set_up(s, t->values, t->cut);
    if (effort > 0) {
        tg_refit(&s->ledger, effort, TG_DEFAULT_TOLERANCE);
        is_placed = tg_place(&s->ledger, tg_move_origin(&s->instance, t->cut, 0), 0) == TG_OPTIMAL;
    }
    cr_assert(is_placed, "no layout for\n%s", t->varied->problem.text);
}

static void try_draw(tally *sum, trial t)
{
    solver *s = t.solver;
    varied_draw_params(t.varied, t.source, &t.pool, t.values);
    sum->draws++;
    tg_status status = solver_run(s, t.values, (solver_options){.runtime.max_work = 20000});
    if (status == TG_OPTIMAL) {
        sum->solved++;
        t.cut = s->answer.cut;
        memcpy(t.dual, s->answer.dual, (size_t)t.rows * sizeof *t.dual);
        for (; t.touch_count < s->work.candidate.count; t.touch_count++)
            t.touches[t.touch_count] = tg_point_of(&s->work.candidate.atom[t.touch_count]);
        sample_atoms(&t);
        lay_out_as_solved(&t);
        for (int digits = SHALLOWEST; digits <= DEEPEST; digits++)
            try_violation(sum, &t, digits);
        try_public_check(&t);
    }
    for (int i = 0; i < t.sample_count; i++)
        _arb_vec_clear(t.samples[i].means, t.rows + 1);
    expr_pool_clear(&t.pool);
}

static void try_problem(tally *sum, random_source *source, function_kind functions)
{
    varied v;
    family lowered_once;
    failure f = {0};
    varied_init(&v, source, functions);
    if (family_lower(&lowered_once, &v.problem, &f)) {
        solver s;
        solver_init(&s, &lowered_once.lowered);
        const reduction *r = &lowered_once.reduction;
        trial t = {
            .varied = &v, .reduction = r, .solver = &s, .source = source, .rows = r->row_count};
        sum->problems++;
        for (int i = 0; i < DRAWS; i++)
            try_draw(sum, t);
        solver_clear(&s);
    } else {
        cr_log_info("refused: %s\n%s", f.message, v.problem.text);
    }
    family_clear(&lowered_once);
    varied_clear(&v);
}

static void expect_each(const long *counts, int first, int end, const char *what)
{
    for (int i = first; i < end; i++)
        cr_expect_gt(counts[i], 0, "no violation with %s %d", what, i);
}

static tally try_problems(function_kind functions, long usual_count)
{
    long count = usual_count * environment_number("TAILGEN_VIOLATIONS_TIMES", 1);
    random_source seeds = {(uint64_t)environment_number("TAILGEN_VIOLATIONS_SEED", 1)};
    tally sum = {0};
    for (long i = 0; i < count; i++)
        try_problem(&sum, &(random_source){random_bits(&seeds) + functions}, functions);
    fprintf(stderr,
            "%ld of %ld problems lowered, %ld of %ld sets of params solved; %ld of %ld violations "
            "confirmed, and %ld of those accepted once lifted.\n",
            sum.problems, count, sum.solved, sum.draws, sum.confirmed, sum.built,
            sum.accepted_lifted);
    cr_expect_geq(10 * sum.confirmed, 7 * count * DRAWS * (DEEPEST - SHALLOWEST + 1),
                  "under 70%% of the tries give a violation");
    cr_expect_geq(10 * sum.accepted_lifted, 8 * sum.confirmed, "under 80%% pass once lifted");
    expect_each(sum.by_digits, SHALLOWEST, DEEPEST + 1, "digits");
    return sum;
}

static void expect_variety(const tally *sum)
{
    expect_each(sum->by_extent, 0, EXTENTS, "extent");
    expect_each(sum->by_goal, 0, GOAL_KINDS, "goal");
    expect_each(sum->by_order, 0, LENGTH_OF(sum->by_order), "order");
    cr_expect(sum->with_density > 0 && sum->with_units > 0);
}

Test(certify_violations, of_polynomials)
{
    tally sum = try_problems(POLYNOMIALS, 50);
    expect_variety(&sum);
}

Test(certify_violations, of_closed_forms)
{
    tally sum = try_problems(CLOSED_FORMS, 25);
    expect_variety(&sum);
    cr_expect_gt(2 * sum.with_kernels, sum.confirmed);
}

Test(certify_violations, of_tables)
{
    tally sum = try_problems(TABULATED, 12);
    cr_expect_gt(2 * sum.with_tables, sum.confirmed);
}

Test(certify_violations, of_fitted_curves)
{
    tally sum = try_problems(FITTED, 20);
    cr_expect_gt(2 * sum.with_fits, sum.confirmed);
}
