/* The candidate solution: atoms, their weights, the active rows and their prices. */
#include "tg_search.h"

static tg_freedom tg_freedom_at(const tg_workspace *w, tg_point point)
{
    if (point.piece < 0)
        return TG_PINNED;
    const tg_stretch *piece = &w->piece[point.piece];
    if (piece->width == 0 || (point.t == 0 && piece->kink))
        return TG_PINNED;
    if (point.t == piece->width && (piece[1].kink || piece[1].closed))
        return TG_PINNED_RIGHT;
    return TG_MOVES;
}

/* Copies the master's solution, with the atoms in order of side and length. */
TG_SHARED void tg_candidate_from_basis(tg_workspace *w)
{
    const tg_master *m = &w->master;
    tg_candidate *c = &w->candidate;
    int *column = c->source;
    c->count = m->basis_size;
    c->feasible = m->feasible;
    c->value = m->value;
    c->owed = c->is_polished = 0;
    for (int i = 0; i < c->count; i++) {
        tg_point point = m->pool[m->basic[i]];
        int at = i;
        for (; at > 0 && tg_goes_after(w, tg_point_of(&c->atom[at - 1]), point); at--) {
            c->atom[at] = c->atom[at - 1];
            column[at] = column[at - 1];
        }
        c->atom[at].piece = point.piece;
        c->atom[at].t = point.t;
        c->atom[at].weight = tg_larger(m->amount[i], 0);
        c->atom[at].freedom = tg_freedom_at(w, point);
        column[at] = m->basic[i];
    }
    for (int i = 0; i < c->count; i++) {
        c->dip[i] = tg_point_of(&c->atom[i]);
        for (int j = 0; j <= TG_ROWS(w); j++)
            TG_JET(w, i)[j] = m->column[column[i] * TG_STRIDE(w) + j];
    }
    for (int j = 0; j < TG_ROWS(w); j++) {
        c->side[j] = m->side[j];
        c->price[j] = m->price[j];
    }
}

/* The master imitates one atom between two of its columns by using both. The dual function then
 * dips between them. */
static int tg_straddle(tg_workspace *w, int i, tg_point *between)
{
    const tg_support *a = &w->candidate.atom[i], *b = a + 1;
    if (a->piece < 0 || b->piece < 0 || (a->freedom != TG_MOVES && b->freedom != TG_MOVES) ||
        tg_side_of(w->in, a->piece) != tg_side_of(w->in, b->piece))
        return 0;
    double length = tg_length(w, tg_point_of(a)), span = tg_length(w, tg_point_of(b)) - length;
    double share = b->weight / (a->weight + b->weight), *column = TG_JET(w, i);
    if (!(share >= 0) || span > 3 * length)
        return 0;
    *between = tg_locate(w, a->piece, a->t + span * (0.02 + 0.96 * share));
    return tg_column(w, *between, 0, column).norm > 0 &&
           (tg_gain(w, column, w->candidate.price, 1) > 0 || span < 1e-6 * length);
}

/* Leaves the jets stale. */
TG_SHARED void tg_merge_atoms(tg_workspace *w)
{
    tg_candidate *c = &w->candidate;
    int count = 0;
    for (int i = 0; i < c->count; i++) {
        tg_support atom = c->atom[i];
        tg_point between;
        if (i + 1 < c->count && tg_straddle(w, i, &between)) {
            atom.piece = between.piece;
            atom.t = between.t;
            atom.weight += c->atom[++i].weight;
            atom.freedom = TG_MOVES;
        }
        c->atom[count++] = atom;
    }
    c->count = count;
}

TG_HOT tg_atom_kind tg_atom_kind_of(const tg_workspace *w, const tg_support *atom)
{
    if (atom->piece < 0)
        return tg_escapes(w, atom->piece) ? TG_ESCAPING : TG_SPIKE;
    double width = w->piece[atom->piece].width;
    if (TG_ORDER(w) > 0 || width == 0)
        return TG_AT;
    return atom->t == 0 ? TG_JUST_ABOVE : atom->t == width ? TG_JUST_BELOW : TG_AT;
}

/* The paper's weight, under which the mass row is u^J/D!. */
TG_HOT double tg_paper_weight(const tg_workspace *w, const tg_atom *atom, double weight,
                              const double *column)
{
    if (atom->kind == TG_SPIKE || atom->kind == TG_ESCAPING) {
        double largest = -1, unit = 1;
        TG_FOR (int j = 0; j < TG_ROWS(w); j++)
            if (fabs(column[j]) > largest) {
                largest = fabs(column[j]);
                unit = w->rows.unit[j];
            }
        return weight / unit;
    }
    weight = atom->probability * tg_factorial(TG_ORDER(w));
    for (int i = 0; i < TG_GUIDE(w)->weight && !(TG_IS_PARTED(w) && atom->length == 0); i++)
        weight /= atom->length;
    return weight;
}

/* The value, less what it may owe to rows that are missed, or met only as they were rounded. */
TG_SHARED double tg_reached(const tg_workspace *w)
{
    const tg_candidate *c = &w->candidate;
    double sizes = tg_sum_of_sizes(w, c->price) + fabs(c->value);
    /* A column whose parts cancel is off by more than its rounding. */
    double unseen = TG_SIZE(w, CANCELS) *
                    tg_smaller(1e-12 * fabs(c->value), 0.01 * tg_allowed_gap(w, c->value));
    return c->value - c->owed - unseen - (TG_DEGREE(w) + 6) * TG_ROUNDOFF * sizes;
}

TG_SHARED void tg_report_candidate(const tg_workspace *w, tg_answer *answer)
{
    const tg_model *model = TG_MODEL(w);
    const tg_guide *guide = TG_GUIDE(w);
    const tg_candidate *c = &w->candidate;
    double mass_unit = 1 / w->rows.unit[guide->mass_row];
    int count = 0;
    for (int i = 0; i < c->count; i++) {
        const double *column = TG_JET(w, i);
        double weight = c->atom[i].weight;
        if (!(weight > 0))
            continue;
        tg_atom *atom = &answer->atoms[count++];
        atom->kind = tg_atom_kind_of(w, &c->atom[i]);
        atom->length = tg_length(w, tg_point_of(&c->atom[i]));
        atom->x = tg_numbers(w->in, model->threshold)->value + atom->length;
        atom->probability = weight * column[guide->mass_row] * mass_unit;
        atom->contribution = model->sense * weight * column[TG_ROWS(w)] + 0.0;
        atom->weight = tg_paper_weight(w, atom, weight, column);
#if TG_HAS(ORIENTED)
        if (TG_SIZE(w, ORIENTED))
            tg_place_atom(w, &c->atom[i], atom);
#endif
    }
    answer->atom_count = count;
    answer->found.reached = tg_reached(w);
    TG_FOR (int j = 0; j < TG_ROWS(w); j++) {
        int binds = c->price[j] * c->side[j] > 0 || w->rows.low[j] == w->rows.high[j];
        answer->multipliers[j] = binds ? model->sense * c->price[j] * w->rows.unit[j] + 0.0 : 0;
        if (TG_SIZE(w, FORBIDDING_ZONES) > 0 && w->rows.forbids[j])
            answer->multipliers[j] = NAN;
    }
    if (tg_numbers(w->in, guide->mass_bound)->value > 1 && c->price[guide->mass_row] > 0)
        answer->multipliers[guide->mass_row] = 0;
}
