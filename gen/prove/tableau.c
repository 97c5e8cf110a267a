#include "prove/tableau.h"

#include "base/memory.h"

#include <math.h>
#include <stdlib.h>

/* The dictionary form: basic[i] = entry(i, last) - sum of entry(i, k) * nonbasic[k]. The last
 * row is the objective. Variables from `columns` on are the rows' slacks. */
typedef struct {
    arb_mat_t t;
    slong rows, columns, prec;
    slong *basic, *nonbasic;
    const bool *is_inequality;
    double tiny;
} tableau;

static arf_ptr entry(const tableau *t, slong i, slong k)
{
    return arb_midref(arb_mat_entry(t->t, i, k));
}

static double rough(const tableau *t, slong i, slong k)
{
    return arf_get_d(entry(t, i, k), ARF_RND_NEAR);
}

static bool must_vanish(const tableau *t, slong variable)
{
    return variable >= t->columns && !t->is_inequality[variable - t->columns];
}

static void pivot(tableau *t, slong row, slong column)
{
    arf_t inverse, factor;
    arf_init(inverse);
    arf_init(factor);
    arf_ui_div(inverse, 1, entry(t, row, column), t->prec, ARF_RND_DOWN);
    arf_one(entry(t, row, column));
    for (slong k = 0; k <= t->columns; k++)
        arf_mul(entry(t, row, k), entry(t, row, k), inverse, t->prec, ARF_RND_DOWN);
    for (slong i = 0; i <= t->rows; i++) {
        if (i == row || arf_is_zero(entry(t, i, column)))
            continue;
        arf_swap(factor, entry(t, i, column));
        arf_zero(entry(t, i, column));
        for (slong k = 0; k <= t->columns; k++)
            arf_submul(entry(t, i, k), factor, entry(t, row, k), t->prec, ARF_RND_DOWN);
    }
    slong leaving = t->basic[row];
    t->basic[row] = t->nonbasic[column];
    t->nonbasic[column] = leaving;
    arf_clear(inverse);
    arf_clear(factor);
}

/* 1 if basic variable i must rise to be feasible, -1 if it must fall, else 0. */
static int urge(const tableau *t, slong i)
{
    double value = rough(t, i, t->columns);
    return value < -t->tiny ? 1 : must_vanish(t, t->basic[i]) && value > t->tiny ? -1 : 0;
}

/* The column that does most for feasibility or, once that holds, for the objective; -1 if none. */
static slong choose_column(const tableau *t, bool *feasible)
{
    double *gain = memory_zeroed((size_t)t->columns, sizeof *gain);
    *feasible = true;
    for (slong i = 0; i < t->rows; i++) {
        int direction = urge(t, i);
        *feasible &= direction == 0;
        for (slong k = 0; direction != 0 && k < t->columns; k++)
            gain[k] -= direction * rough(t, i, k);
    }
    slong best = -1;
    for (slong k = 0; k < t->columns; k++) {
        gain[k] = *feasible ? rough(t, t->rows, k) : gain[k];
        if (!must_vanish(t, t->nonbasic[k]) && gain[k] > (*feasible ? 1e-16 : t->tiny) &&
            (best < 0 || gain[k] > gain[best]))
            best = k;
    }
    free(gain);
    return best;
}

static slong choose_row(const tableau *t, slong column)
{
    arf_t ratio, least;
    arf_init(ratio);
    arf_init(least);
    slong best = -1;
    for (slong i = 0; i < t->rows; i++) {
        double fall = rough(t, i, column);
        int direction = urge(t, i);
        bool blocks =
            direction != 0 ? direction * fall < 0 : fall > 0 || must_vanish(t, t->basic[i]);
        if (!blocks || fabs(fall) < t->tiny)
            continue;
        arf_div(ratio, entry(t, i, t->columns), entry(t, i, column), t->prec, ARF_RND_DOWN);
        if (best < 0 || arf_cmp(ratio, least) < 0) {
            best = i;
            arf_swap(least, ratio);
        }
    }
    arf_clear(ratio);
    arf_clear(least);
    return best;
}

bool tableau_solve(const arb_mat_t program, const bool *is_inequality, arb_ptr x, slong prec)
{
    tableau t = {.rows = arb_mat_nrows(program) - 1,
                 .columns = arb_mat_ncols(program) - 1,
                 .prec = prec,
                 .is_inequality = is_inequality,
                 .tiny = ldexp(1, (int)(-prec * 5 / 8))};
    t.basic = memory_zeroed((size_t)t.rows, sizeof(slong));
    t.nonbasic = memory_zeroed((size_t)t.columns, sizeof(slong));
    arb_mat_init(t.t, t.rows + 1, t.columns + 1);
    arb_mat_get_mid(t.t, program);
    for (slong k = 0; k < t.columns + t.rows; k++)
        *(k < t.columns ? &t.nonbasic[k] : &t.basic[k - t.columns]) = k;
    bool feasible = false;
    for (slong pivots = 0; pivots < 50 + 20 * t.rows; pivots++) {
        slong column = choose_column(&t, &feasible);
        slong row = column < 0 ? -1 : choose_row(&t, column);
        if (row < 0)
            break;
        pivot(&t, row, column);
    }
    _arb_vec_zero(x, t.columns);
    for (slong i = 0; i < t.rows; i++)
        if (t.basic[i] < t.columns)
            arb_set_arf(x + t.basic[i], entry(&t, i, t.columns));
    arb_mat_clear(t.t);
    free(t.basic);
    free(t.nonbasic);
    return feasible;
}
