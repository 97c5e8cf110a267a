#include "prove/mixture.h"

#include "algebra/ball.h"
#include "base/memory.h"
#include "check/decimal.h"
#include "prove/tableau.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>

enum { FEW_PIECES = 16 };

static void add_site(subject *s, measure *m, site_kind kind, double length)
{
    if (!isfinite(length))
        return;
    site at = {kind, decimal_near(&s->reduction.pool, length), NULL};
    for (int i = 0; i < m->count; i++)
        if (m->sites[i].kind == kind && expr_same(m->sites[i].length, at.length))
            return;
    if (site_is_allowed(s, &at))
        APPEND(m->sites, m->count, at);
}

static double length_of(subject *s, const expr *x)
{
    return expr_approximate(expr_sub(&s->reduction.pool, x, s->reduction.threshold));
}

static void add_cut_sites(subject *s, measure *m, double length)
{
    add_site(s, m, SITE_CUT, length);
    add_site(s, m, SITE_ABOVE_CUT, length);
    if (s->reduction.order == 0)
        add_site(s, m, SITE_BELOW_CUT, length);
}

/* Tails on both sides of an atom let the weights stand in for a small move of it. */
static void add_neighbours(subject *s, measure *m, double length, int level)
{
    static const double shares[] = {1e-6, 1e-3, 1e-9, 3e-2, 3e-5, 3e-8, 1e-12, 0.3};
    for (int i = 0; i < s->partition.count; i++) {
        double cut =
            s->partition.pieces[i].is_point ? -1 : length_of(s, s->partition.pieces[i].low);
        if (fabs(cut - length) <= 1e-8 * length)
            add_cut_sites(s, m, cut);
    }
    add_site(s, m, SITE_INSIDE, length);
    for (int i = 0; i < 2 + 3 * level; i++) {
        add_site(s, m, SITE_INSIDE, length * (1 - shares[i]));
        add_site(s, m, SITE_INSIDE, length * (1 + shares[i]));
    }
}

/* A length over which no row bends much, for a problem that offers no other. */
static double smooth_length(subject *s)
{
    const piece *first = &s->partition.pieces[partition_first(&s->partition)];
    double length = 1;
    arb_t x;
    arb_poly_t series;
    arb_init(x);
    arb_poly_init(series);
    expr_ball(x, first->low, NULL, s->prec);
    for (int j = 0; j <= s->reduction.row_count && !s->is_polynomial; j++) {
        expr_series(series, first->values[j], x, 3, s->prec);
        if (series->length < 3 || arb_contains_zero(series->coeffs + 1))
            continue;
        arb_div(series->coeffs, series->coeffs + 1, series->coeffs + 2, MAG_BITS);
        if (arb_is_finite(series->coeffs))
            length = fmin(length, fabs(arf_get_d(arb_midref(series->coeffs), ARF_RND_NEAR)));
    }
    arb_clear(x);
    arb_poly_clear(series);
    return length;
}

/* Tails spread over the whole range give the mixture its room. */
static void add_spread(subject *s, measure *m, double shortest, double longest, int level)
{
    for (int i = 0; i < s->partition.count && (level > 0 || s->partition.count <= FEW_PIECES);
         i++) {
        const piece *p = &s->partition.pieces[i];
        double start = length_of(s, p->low);
        if (p->is_point || p->closed)
            continue;
        add_cut_sites(s, m, start);
        add_site(s, m, SITE_INSIDE, p->high ? (start + length_of(s, p->high)) / 2 : 1.25 * start);
        shortest = start > 0 ? fmin(shortest, start) : shortest;
    }
    longest = longest > 0 ? longest : isfinite(shortest) ? shortest : smooth_length(s);
    shortest = fmin(shortest, longest) / (3 + 30 * level);
    longest *= 1.7 + 3 * level;
    int count = 3 + s->reduction.row_count / 2 + 12 * level;
    for (int i = 0; i <= count; i++)
        add_site(s, m, SITE_INSIDE, shortest * pow(longest / shortest, (double)i / count));
}

static void choose_sites(subject *s, const mixture_hint *hint, int level, measure *m)
{
    double shortest = INFINITY, longest = 0;
    add_site(s, m, SITE_ESCAPING, 0);
    add_site(s, m, SITE_SPIKE, 0);
    for (int i = 0; i < hint->atom_count; i++) {
        double length = hint->atoms[i].length;
        if (isfinite(length))
            add_neighbours(s, m, length, level);
        if (length > 0 && isfinite(length)) {
            shortest = fmin(shortest, length);
            longest = fmax(longest, length);
        }
    }
    add_spread(s, m, shortest, longest, level);
}

typedef struct {
    int row, sign; /* sign * row <= sign * bound */
    const expr *bound;
    double unit;
} side;

static int list_sides(subject *s, const mixture_hint *hint, side *sides, bool *is_inequality)
{
    reduction *r = &s->reduction;
    row_role *roles = measure_roles(s);
    int count = 0;
    for (int j = 0; j < r->row_count; j++) {
        bool watched = j == r->row_count - 1 && hint->watched_high > 0;
        const expr *low = watched ? expr_double(&r->pool, hint->watched_low) : r->rows[j].low;
        const expr *high = watched ? expr_double(&r->pool, hint->watched_high) : r->rows[j].high;
        double unit =
            fmax(low ? fabs(expr_approximate(low)) : 0, high ? fabs(expr_approximate(high)) : 0);
        for (int sign = 1; sign >= (roles[j] == ROLE_EQUALITY ? 1 : -1); sign -= 2)
            if ((watched || roles[j] != ROLE_NONE) && (sign > 0 ? high : low)) {
                is_inequality[count] = roles[j] != ROLE_EQUALITY;
                sides[count++] = (side){j, sign, sign > 0 ? high : low, unit};
            }
    }
    free(roles);
    return count;
}

/* A row bounded by 0 is measured against the mass, under a tail of middling length. */
static double unit_by_mass(const subject *s, const arb_mat_t columns, int j)
{
    arb_t ratio;
    arb_init(ratio);
    double log_sum = 0, count = 0;
    for (slong i = 0; i < arb_mat_ncols(columns); i++) {
        arb_div(ratio, arb_mat_entry(columns, j, i),
                arb_mat_entry(columns, s->reduction.mass_row, i), MAG_BITS);
        double size = fabs(arf_get_d(arb_midref(ratio), ARF_RND_NEAR));
        if (arb_is_finite(ratio) && !arb_contains_zero(ratio) && size > DBL_MIN && isfinite(size)) {
            log_sum += log(size);
            count++;
        }
    }
    arb_clear(ratio);
    return count > 0 ? exp(log_sum / count) : 1;
}

static void fill_rows(subject *s, arb_mat_t program, const arb_mat_t columns, const side *sides)
{
    slong count = arb_mat_ncols(columns);
    arb_t factor;
    arb_init(factor);
    for (slong e = 0; e + 1 < arb_mat_nrows(program); e++) {
        double unit = sides[e].unit > 0 ? sides[e].unit : unit_by_mass(s, columns, sides[e].row);
        arb_set_si(factor, sides[e].sign);
        arb_mul_2exp_si(factor, factor, -ilogb(unit));
        for (slong i = 0; i < count; i++)
            arb_mul(arb_mat_entry(program, e, i), arb_mat_entry(columns, sides[e].row, i), factor,
                    s->prec);
        expr_ball(arb_mat_entry(program, e, count), sides[e].bound, NULL, s->prec);
        arb_mul(arb_mat_entry(program, e, count), arb_mat_entry(program, e, count), factor,
                s->prec);
    }
    arb_clear(factor);
}

/* Scales column i to size 1, and returns the exponent that it was multiplied by. The cost counts
 * towards the size, so that the least weight, which every site gets, costs next to nothing. */
static slong normalize_column(arb_mat_t program, slong i)
{
    slong largest = -ARF_PREC_EXACT, cost_row = arb_mat_nrows(program) - 1;
    for (slong e = 0; e <= cost_row; e++) {
        slong size = arf_abs_bound_lt_2exp_si(arb_midref(arb_mat_entry(program, e, i)));
        largest = FLINT_MAX(largest, size);
    }
    largest = FLINT_MAX(FLINT_MIN(largest, 30000), -30000);
    for (slong e = 0; e <= cost_row; e++)
        arb_mul_2exp_si(arb_mat_entry(program, e, i), arb_mat_entry(program, e, i), -largest);
    return -largest;
}

static void fill_costs(subject *s, arb_mat_t program, const arb_mat_t columns, const measure *m,
                       const mixture_hint *hint)
{
    for (int i = 0; i < m->count; i++) {
        arb_ptr cost = arb_mat_entry(program, arb_mat_nrows(program) - 1, i);
        if (hint->aim == AIM_OBJECTIVE)
            arb_mul_2exp_si(cost, arb_mat_entry(columns, s->reduction.row_count, i),
                            -ilogb(hint->objective_size > 1e-250 ? hint->objective_size : 1));
        else if (hint->aim == AIM_ESCAPE && m->sites[i].kind == SITE_ESCAPING)
            arb_set(cost, arb_mat_entry(columns, s->reduction.mass_row, i));
    }
}

/* Each site gets a least weight, and each inequality that much room. */
static bool weigh(subject *s, const mixture_hint *hint, const arb_mat_t columns, measure *m)
{
    side *sides = memory_zeroed(2 * (size_t)s->reduction.row_count, sizeof *sides);
    bool *is_inequality = memory_zeroed(2 * (size_t)s->reduction.row_count, sizeof(bool));
    slong *exponents = memory_zeroed((size_t)m->count, sizeof *exponents);
    int rows = list_sides(s, hint, sides, is_inequality);
    arb_mat_t program;
    arb_t least;
    arb_ptr x = _arb_vec_init(m->count + 1);
    arb_mat_init(program, rows + 1, m->count + 1);
    arb_init(least);
    arb_one(least);
    arb_mul_2exp_si(least, least, 16 - s->accuracy);
    fill_rows(s, program, columns, sides);
    fill_costs(s, program, columns, m, hint);
    for (int i = 0; i < m->count; i++)
        exponents[i] = normalize_column(program, i);
    for (int e = 0; e < rows; e++) {
        arb_ptr bound = arb_mat_entry(program, e, m->count);
        for (int i = 0; i < m->count; i++)
            arb_submul(bound, arb_mat_entry(program, e, i), least, s->prec);
        arb_submul_si(bound, least, is_inequality[e], s->prec);
    }
    bool found = arb_mat_is_finite(program) && tableau_solve(program, is_inequality, x, s->prec);
    for (int i = 0; found && i < m->count; i++) {
        arb_add(x + i, x + i, least, s->prec);
        arb_mul_2exp_si(x + i, x + i, exponents[i]);
        m->sites[i].weight = decimal_rounded(&s->reduction.pool, x + i, s->accuracy * 3 / 10 + 10);
    }
    _arb_vec_clear(x, m->count + 1);
    arb_mat_clear(program);
    arb_clear(least);
    free(sides);
    free(is_inequality);
    free(exponents);
    return found;
}

bool mixture_find(subject *s, const mixture_hint *hint, int level, measure *m, failure *f)
{
    arb_mat_t columns;
    *m = (measure){0};
    choose_sites(s, hint, level, m);
    arb_mat_init(columns, s->reduction.row_count + 1, m->count);
    bool found = columns_at(s, columns, m->sites, m->count, f) &&
                 (weigh(s, hint, columns, m) ||
                  fail(f, NOWHERE,
                       "no distribution was found that meets the constraints with room to spare; "
                       "the feasible set may have no interior"));
    arb_mat_clear(columns);
    return found;
}
