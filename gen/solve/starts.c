#include "solve/starts.h"

#include "algebra/ball.h"
#include "algebra/simplify.h"
#include "base/memory.h"
#include "search/tg_search.h"

#include <stdlib.h>
#include <string.h>

/* More rows have more active sets, so the first three grow by a share for each row. */
enum { MOST_STARTS = 30, MOST_STORED = 500, SAMPLES = 130, WORK_A_SAMPLE = 4000 };
#define SHARE_A_ROW 0.08
#define EFFORT 6e6   /* work times the size of a step, over all the samples */
#define NUDGE 1e-4   /* of a param, to find the slopes */
#define SPACING 0.2F /* in the units of tg_place_of */

/* Samples of a param lie at anchor + (default - anchor) * 2^s, with |s| up to `octaves`. */
typedef struct {
    double usual, low, high, octaves;
} spread;

typedef struct {
    starts *kept;
    lowered *lowered;
    const problem *problem;
    int params;
    spread *spreads;
    solver solver;
    double effort, allowance;
} sampler;

static bool mentions(const expr *e, int index)
{
    return e && e->has_param &&
           (e->kind == EXPR_PARAM ? e->index == index
                                  : mentions(e->left, index) || mentions(e->right, index));
}

static double range_end(const expr *e, double otherwise)
{
    return e && !e->has_param ? expr_approximate(e) : otherwise;
}

/* Cuts and levels are what people sweep, so they range widest. */
static void choose_spread(sampler *s, int i, const expr *const *defaults, expr_pool *pool)
{
    const param *declared = &s->problem->params[i];
    const reduction *r = s->lowered->source;
    double threshold = expr_approximate(expr_substitute(pool, r->origin, NULL, defaults));
    spread own = {expr_approximate(defaults[i]), range_end(declared->low, -INFINITY),
                  range_end(declared->high, INFINITY), 1};
    double anchor = 0;
    for (int c = 1; c < s->lowered->cut_count; c++)
        if (mentions(s->lowered->cut_formulas[c], i)) {
            own.octaves = 3;
            int direction = r->sides[s->lowered->cuts[c].side].direction;
            const expr *x =
                expr_mul(pool, expr_integer(pool, direction), s->lowered->cut_formulas[c]);
            if (expr_simplify(pool, x)->kind == EXPR_PARAM &&
                direction * (own.usual - threshold) > 0)
                anchor = threshold;
        }
    if (mentions(r->level, i)) {
        own.octaves = 4;
        anchor = r->level->kind == EXPR_PARAM;
        s->lowered->guide.level_param = r->level->kind == EXPR_PARAM ? i + 1 : 0;
    }
    s->spreads[i] = own;
    s->kept->anchors[i] = anchor;
}

/* Roberts's sequence, which fills a cube evenly whatever its dimension. */
static double evenly(int sample, int dimension, int dimensions)
{
    double root = 2;
    for (int i = 0; i < 40; i++)
        root = pow(1 + root, 1.0 / (dimensions + 1));
    return fmod(0.5 + sample * pow(root, -1.0 - dimension), 1);
}

/* With many params, most samples move only the widest, or a few of the others. */
static double sample_value(const sampler *s, int sample, int i)
{
    const spread *own = &s->spreads[i];
    double share = evenly(sample, i, s->params), anchor = s->kept->anchors[i];
    bool moves =
        s->params <= 4 || own->octaves > 1 || (sample * 7 + i * 3) % s->params < sample % 3;
    double value = anchor + (own->usual - anchor) * exp2(own->octaves * (2 * share - 1));
    if (isfinite(own->high - own->low) && !(value > own->low && value < own->high))
        value = own->low + (own->high - own->low) * evenly(3 * sample + 1, i, s->params);
    return moves && isfinite(value) ? value : own->usual;
}

/* The runtime reads the places by param, and four starts at a time. */
static void publish(const sampler *s, tg_guide *guide)
{
    starts *kept = s->kept;
    int room = (kept->count + 3) / 4 * 4;
    free(kept->places_by_param);
    kept->places_by_param = memory_zeroed((size_t)room * (size_t)s->params, sizeof(float));
    for (int i = 0; i < s->params; i++)
        for (int k = 0; k < room; k++) /* a repeat of the first never wins */
            kept->places_by_param[i * room + k] =
                kept->places[(k < kept->count ? k : 0) * s->params + i];
    guide->start_count = kept->count;
    guide->slope_rows = TG_ROWS(&s->solver.work);
    guide->axis_count = TG_AXES(&s->solver.work);
    guide->starts = kept->items;
    guide->start_places = kept->places_by_param;
    guide->anchors = kept->anchors;
    guide->start_atoms = kept->atoms;
    guide->start_bindings = kept->bindings;
    guide->start_slopes = kept->slopes;
}

static bool solves(sampler *s, const expr *const *values, long max_work)
{
    tg_workspace *w = &s->solver.work;
    tg_status status =
        solver_run(&s->solver, values, (solver_options){.runtime.max_work = max_work});
    s->effort += (double)(w->work.spent + 10) * (TG_ROWS(w) + TG_SIZE(w, CELL)) +
                 100.0 * s->lowered->input_count;
    return status == TG_OPTIMAL && w->candidate.is_warm && w->candidate.count > 0;
}

static bool solves_cold(sampler *s, const expr *const *values, long max_work)
{
    s->solver.work.candidate.is_warm = 0;
    s->solver.work.master.basis_size = TG_NONE; /* and so it stays, unless the master is needed */
    return solves(s, values, max_work);
}

/* The predictor learns the slopes from a small step in each param. Returns whether it has. */
static bool learns_slopes(sampler *s, const expr *const *values)
{
    tg_workspace *w = &s->solver.work;
    expr_pool pool = {0};
    const expr **nudged = memory_zeroed((size_t)s->params, sizeof(const expr *));
    bool is_smooth = true;
    memcpy(nudged, values, (size_t)s->params * sizeof(const expr *));
    w->predictor.known = 0;
    for (int i = 0; i < s->params && is_smooth; i++) {
        double value = w->param[i] + NUDGE * (w->param[i] - s->kept->anchors[i]);
        if (!(value > s->spreads[i].low && value < s->spreads[i].high) || value == w->param[i])
            continue;
        nudged[i] = expr_double(&pool, value);
        is_smooth = bind_params(&pool, s->problem, nudged, nudged) &&
                    solves(s, nudged, WORK_A_SAMPLE) && w->predictor.known;
    }
    free(nudged);
    expr_pool_clear(&pool);
    return is_smooth && w->predictor.known;
}

static void keep_slopes(sampler *s, const expr *const *values)
{
    starts *kept = s->kept;
    const tg_workspace *w = &s->solver.work;
    int count = TG_T_AT(w, w->candidate.count) * TG_AXES(w);
    for (int a = 0; a < TG_AXES(w); a++)
        APPEND(kept->slopes, kept->slope_count, w->predictor.last[a]);
    bool is_known = learns_slopes(s, values);
    for (int i = 0; i < count; i++)
        APPEND(kept->slopes, kept->slope_count,
               is_known && isfinite(TG_SLOPES(w)[i]) ? TG_SLOPES(w)[i] : 0);
}

static void keep(sampler *s, const expr *const *values)
{
    starts *kept = s->kept;
    const tg_workspace *w = &s->solver.work;
    tg_start start = {kept->atom_count, w->candidate.count,    kept->binding_count, 0,
                      w->risk.cut,      (float)w->risk.chance, (float)w->risk.decay};
    for (int i = 0; i < start.atom_count; i++)
        APPEND(kept->atoms, kept->atom_count, w->candidate.atom[i]);
    for (int j = 0; j < TG_ROWS(w); j++)
        if (w->candidate.side[j] != 0)
            APPEND(kept->bindings, kept->binding_count,
                   ((tg_binding){w->candidate.price[j], j, w->candidate.side[j]}));
    start.binding_count = kept->binding_count - start.bindings;
    for (int i = 0; i < s->params; i++)
        APPEND(kept->places, kept->place_count, tg_place_of(w->param[i], kept->anchors[i]));
    /* Growing the arrays may have moved them, and finding the slopes may read the earlier starts.
     */
    s->lowered->guide.start_count = 0;
    /* An axis of several params has no one slope. With many rows, more starts pay better. */
    if (s->params > 0 && TG_AXES(w) == TG_DRIVERS(w) && !TG_HAS_MANY_ROWS(w))
        keep_slopes(s, values);
    APPEND(kept->items, kept->count, start);
    publish(s, &s->lowered->guide);
}

static float distance_to_nearest(const sampler *s, int sample)
{
    float least = INFINITY;
    for (int k = 0; k < s->kept->count; k++) {
        float distance = 0;
        for (int i = 0; i < s->params; i++)
            distance += fabsf(tg_place_of(sample_value(s, sample, i), s->kept->anchors[i]) -
                              s->kept->places[k * s->params + i]);
        least = fminf(least, distance);
    }
    return least;
}

/* A sample is kept if the starts so far left it to column generation or, with `fills`, if none is
 * near. */
static void try_sample(sampler *s, int sample, bool fills)
{
    expr_pool pool = {0};
    const expr **values = memory_zeroed((size_t)s->params, sizeof(const expr *));
    for (int i = 0; i < s->params; i++) {
        double value = sample_value(s, sample, i);
        values[i] = isinf(value) ? s->problem->params[i].value : expr_double(&pool, value);
    }
    if ((!fills || distance_to_nearest(s, sample) > SPACING) &&
        bind_params(&pool, s->problem, values, values) && solves_cold(s, values, WORK_A_SAMPLE) &&
        (fills || s->solver.work.master.basis_size != TG_NONE))
        keep(s, values);
    free(values);
    expr_pool_clear(&pool);
}

static bool has_room(const sampler *s, double share)
{
    const starts *kept = s->kept;
    double stored =
        kept->atom_count + kept->binding_count + kept->place_count / 4.0 + kept->slope_count / 6.0;
    return s->effort < share * EFFORT && kept->count < share * s->allowance * MOST_STARTS &&
           stored < share * s->allowance * MOST_STORED && kept->count < TG_MOST_STARTS;
}

void starts_init(starts *s, lowered *l, const expr *const *defaults)
{
    const problem *p = l->source->problem;
    expr_pool pool = {0};
    sampler own = {.kept = s,
                   .lowered = l,
                   .problem = p,
                   .params = p->param_count,
                   .allowance = 1 + SHARE_A_ROW * l->source->row_count,
                   .spreads = memory_zeroed((size_t)p->param_count, sizeof(spread))};
    *s = (starts){.anchors = memory_zeroed((size_t)p->param_count, sizeof(double))};
    for (int i = 0; i < own.params; i++)
        choose_spread(&own, i, defaults, &pool);
    solver_init(&own.solver, l);
    bool is_solved = solves_cold(&own, defaults, 0);
    for (int j = 0; j < l->source->row_count; j++)
        l->rows[j].length = tg_row_length(&own.solver.instance, j);
    if (is_solved)
        keep(&own, defaults);
    int samples = own.params > 0 ? (int)(own.allowance * SAMPLES) : 0;
    for (int sample = 1; sample <= samples / 4 && has_room(&own, 0.5); sample++)
        try_sample(&own, sample, true);
    for (int sample = 1; sample <= samples && has_room(&own, 1); sample++)
        try_sample(&own, sample, false);
    solver_clear(&own.solver);
    free(own.spreads);
    expr_pool_clear(&pool);
}

void starts_clear(starts *s)
{
    free(s->items);
    free(s->places);
    free(s->places_by_param);
    free(s->slopes);
    free(s->anchors);
    free(s->atoms);
    free(s->bindings);
    *s = (starts){0};
}
