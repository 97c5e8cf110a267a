#include "check/dependent.h"

#include "algebra/scalar.h"
#include "algebra/simplify.h"
#include "base/memory.h"

#include <flint/fmpq_mat.h>
#include <flint/fmpz_mat.h>
#include <flint/fmpz_vec.h>
#include <flint/nmod_mat.h>
#include <math.h>
#include <stdlib.h>

/* The tails under which rows are compared: one that ends at a rational x, or all in the piece. */
typedef struct {
    int piece;
    const expr *x;
} sample;

typedef struct {
    sample *samples; /* in the order of their pieces */
    int count;
    /* Across an irrational cut there is no rational integral, so the functions themselves are
     * compared, on every piece. */
    bool integrates;
    slong width; /* the most coefficients that a row has in any piece */
    double bits; /* about the most in any entry of the table */
} comparison;

static void mark_end(const subject *s, tail_end end, bool *is_whole)
{
    is_whole[(end_is_far(end) ? partition_last : partition_first)(&s->partition, end_side(end))] =
        true;
}

static void mark_ends(const subject *s, tail_end end, bool on_both_sides, bool *is_whole)
{
    mark_end(s, end, is_whole);
    if (on_both_sides)
        mark_end(s, end_of_side(!end_side(end), end_is_far(end)), is_whole);
}

static int by_piece(const void *a, const void *b)
{
    return ((const sample *)a)->piece - ((const sample *)b)->piece;
}

static comparison choose_samples(subject *s, const site *sites, int count)
{
    const partition *t = &s->partition;
    comparison c = {.integrates = s->reduction.order > 0};
    bool *is_whole = memory_zeroed((size_t)t->count, sizeof(bool));
    for (int i = 0; i < t->count; i++)
        c.integrates &= t->pieces[i].low->kind == EXPR_NUMBER;
    for (int i = 0; i < count; i++) {
        spot where = site_locate(s, &sites[i]);
        if (where.piece < 0)
            mark_end(s, site_end(&sites[i]), is_whole);
        else if (where.x->kind == EXPR_NUMBER &&
                 (where.side == 0 || (where.side < 0 && c.integrates)))
            APPEND(c.samples, c.count, ((sample){where.piece, where.x}));
        else
            is_whole[where.piece] = true;
    }
    for (int j = 0; j < s->reduction.row_count; j++)
        if (s->limits.fates[j].dropped)
            mark_ends(s, s->limits.fates[j].end, s->limits.fates[j].needs_both, is_whole);
    if (s->limits.outgrown)
        mark_ends(s, s->limits.outgrown_at, s->limits.outgrown_at_both, is_whole);
    for (int i = 0; i < t->count; i++)
        if (is_whole[i] || (s->reduction.order > 0 && !c.integrates && !t->pieces[i].closed))
            APPEND(c.samples, c.count, ((sample){i, NULL}));
    if (c.count > 1)
        qsort(c.samples, (size_t)c.count, sizeof(sample), by_piece);
    free(is_whole);
    return c;
}

static bool add_rational(expr_pool *pool, fmpq_poly_t sum, const expr *e)
{
    polynomial g;
    fmpq_poly_t term;
    fmpq_poly_init(term);
    bool is_rational = expr_polynomial(pool, e, NULL, &g);
    for (int k = 0; is_rational && k <= g.degree; k++)
        if ((is_rational = g.coefficients[k]->kind == EXPR_NUMBER))
            fmpq_poly_set_coeff_fmpq(term, k, g.coefficients[k]->number);
    fmpq_poly_add(sum, sum, term);
    fmpq_poly_clear(term);
    return is_rational;
}

/* Adds to `sum` the repeated integral of `change` from a cut, and uses `change` up. */
static void add_integral(fmpq_poly_t sum, fmpq_poly_t change, const fmpq_t cut, int times)
{
    fmpq_t at_cut;
    fmpq_init(at_cut);
    for (int n = 0; n < times; n++) {
        fmpq_poly_integral(change, change);
        fmpq_poly_evaluate_fmpq(at_cut, change, cut);
        fmpq_neg(at_cut, at_cut);
        fmpq_poly_set_coeff_fmpq(change, 0, at_cut);
    }
    fmpq_poly_add(sum, sum, change);
    fmpq_clear(at_cut);
}

/* Takes `form`, the row as a polynomial in x, on to piece i from piece `last`, or from -1. */
static bool enter_piece(subject *s, const comparison *c, int j, int last, int i, fmpq_poly_t form)
{
    reduction *r = &s->reduction;
    const row_piece *p = &s->partition.pieces[i];
    const row *w = piece_row(r, p, j);
    if (last >= 0 && s->partition.pieces[last].side != p->side) {
        fmpq_poly_zero(form);
        last = -1;
    }
    if (p->side == MODE_SIDE)
        return add_rational(&r->pool, form, p->values[j]);
    const expr *before = last < 0 ? expr_integer(&r->pool, 0) : s->partition.pieces[last].values[j];
    bool switches_on = w->point && scalar_demand_order(&r->pool, w->point, p->low) == 0;
    if (!c->integrates && before == p->values[j] && !w->point)
        return true;
    if (!c->integrates) { /* the powers below the order are kept for marking densities */
        fmpq_poly_zero(form);
        bool is_rational = add_rational(&r->pool, form, p->values[j]);
        fmpq_poly_shift_left(form, form, r->order);
        if (switches_on)
            fmpq_poly_set_coeff_si(form, w->derivative, 1);
        return is_rational;
    }
    if (!switches_on && (w->point || before == p->values[j]))
        return true;
    fmpq_poly_t change;
    fmpq_poly_init(change);
    bool is_rational = add_rational(&r->pool, change,
                                    switches_on ? expr_integer(&r->pool, density_sign(w))
                                                : expr_sub(&r->pool, p->values[j], before));
    add_integral(form, change, p->low->number, switches_on ? density_power(r, w) : r->order);
    fmpq_poly_clear(change);
    return is_rational;
}

static void make_room_for(comparison *c, const fmpq_poly_t form, const expr *x)
{
    slong own = FLINT_ABS(_fmpz_vec_max_bits(form->coeffs, form->length));
    double power = x ? (double)fmpq_height_bits(x->number) * (double)(form->length - 1) : 0;
    c->width = FLINT_MAX(c->width, form->length);
    c->bits = fmax(c->bits, (double)own + (double)fmpz_bits(form->den) + power);
}

/* Fills one column with the row's value, or its coefficients, at each sample. With no table, it
 * only notes how large they are. */
static bool read_row(subject *s, comparison *c, int j, fmpq_mat_t table, slong column)
{
    fmpq_poly_t form;
    fmpq_poly_init(form);
    bool is_rational = true;
    slong at = 0;
    for (int k = 0, last = -1; is_rational && k < c->count; k++) {
        const sample *here = &c->samples[k];
        while (is_rational && last < here->piece) {
            int start = partition_start(&s->partition, s->partition.pieces[here->piece].side);
            int next = s->reduction.order > 0 ? FLINT_MAX(last + 1, start) : here->piece;
            is_rational = enter_piece(s, c, j, last, next, form);
            last = next;
        }
        if (!table)
            make_room_for(c, form, here->x);
        else if (here->x)
            fmpq_poly_evaluate_fmpq(fmpq_mat_entry(table, at++, column), form, here->x->number);
        for (slong n = 0; table && !here->x && n < c->width; n++)
            fmpq_poly_get_coeff_fmpq(fmpq_mat_entry(table, at++, column), form, n);
    }
    fmpq_poly_clear(form);
    return is_rational;
}

/* Only a way to skip the exact work: columns that are independent modulo a prime are so. */
static bool is_independent(const fmpz_mat_t whole)
{
    nmod_mat_t residues;
    nmod_mat_init(residues, fmpz_mat_nrows(whole), fmpz_mat_ncols(whole), 2147483647);
    fmpz_mat_get_nmod_mat(residues, whole);
    bool independent = nmod_mat_rank(residues) == fmpz_mat_ncols(whole);
    nmod_mat_clear(residues);
    return independent;
}

static bool meets_bounds(expr_pool *pool, const row *w, const expr *value)
{
    return (!w->low || scalar_at_most(pool, w->low, value)) &&
           (!w->high || scalar_at_most(pool, value, w->high));
}

/* In the reduced echelon form, a column without a pivot lists its shares of those with one. */
static void judge_columns(subject *s, fmpz_mat_t whole, const int *rows, const expr *const *targets,
                          bool *dependent)
{
    expr_pool *pool = &s->reduction.pool;
    fmpz_t scale;
    fmpq_t share;
    fmpz_init(scale);
    fmpq_init(share);
    slong rank = fmpz_mat_rref(whole, scale, whole), found = 0;
    int *pivots = memory_zeroed((size_t)rank + 1, sizeof(int));
    for (slong k = 0; k < fmpz_mat_ncols(whole); k++) {
        if (found < rank && !fmpz_is_zero(fmpz_mat_entry(whole, found, k))) {
            pivots[found++] = rows[k];
            continue;
        }
        const expr *value = expr_integer(pool, 0);
        for (slong b = 0; b < found; b++) {
            fmpq_set_fmpz_frac(share, fmpz_mat_entry(whole, b, k), scale);
            if (!fmpq_is_zero(share))
                value = expr_add(pool, value,
                                 expr_mul(pool, expr_rational(pool, share), targets[pivots[b]]));
        }
        dependent[rows[k]] = meets_bounds(pool, &s->reduction.rows[rows[k]], value);
    }
    free(pivots);
    fmpz_clear(scale);
    fmpq_clear(share);
}

static bool compare_rows(subject *s, comparison *c, const int *rows, int count,
                         const expr *const *targets, bool *dependent, failure *f)
{
    slong height = 1;
    for (int k = 0; k < c->count; k++)
        height += c->samples[k].x ? 1 : c->width;
    double entries = (double)height * count;
    if (!subject_spend(s, entries * (4 + c->bits / 8), f))
        return false;
    fmpq_mat_t table;
    fmpz_mat_t whole;
    fmpq_mat_init(table, height, count);
    fmpz_mat_init(whole, height, count);
    bool fine = true;
    for (int k = 0; k < count; k++)
        fine &= read_row(s, c, rows[k], table, k);
    fmpq_mat_get_fmpz_mat_rowwise(whole, NULL, table);
    fmpq_mat_clear(table);
    double words = (double)FLINT_ABS(fmpz_mat_max_bits(whole)) / FLINT_BITS;
    bool has_work = fine && !is_independent(whole);
    fine = subject_spend(s, has_work * entries * count * words * (1 + words) / 32, f);
    if (fine && has_work)
        judge_columns(s, whole, rows, targets, dependent);
    fmpz_mat_clear(whole);
    return fine;
}

bool find_dependent_rows(subject *s, const site *sites, int count, const expr *const *targets,
                         bool *dependent, failure *f)
{
    reduction *r = &s->reduction;
    comparison c = {0};
    int *rows = NULL, held = 0;
    for (int j = 0; j < r->row_count; j++) {
        dependent[j] = s->partition.forbids[j] &&
                       meets_bounds(&r->pool, &r->rows[j], expr_integer(&r->pool, 0));
        if (!targets[j] || dependent[j])
            continue;
        if (!c.samples)
            c = choose_samples(s, sites, count);
        if (read_row(s, &c, j, NULL, 0))
            APPEND(rows, held, j);
    }
    bool fine = held == 0 || compare_rows(s, &c, rows, held, targets, dependent, f);
    free(c.samples);
    free(rows);
    return fine;
}
