#include "solve/solution.h"

#include "algebra/ball.h"
#include "algebra/scalar.h"

static bool forward(const reduction *r, failure *f)
{
    return !r->pool.failure.failed || fail(f, r->pool.failure.at, "%s", r->pool.failure.message);
}

/* Well past the last cut, so that params can move it. */
static double reach_of(const reduction *r)
{
    double last = 0;
    for (const tail_side *own = r->sides; own < r->sides + tail_count(r); own++)
        for (const row *w = own->rows; w <= own->rows + r->row_count; w++) {
            if (w->point)
                last = fmax(last, expr_approximate(w->point));
            if (w->cells.count > 0)
                last = fmax(last,
                            expr_approximate(w->cells.items[w->cells.count - 1].low.items[0].at));
        }
    return 2 * last;
}

static bool is_sharp(const solver *s, solver_options options)
{
    double tolerance = options.runtime.tolerance > 0 ? options.runtime.tolerance : 1e-9;
    if (s->status == TG_OPTIMAL)
        return s->answer.gap <= tolerance * fabs(s->answer.bound) || s->answer.gap < 1e-50;
    return s->status != TG_INEXACT || options.runtime.max_work > 0;
}

/* Closed forms can cancel in doubles, as (1 - exp(-x/1e9)) * 1e9 does. Tables cannot. */
static void retry_tabulated(solution *s, solver_options options)
{
    lowered tables;
    solver other = {0};
    reduction *r = &s->reduction;
    if (lower(&tables, r, (lowering_options){.tabulate_all = true, .reach = reach_of(r)}) &&
        lowered_panel_count(&tables, TG_NONE) > lowered_panel_count(&s->lowered, TG_NONE)) {
        solver_init(&other, &tables);
        solver_run(&other, NULL, options);
    }
    bool decides = other.status == TG_INFEASIBLE || other.status == TG_UNBOUNDED;
    bool is_closer = other.answer.gap < s->solver.answer.gap &&
                     (other.status == TG_OPTIMAL || s->solver.status != TG_OPTIMAL);
    r->pool.failure = (failure){0};
    if (other.problem && (is_closer || (decides && s->solver.status == TG_INEXACT))) {
        solver_clear(&s->solver);
        lowered_clear(&s->lowered);
        lowered_move(&s->lowered, &tables);
        solver_move(&s->solver, &other, &s->lowered);
    } else {
        solver_clear(&other);
        lowered_clear(&tables);
    }
}

bool solution_init(solution *s, const problem *p, const expr *const *settings,
                   solver_options options, failure *f)
{
    *s = (solution){.options = options};
    reduction *r = &s->reduction;
    if (!reduce_concrete(r, p, (binding){.values = settings}) ||
        !lower(&s->lowered, r, (lowering_options){.reach = reach_of(r)}))
        return forward(r, f);
    solver_init(&s->solver, &s->lowered);
    solver_run(&s->solver, NULL, options);
    if (s->lowered.may_cancel &&
        (!is_sharp(&s->solver, options) || s->solver.status == TG_BAD_PARAMETER))
        retry_tabulated(s, options);
    return s->solver.status != TG_BAD_PARAMETER ||
           fail(f, NOWHERE,
                "the problem needs numbers beyond the range of a double; change the units");
}

static bool needs_mass(const reduction *r)
{
    for (const row *w = r->rows; w < r->rows + r->row_count; w++)
        if ((w->low && expr_approximate(w->low) > 0) || (w->high && expr_approximate(w->high) < 0))
            return true;
    return false;
}

/* The standard deviation of the atoms' lengths, over their mean. */
static double relative_spread(const solver_answer *answer)
{
    double mass = 0, mean = 0, variance = 0;
    for (int pass = 0; pass < 2; pass++)
        for (const tg_atom *atom = answer->atoms; atom < answer->atoms + answer->atom_count;
             atom++) {
            if (!isfinite(atom->length) || !(atom->probability > 0))
                continue;
            if (pass == 0) {
                mass += atom->probability;
                mean += (atom->length - mean) * (atom->probability / mass);
            } else {
                double distance = atom->length / mean - 1;
                variance += atom->probability / mass * distance * distance;
            }
        }
    return sqrt(variance);
}

/* The n-th moment says something new only in the n-th power of the spread. */
bool rounding_may_hide_a_row(const solver *s, const reduction *r, bool even_at_one_atom)
{
    if (s->status != TG_OPTIMAL)
        return false;
    int moments = 0;
    for (int j = 0; j < r->row_count; j++)
        moments += r->rows[j].cells.count == 1 && r->rows[j].cells.items[0].value->has_x;
    double spread = relative_spread(&s->answer);
    return moments >= 2 && (spread > 0 || even_at_one_atom) && pow(spread / 3, moments) < 1e-13;
}

/* A bound no larger than its gap stands for 0, of which no share can be asked. The runtime has
 * judged that gap on the objective's scale, which far mass can inflate, so it must look small too.
 */
bool solution_is_settled(const solution *s)
{
    const solver_answer *answer = &s->solver.answer;
    if (s->solver.status != TG_OPTIMAL)
        return is_sharp(&s->solver, s->options);
    bool is_zero = fabs(answer->bound) <= 2 * answer->gap && answer->gap < 1e-13;
    return (is_zero || is_sharp(&s->solver, s->options)) &&
           (answer->atom_count > 0 || !needs_mass(&s->reduction));
}

void solution_clear(solution *s)
{
    solver_clear(&s->solver);
    lowered_clear(&s->lowered);
    reduction_clear(&s->reduction);
}

/* Tables are built once, so where the threshold is a param they must start low enough for all its
 * values: at the end of its range if possible, else at 0, else as near the default as need be. */
static const expr *floor_candidate(family *m, const problem *p, int side, int attempt)
{
    expr_pool *pool = &m->at_defaults.reduction.pool;
    const reduction *r = &m->at_defaults.reduction;
    const tail_side *faced = &r->sides[side < r->side_count ? side : 0];
    const expr *usual = faced->threshold;
    bool positive = !scalar_is_negative(pool, usual);
    const param *own = p->threshold->kind == EXPR_PARAM ? &p->params[p->threshold->index] : NULL;
    const expr *end = !own ? NULL : faced->direction > 0 ? own->low : own->high;
    if (attempt == 0 && end && !end->has_param)
        return expr_mul(pool, expr_integer(pool, faced->direction), end);
    if (attempt == 0 && p->has_mode)
        return expr_sub(pool, usual,
                        expr_double(pool, 4 * ceil(fabs(expr_approximate(usual)) + 0.5)));
    if (attempt == 0)
        return expr_mul(pool, usual, expr_integer(pool, positive ? 0 : 4));
    return expr_mul(pool, usual, expr_fraction(pool, 1, attempt == 1 && positive ? 4 : 1));
}

bool family_lower(family *m, const problem *p, failure *f)
{
    *m = (family){0};
    if (!solution_init(&m->at_defaults, p, NULL, (solver_options){0}, f))
        return false;
    lowering_options options = {.tabulate_all = m->at_defaults.lowered.tabulated_all,
                                .reach = reach_of(&m->at_defaults.reduction)};
    for (int attempt = 0;; attempt++) {
        int choice = FLINT_MIN(attempt, 2);
        const expr *ceiling =
            expr_neg(&m->at_defaults.reduction.pool, floor_candidate(m, p, LOWER_SIDE, choice));
        if (reduce_symbolic_within(&m->reduction, p, floor_candidate(m, p, UPPER_SIDE, choice),
                                   ceiling) &&
            lower(&m->lowered, &m->reduction, options))
            break;
        if (options.fits_moving_cells)
            return forward(&m->reduction, f);
        /* A stored table must cover wherever its ends may go, and the function may not allow that.
         */
        options.fits_moving_cells = attempt == 2 || !reduction_used_floor(&m->reduction);
        lowered_clear(&m->lowered);
        reduction_clear(&m->reduction);
    }
    return true;
}

bool family_init(family *m, const problem *p, failure *f)
{
    if (!family_lower(m, p, f))
        return false;
    starts_init(&m->starts, &m->lowered, m->at_defaults.reduction.values);
    return true;
}

void family_clear(family *m)
{
    starts_clear(&m->starts);
    lowered_clear(&m->lowered);
    reduction_clear(&m->reduction);
    solution_clear(&m->at_defaults);
}
