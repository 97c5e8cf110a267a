/* What a solver needs for anything but one plain upper tail. */
#include "tg_internal.h"

/* The way that a side leaves the threshold: in x, but in -x where VaR or ES is minimized. */
TG_SHARED int tg_side_sign(const tg_workspace *w, int side)
{
    const tg_model *model = TG_MODEL(w);
    int is_lower = TG_IS_PARTED(w) ? side == TG_LOWER_SIDE : model->direction < 0;
    return (is_lower ? -1 : 1) * (TG_SIZE(w, RISK) ? model->sense : 1);
}

/* The pieces come as if all the cuts were of one tail. */
TG_SHARED void tg_part_pieces(tg_workspace *w)
{
    tg_layout *l = &w->layout;
    for (int side = 0, p = 0; side < TG_SIZE(w, SIDES); side++) {
        w->sides.start[side] = p;
        while (p < l->piece_count && tg_side_of(w, p) == side)
            p++;
        w->sides.start[side + 1] = p;
        l->piece[p - 1].width = side == TG_MODE_SIDE ? 0 : INFINITY;
        l->piece[p - 1].doubt = 0;
        w->sides.last_real[side] = TG_SIZE(w, TABLES) > 0 ? tg_first_piece(w, side) : p - 1;
    }
    for (int c = 0; TG_SIZE(w, TABLES) > 0 && c < TG_SIZE(w, CUTS); c++) {
        int p = TG_ORDER(w) == 0 ? 2 * l->place[c] + 1 : l->place[c];
        int *last = &w->sides.last_real[tg_side_of_cut(w, c)];
        if (TG_MODEL(w)->cuts[c].kind != TG_SEAM && p > *last)
            *last = p;
    }
}

/* The way that mass far out pushes a row, at the end where fewer others could stop it. */
TG_SHARED double tg_lonelier_lead(const tg_workspace *w, int row, double otherwise)
{
    int fewest = TG_STRIDE(w);
    for (int end = TG_FAR_SIDE; end < TG_ENDS(w); end += 2) {
        const double *column = &w->ends.column[end * TG_STRIDE(w)];
        int count = 0;
        for (int j = 0; j < TG_ROWS(w); j++)
            count += column[j] != 0 && isfinite(column[j] > 0 ? w->rows.high[j] : w->rows.low[j]);
        if (column[row] != 0 && count < fewest &&
            isfinite(column[row] > 0 ? w->rows.high[row] : w->rows.low[row])) {
            fewest = count;
            otherwise = column[row] > 0 ? 1 : -1;
        }
    }
    return otherwise;
}

static tg_number tg_signed(tg_number a, int sign)
{
    return sign < 0 ? tg_neg(a) : a;
}

/* From the origin to where the sides part, in the x of tg_side_sign. */
TG_SHARED tg_number tg_threshold_offset(const tg_workspace *w)
{
    const tg_model *model = TG_MODEL(w);
    if (!TG_IS_PARTED(w) || model->origin == model->threshold)
        return tg_exact(0);
    return tg_signed(tg_sub(*tg_numbers(w, model->threshold), *tg_numbers(w, model->origin)),
                     tg_side_sign(w, TG_UPPER_SIDE));
}

TG_SHARED void tg_mirror_atom(tg_atom *atom)
{
    atom->x = 0 - atom->x;
    atom->length = -atom->length;
    if (atom->kind == TG_JUST_BELOW || atom->kind == TG_JUST_ABOVE)
        atom->kind = atom->kind == TG_JUST_BELOW ? TG_JUST_ABOVE : TG_JUST_BELOW;
}

/* An atom at a cut must be reported just there, however far that is from the threshold. */
static double tg_offset_from_origin(const tg_workspace *w, const tg_support *atom, int sign)
{
    tg_number length = tg_exact(0);
    if (atom->piece >= 0) {
        const tg_piece *piece = &w->layout.piece[atom->piece];
        int at_end = atom->t > 0 && atom->t == piece->width;
        length = tg_add(*tg_numbers(w, TG_MODEL(w)->cuts[piece[at_end].cut].length),
                        tg_exact(at_end ? 0 : ldexp(atom->t, w->layout.yard)));
    }
    tg_number sum = tg_add(tg_threshold_offset(w), tg_signed(length, sign));
    return fabs(sum.value) <= sum.error ? 0 : sum.value;
}

/* Gives the length the sign of its side. Until tg_orient_answer, x holds the same from the origin.
 */
TG_SHARED void tg_place_atom(const tg_workspace *w, const tg_support *from, tg_atom *atom)
{
    int sign = tg_side_sign(w, tg_side_of_point(w, tg_point_of(from)));
    if (TG_IS_PARTED(w) && TG_ORDER(w) == 0 && atom->kind == TG_SPIKE && atom->probability > 0) {
        atom->kind = TG_JUST_ABOVE;
        atom->weight = atom->probability;
    }
    if (sign < 0)
        tg_mirror_atom(atom);
    int is_moved = TG_MODEL(w)->origin != TG_MODEL(w)->threshold && TG_IS_PARTED(w);
    atom->x =
        is_moved && atom->kind != TG_ESCAPING ? tg_offset_from_origin(w, from, sign) : atom->length;
}

/* Puts the atoms in the user's x, and those of two sides in order. */
TG_SHARED void tg_orient_answer(const tg_workspace *w, tg_answer *answer)
{
    const tg_model *model = TG_MODEL(w);
    for (int i = 0; i < answer->atom_count; i++) {
        tg_atom atom = answer->atoms[i];
        atom.length = atom.x;
        if (TG_SIZE(w, RISK) && model->sense < 0) {
            tg_mirror_atom(&atom);
            atom.contribution = fabs(atom.contribution);
        }
        if (atom.length == 0 && (model->direction != 0 || atom.kind == TG_AT))
            atom.length = model->direction < 0 ? -0.0 : 0.0;
        atom.x = tg_numbers(w, model->origin)->value + atom.length;
        int at = i;
        for (; TG_IS_PARTED(w) && at > 0 && answer->atoms[at - 1].length > atom.length; at--)
            answer->atoms[at] = answer->atoms[at - 1];
        answer->atoms[at] = atom;
    }
}
