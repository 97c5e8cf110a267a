/* The candidate solution: atoms, their weights, the active rows and their prices. It comes from the
 * last solve, from the generator or from the master's basis. */
#include "tg_internal.h"

/* Takes up the last solution, or else the generator's, under the new params. Returns the number of
 * its atoms. */
TG_SHARED int tg_recall_support(tg_workspace *w)
{
    const tg_start *start = &TG_MODEL(w)->start;
    if (!w->state.warm) {
        w->state.support_count = start->count;
        w->state.factored = 0;
        for (int i = 0; i < start->count; i++)
            w->support[i] = start->support[i];
        for (int j = 0; j < TG_ROWS(w) && start->count > 0; j++) {
            w->side[j] = start->side[j];
            w->price[j] = start->price[j];
        }
    }
    tg_predict_support(w);
    w->state.warm = 0;
    for (int i = 0; i < w->state.support_count; i++) {
        tg_support *atom = &w->support[i];
        if (atom->point.piece < 0)
            continue;
        int p =
            atom->point.piece < w->state.piece_count ? atom->point.piece : w->state.piece_count - 1;
        if (atom->freedom == TG_PINNED_RIGHT && p + 1 < w->state.piece_count)
            atom->point = tg_point_at(p, w->piece[p].width);
        else
            atom->point = tg_locate(w, p, atom->point.t);
    }
    return w->state.support_count;
}

static tg_freedom tg_freedom_at(const tg_workspace *w, tg_point point)
{
    if (point.piece < 0)
        return TG_PINNED;
    const tg_piece *piece = &w->piece[point.piece];
    if (point.t == 0 && piece->kink)
        return TG_PINNED;
    if (point.t == piece->width && (piece[1].kink || piece[1].closed))
        return TG_PINNED_RIGHT;
    return TG_MOVES;
}

/* Copies the master's solution, with the atoms in order of length. */
TG_SHARED void tg_support_from_basis(tg_workspace *w)
{
    w->state.support_count = w->state.basis_size;
    for (int i = 0; i < w->state.basis_size; i++) {
        tg_point point = w->pool[w->basic[i]];
        int at = i;
        for (; at > 0 && tg_length(w, w->support[at - 1].point) > tg_length(w, point); at--)
            w->support[at] = w->support[at - 1];
        w->support[at].point = point;
        w->support[at].weight = tg_larger(w->amount[i], 0);
        w->support[at].freedom = tg_freedom_at(w, point);
    }
    for (int i = 0; i < w->state.support_count; i++) {
        w->dip[i] = w->support[i].point.t;
        tg_column(w, w->support[i].point, 0, TG_JET(w, i));
    }
    TG_FOR (int j = 0; j < TG_ROWS(w); j++) {
        w->side[j] = w->master_side[j];
        w->price[j] = w->master_price[j];
    }
}

/* The master imitates one atom between two of its columns by using both. The dual function then
 * dips between them. */
static int tg_straddle(tg_workspace *w, const tg_support *a, const tg_support *b, tg_point *between)
{
    if (a->point.piece < 0 || b->point.piece < 0 ||
        (a->freedom != TG_MOVES && b->freedom != TG_MOVES))
        return 0;
    double span = tg_length(w, b->point) - tg_length(w, a->point);
    double share = b->weight / (a->weight + b->weight);
    if (!(share >= 0) || span > 3 * tg_length(w, a->point))
        return 0;
    *between = tg_locate(w, a->point.piece, a->point.t + span * (0.02 + 0.96 * share));
    return tg_column(w, *between, 0, w->probe).norm > 0 &&
           (tg_gain(w, w->probe, w->price) > 0 || span < 1e-6 * tg_length(w, a->point));
}

TG_SHARED void tg_merge_support(tg_workspace *w)
{
    int count = 0;
    for (int i = 0; i < w->state.support_count; i++) {
        tg_support atom = w->support[i];
        tg_point between;
        if (i + 1 < w->state.support_count && tg_straddle(w, &atom, &w->support[i + 1], &between)) {
            atom.point = between;
            atom.weight += w->support[++i].weight;
            atom.freedom = TG_MOVES;
        }
        w->support[count++] = atom;
    }
    w->state.support_count = count;
}

static tg_atom_kind tg_atom_kind_at(const tg_workspace *w, tg_point point)
{
    if (point.piece < 0)
        return point.piece == TG_FAR_END ? TG_ESCAPING : TG_SPIKE;
    const tg_piece *piece = &w->piece[point.piece];
    if (TG_ORDER(w) > 0 || piece->width == 0)
        return TG_AT;
    return point.t == 0 ? TG_JUST_ABOVE : point.t == piece->width ? TG_JUST_BELOW : TG_AT;
}

/* The paper's weight, under which the mass row is u^J/D!. */
static double tg_paper_weight(const tg_workspace *w, const tg_atom *atom, double weight,
                              const double *column)
{
    if (atom->kind == TG_SPIKE || atom->kind == TG_ESCAPING) {
        int dominant = 0;
        for (int j = 1; j < TG_ROWS(w); j++)
            dominant = fabs(column[j]) > fabs(column[dominant]) ? j : dominant;
        return weight / w->unit[dominant];
    }
    weight = atom->probability / tg_inverse_factorial(TG_ORDER(w));
    for (int i = 0; i < TG_MODEL(w)->weight; i++)
        weight /= atom->length;
    return weight;
}

TG_SHARED void tg_report_support(tg_workspace *w, tg_answer *answer)
{
    const tg_model *model = TG_MODEL(w);
    answer->atom_count = 0;
    for (int i = 0; i < w->state.support_count; i++) {
        const tg_support *source = &w->support[i];
        const double *column = TG_JET(w, i);
        if (!(source->weight > 0))
            continue;
        tg_atom *atom = &answer->atoms[answer->atom_count++];
        atom->kind = tg_atom_kind_at(w, source->point);
        atom->length = tg_length(w, source->point) * w->state.yard;
        atom->x = tg_numbers(w, model->threshold)->value + atom->length;
        atom->probability = source->weight * column[model->mass_row] / w->unit[model->mass_row];
        atom->contribution = model->sense * source->weight * column[TG_ROWS(w)] + 0.0;
        atom->weight = tg_paper_weight(w, atom, source->weight, column);
    }
    TG_FOR (int j = 0; j < TG_ROWS(w); j++) {
        int binds = w->price[j] * w->side[j] > 0 || w->low[j] == w->high[j];
        answer->multipliers[j] = binds ? model->sense * w->price[j] * w->unit[j] + 0.0 : 0;
        if (w->forbids[j])
            answer->multipliers[j] = NAN;
    }
    if (tg_numbers(w, model->mass_bound)->value > 1 && w->price[model->mass_row] > 0)
        answer->multipliers[model->mass_row] = 0;
}
