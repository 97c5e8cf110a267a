/* A sum of rows that are linear on each piece, such as prices of options, is never negative if it
 * is not at the corners. So a linear program finds the weights that confine, however many rows that
 * takes. It is solved in fractions, since the bounds must cancel exactly. */
#include "reduce/suspects.h"

#include "algebra/simplify.h"
#include "base/memory.h"

#include <flint/fmpq_mat.h>
#include <stdlib.h>

enum { MOST_BOUNDS = 64, MOST_PIECES = 140, MOST_PIVOTS = 600 };

/* Row j at both ends of the piece, with the slope for an end at infinity. False unless the row is
 * linear there, and those are fractions. */
static bool read_corners(expr_pool *pool, const row_piece *p, int j, const expr **corners)
{
    polynomial g;
    if (!expr_polynomial(pool, p->values[j], p->low, &g) || g.degree > 1)
        return false;
    const expr *slope = g.degree == 1 ? g.coefficients[1] : expr_integer(pool, 0);
    corners[0] = g.coefficients[0];
    corners[1] = !p->high        ? slope
                 : g.degree == 0 ? corners[0]
                                 : expr_add(pool, corners[0],
                                            expr_mul(pool, slope, expr_sub(pool, p->high, p->low)));
    return corners[0]->kind == EXPR_NUMBER && corners[1]->kind == EXPR_NUMBER;
}

/* The rows of the program: its objective, which is the total over the corners; that total again,
 * held to 1; the bound, held to 0; and minus the sum at each corner, held to 0. The last column has
 * the right-hand sides. */
enum { OBJECTIVE, TOTAL, BOUND, FIRST_CORNER };

static void fill_column(fmpq_mat_t a, int k, int side, const expr *bound, const expr **corners)
{
    fmpq_mul_si(fmpq_mat_entry(a, BOUND, k), bound->number, side);
    for (int i = FIRST_CORNER; i < fmpq_mat_nrows(a); i++) {
        if (!corners[i])
            continue;
        fmpq_mul_si(fmpq_mat_entry(a, i, k), corners[i]->number, -side);
        fmpq_add(fmpq_mat_entry(a, OBJECTIVE, k), fmpq_mat_entry(a, OBJECTIVE, k),
                 fmpq_mat_entry(a, i, k));
    }
    fmpq_neg(fmpq_mat_entry(a, TOTAL, k), fmpq_mat_entry(a, OBJECTIVE, k));
}

/* Returns the number of columns, or 0 for many rows that are all steps: intervals.c is faster. */
static int fill_program(fmpq_mat_t a, const partition *t, reduction *r, row_share *sides)
{
    const expr **corners = memory_zeroed((size_t)fmpq_mat_nrows(a), sizeof(const expr *));
    int count = 0;
    bool slopes = r->row_count <= MOST_BOUNDS / 4;
    for (int j = 0; j < r->row_count; j++) {
        bool is_linear = !r->rows[j].density_at, has_slope = false;
        for (int i = 0; is_linear && i < t->count; i++) {
            const row_piece *p = &t->pieces[i];
            is_linear = p->closed || read_corners(&r->pool, p, j, &corners[FIRST_CORNER + 2 * i]);
            has_slope |= !p->closed && p->values[j]->has_x;
        }
        for (int side = -1; is_linear && side <= 1; side += 2) {
            const expr *bound = row_bound(&r->rows[j], side);
            if (!bound || bound->kind != EXPR_NUMBER)
                continue;
            fill_column(a, count, side, bound, corners);
            sides[count++] = (row_share){j, side, NULL};
            slopes |= has_slope;
        }
    }
    fmpq_one(fmpq_mat_entry(a, TOTAL, fmpq_mat_ncols(a) - 1));
    free(corners);
    return slopes ? count : 0;
}

/* A corner that repeats the one before would only slow the pivots. */
static void clear_repeats(fmpq_mat_t a)
{
    for (slong i = fmpq_mat_nrows(a) - 1; i > FIRST_CORNER; i--) {
        bool repeats = true;
        for (slong k = 0; repeats && k < fmpq_mat_ncols(a); k++)
            repeats = fmpq_equal(fmpq_mat_entry(a, i, k), fmpq_mat_entry(a, i - 1, k));
        for (slong k = 0; repeats && k < fmpq_mat_ncols(a); k++)
            fmpq_zero(fmpq_mat_entry(a, i, k));
    }
}

static void pivot(fmpq_mat_t a, int at, int column)
{
    fmpq_t factor;
    fmpq_init(factor);
    fmpq_inv(factor, fmpq_mat_entry(a, at, column));
    fmpq_one(fmpq_mat_entry(a, at, column));
    for (slong k = 0; k < fmpq_mat_ncols(a); k++)
        fmpq_mul(fmpq_mat_entry(a, at, k), fmpq_mat_entry(a, at, k), factor);
    for (slong i = 0; i < fmpq_mat_nrows(a); i++) {
        if (i == at || fmpq_is_zero(fmpq_mat_entry(a, i, column)))
            continue;
        fmpq_zero(factor);
        fmpq_swap(factor, fmpq_mat_entry(a, i, column));
        for (slong k = 0; k < fmpq_mat_ncols(a); k++)
            if (!fmpq_is_zero(fmpq_mat_entry(a, at, k)))
                fmpq_submul(fmpq_mat_entry(a, i, k), factor, fmpq_mat_entry(a, at, k));
    }
    fmpq_clear(factor);
}

/* Every right-hand side but the total's is 0, and the first pivot on that one ends the search.
 * Until then Bland's rule keeps it from cycling. `names` has the variable of each column, then each
 * row.
 */
static bool find_positive_total(fmpq_mat_t a, int count, int *names)
{
    int *basic = names + count;
    for (int i = 0; i < count + fmpq_mat_nrows(a); i++)
        names[i] = i;
    for (int pivots = 0, at = -1; pivots < MOST_PIVOTS; pivots++, at = -1) {
        int column = -1;
        for (int k = 0; k < count; k++)
            if (fmpq_sgn(fmpq_mat_entry(a, OBJECTIVE, k)) < 0 &&
                (column < 0 || names[k] < names[column]))
                column = k;
        if (column < 0)
            return false;
        for (int i = BOUND; i < fmpq_mat_nrows(a); i++)
            if (fmpq_sgn(fmpq_mat_entry(a, i, column)) > 0 && (at < 0 || basic[i] < basic[at]))
                at = i;
        at = at < 0 ? TOTAL : at;
        pivot(a, at, column);
        int entering = names[column];
        names[column] = basic[at];
        basic[at] = entering;
        if (at == TOTAL)
            return true;
    }
    return false;
}

void suspect_linear_rows(const partition *t, reduction *r, confinement_list *out)
{
    if (2 * r->row_count > MOST_BOUNDS || t->count > MOST_PIECES)
        return;
    int height = FIRST_CORNER + 2 * t->count, last = 2 * r->row_count, used = 0;
    row_share sides[MOST_BOUNDS], shares[MOST_BOUNDS];
    int names[MOST_BOUNDS + FIRST_CORNER + 2 * MOST_PIECES] = {0};
    fmpq_mat_t a;
    fmpq_mat_init(a, height, last + 1);
    int count = fill_program(a, t, r, sides);
    clear_repeats(a);
    bool is_found = count > 2 && find_positive_total(a, count, names);
    for (int i = TOTAL; is_found && i < height; i++) {
        if (names[count + i] >= count || fmpq_is_zero(fmpq_mat_entry(a, i, last)))
            continue;
        row_share own = sides[names[count + i]];
        own.weight = expr_mul(&r->pool, expr_integer(&r->pool, own.side),
                              expr_rational(&r->pool, fmpq_mat_entry(a, i, last)));
        shares[used++] = own;
    }
    if (used > 1)
        confinement_append(out, shares, used);
    fmpq_mat_clear(a);
}
