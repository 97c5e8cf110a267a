/* Short cuts for the master, which pay only with many rows. */
#include "tg_search.h"

/* With many rows, most pivots from an empty basis would only find again what the candidate knew.
 * So its atoms go in at once, each with the active row that suits it best. */
TG_SHARED void tg_guess_basis(tg_workspace *w)
{
    tg_master *m = &w->master;
    int rows = TG_ROWS(w);
    for (int atom = w->candidate.count - 1; atom >= 0; atom--) {
        int i = tg_find_column(w, tg_point_of(&w->candidate.atom[atom]));
        if (i == TG_NONE)
            continue;
        double *own = &w->scratch.matrices[m->basis_size * rows], largest = 1e-7;
        int best = TG_NONE;
        for (int j = 0; j < rows; j++)
            own[j] = m->column[i * TG_STRIDE(w) + j];
        for (int r = 0; r < m->basis_size; r++) {
            const double *earlier = &w->scratch.matrices[r * rows];
            tg_add_multiple(own, -own[m->active[r]] / earlier[m->active[r]], earlier, rows);
        }
        for (int j = 0; j < rows; j++) {
            int side = w->candidate.side[j];
            int is_free = side != 0 && m->side[j] == 0 &&
                          fabs(side > 0 ? w->rows.high[j] : w->rows.low[j]) <= DBL_MAX;
            best = is_free && fabs(own[j]) > largest ? j : best;
            largest = best == j ? fabs(own[j]) : largest;
        }
        if (best == TG_NONE)
            continue;
        m->side[best] = w->candidate.side[best];
        m->active[m->basis_size] = best;
        m->basic[m->basis_size++] = i;
    }
}

/* Many rows are mostly ones that start at a cut. With the short tails first, their matrix is nearly
 * triangular. */
TG_SHARED void tg_sort_basis(tg_workspace *w)
{
    tg_master *m = &w->master;
    for (int i = 1; i < m->basis_size; i++) {
        int own = m->basic[i], at = i;
        for (; at > 0 && tg_goes_after(w, m->pool[m->basic[at - 1]], m->pool[own]); at--)
            m->basic[at] = m->basic[at - 1];
        m->basic[at] = own;
    }
}

/* If Newton's method goes astray, what it began with is the better guess at a basis. Returns the
 * count of atoms. */
TG_SHARED int tg_keep_shape(tg_workspace *w)
{
    const tg_candidate *c = &w->candidate;
    if (TG_HAS_MANY_ROWS(w)) {
        memcpy(w->newton.first_atom, c->atom, (size_t)c->count * sizeof *c->atom);
        memcpy(w->newton.first_side, c->side, (size_t)TG_ROWS(w) * sizeof *c->side);
    }
    return c->count;
}

TG_SHARED void tg_restore_shape(tg_workspace *w, int count)
{
    tg_candidate *c = &w->candidate;
    if (TG_HAS_MANY_ROWS(w)) {
        c->count = count;
        memcpy(c->atom, w->newton.first_atom, (size_t)count * sizeof *c->atom);
        memcpy(c->side, w->newton.first_side, (size_t)TG_ROWS(w) * sizeof *c->side);
    }
}
