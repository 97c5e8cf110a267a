#include "lower/tabulate.h"

#include "algebra/ball.h"
#include "algebra/scalar.h"
#include "algebra/simplify.h"
#include "base/memory.h"
#include "lower/integrate_panels.h"
#include "lower/panel.h"
#include "lower/table_ends.h"
#include "reduce/domain.h"

#include <stdlib.h>

enum { MOST_PANELS = 1000, MOST_MODELS = 40000, PANELS_FOR_WAVES = 250, PEAK_BITS = 256 };

#define WORK_FOR_WAVES 150000
#define FARTHEST 1e15        /* past this, a panel's coefficients would underflow */
#define SMALLEST_SHARE 1e-60 /* of the peak, that must keep its relative accuracy */
#define ENOUGH_GROWTH 1e110  /* a table that leaves only an envelope stops after this much */
#define LARGEST_VALUE 1e250

typedef struct {
    builder_state *b;
    const expr *f;
    const expr *shifted; /* f as a function of the distance from `start` */
    const expr *start;
    double floor;   /* an absolute error that is good enough anywhere */
    bool forgetful; /* the integrals always include the peak, so less accuracy will do after it */
    double at, step;
    double first_size, last_size;
    panel *fitted;
    int panels, models;
} table;

/* Only a guess, which decides how accurate the table is but not whether it is right. */
static double guess_peak(const table *t, double width)
{
    double peak = 0;
    arb_t x, value;
    arb_init(x);
    arb_init(value);
    for (int i = -60; i < 200 && peak < 1; i++) {
        double distance = fmin(exp2(i / 4.0), width / 2);
        arb_set_d(x, distance);
        expr_ball(value, t->shifted, x, PEAK_BITS);
        if (arb_is_finite(value))
            peak = fmax(peak, fabs(arf_get_d(arb_midref(value), ARF_RND_NEAR)));
    }
    arb_clear(x);
    arb_clear(value);
    return fmin(fmax(peak, 1e-200), 1);
}

static const expr *position(const table *t, double distance)
{
    return expr_add(t->b->pool, t->start, expr_double(t->b->pool, distance));
}

/* Short binary fractions keep the cuts exact and easy to read. */
static double rounded_step(double step)
{
    double unit = ldexp(1, ilogb(step) - 3);
    return unit * floor(step / unit);
}

/* Fits the next panel. It stops at `limit`, if it gets there. */
static bool add_panel(table *t, double limit)
{
    builder_state *b = t->b;
    panel p;
    for (int tries = 0; tries < 120 && t->panels < MOST_PANELS && t->models < MOST_MODELS;
         tries++) {
        double right = t->at + 1.1 * t->step < limit ? t->at + rounded_step(t->step) : limit;
        if (!(right > t->at))
            break;
        bool fits = panel_fit(&p, t->shifted, t->at, right, t->floor);
        t->models += p.models;
        if (!fits) {
            t->step = (right - t->at) * (tries < 3 ? 0.7 : 0.4);
            continue;
        }
        t->step = (right - t->at) * (p.degree < PANEL_DEGREE / 2 ? 3
                                     : p.roomy                   ? 1.8
                                     : tries                     ? 1
                                                                 : 1.3);
        t->at = right;
        t->first_size = t->panels ? t->first_size : fmax(p.largest, 1e-30);
        APPEND(t->fitted, t->panels, p);
        t->last_size = p.last;
        if (t->forgetful)
            t->floor = fmax(t->floor, 1e-18 * fmin(p.largest, 1e30 * t->first_size));
        return !b->pool->failure.failed;
    }
    return fail(&b->pool->failure, t->f->at,
                "could not approximate this with %d polynomial pieces: it changes too fast, or its "
                "terms cancel too much, near x = %.10g",
                MOST_PANELS, expr_users_x(b->pool, expr_approximate(position(t, t->at))));
}

/* A double at or just past the distance from the start to `end`. */
static double distance_to(const table *t, const expr *end)
{
    tg_number distance = lower_constant(t->b->pool, expr_sub(t->b->pool, end, t->start));
    return tg_radius(distance) > 0 ? nextafter(distance.value + tg_radius(distance), INFINITY)
                                   : distance.value;
}

static bool may_stop(const table *t, const far_end *e, double x)
{
    if (x < e->from * (1 + 1e-12))
        return false;
    if (x > FARTHEST || t->last_size > LARGEST_VALUE || t->panels >= MOST_PANELS * 3 / 4 ||
        t->models >= MOST_MODELS * 3 / 4)
        return true;
    /* A model costs in proportion to the formula, and more panels never make a wave exact. */
    if (e->has_waves && t->models * t->f->size >= WORK_FOR_WAVES)
        return true;
    if (e->opaque)
        return x > t->b->options.reach && t->last_size > ENOUGH_GROWTH * t->first_size;
    return t->panels >= PANELS_FOR_WAVES + (e->has_waves ? 0 : PANELS_FOR_WAVES) ||
           far_end_suffices(e, x, t->floor);
}

static tg_table *add_fitted(table *t, const expr *end)
{
    fitted_table fitted = {t->f, t->start, t->fitted, t->panels};
    return t->b->pool->failure.failed || t->panels == 0
               ? NULL
               : add_table(t->b, &fitted, (zone){position(t, t->fitted[0].left), end});
}

static void run_to_infinity(table *t)
{
    builder_state *b = t->b;
    far_end e;
    cell beyond;
    bool fine = far_end_init(&e, b, t->f);
    while (fine && (t->panels == 0 || !may_stop(t, &e, expr_approximate(position(t, t->at)))))
        fine = add_panel(t, INFINITY);
    b->seam = position(t, t->at);
    tg_table *added = add_fitted(t, b->seam);
    if (added)
        add_envelope(b, &e, added);
    if (added && e.opaque && narrow(b, (zone){b->seam, NULL}, &beyond))
        added->opaque = add_span(b, &beyond);
    else if (fine && !e.opaque)
        add_far_end(b, &e, b->seam);
    b->seam = NULL;
    far_end_clear(&e);
}

/* A panel's error is absolute, so beside a zero only an expansion keeps the relative accuracy. */
static bool vanishes_at(expr_pool *pool, const expr *f, const expr *point)
{
    return expr_is(expr_simplify(pool, expr_substitute(pool, f, point, NULL)), 0);
}

static void tabulate_interval(builder_state *b, const expr *f, zone interval, bool is_last)
{
    expr_pool *pool = b->pool;
    table t = {.b = b, .f = f, .start = interval.low};
    t.shifted = expr_substitute(pool, f, expr_add(pool, expr_x(pool), t.start), NULL);
    double limit = interval.high ? distance_to(&t, interval.high) : INFINITY;
    t.floor = SMALLEST_SHARE * fmax(guess_peak(&t, limit), 1e-40);
    t.forgetful =
        b->r->order > 0 && b->cell->low.count == 1 && !b->cell->low.items[0].at->has_param;
    t.step = fmin(1, limit);
    if (b->row == b->r->row_count)
        b->out->guide.resolution += 4 * t.floor;
    if (!domain_is_smooth_at(f, interval.low) || vanishes_at(pool, f, interval.low))
        t.step = t.at = add_singular_end(b, f, interval, 1, t.floor);
    const expr *end = is_last ? NULL : interval.high;
    if (interval.high && !domain_is_smooth_at(f, interval.high)) {
        end = expr_sub(pool, interval.high,
                       expr_double(pool, add_singular_end(b, f, interval, -1, t.floor)));
        limit = distance_to(&t, end);
    }
    if (!interval.high && !pool->failure.failed)
        run_to_infinity(&t);
    while (interval.high && t.at < limit && add_panel(&t, limit))
        ;
    if (interval.high)
        add_fitted(&t, end);
    free(t.fitted);
}

void tabulate(builder_state *b, const expr *f)
{
    splitter *s = &b->r->splitter;
    splitter checker = *s;
    const expr *low, *high;
    cell_hull(s, b->cell, &low, &high);
    cell hull = cell_from(b->pool, low);
    cell_list parts = {0};
    checker.checks_domain = true;
    hull.value = f;
    if (!high || cell_restrict(&checker, &hull, (edge){high, false}, false))
        domain_split(&checker, hull, &parts);
    b->is_tabulating = true;
    for (int i = 0; i < parts.count && !b->pool->failure.failed; i++) {
        const cell *part = &parts.items[i];
        if (cell_is_point(b->pool, part))
            continue;
        domain_check_ends(&checker, part, low);
        zone interval = {part->low.items[0].at, part->high.count ? part->high.items[0].at : NULL};
        if (!b->pool->failure.failed)
            tabulate_interval(b, f, interval,
                              high && interval.high && scalar_equal(b->pool, interval.high, high));
    }
    b->is_tabulating = false;
    free(parts.items);
}
