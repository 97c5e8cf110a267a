/* What a solver needs for anything but one plain upper tail. */
#include "tg_search.h"

/* The way that a side leaves the threshold: in x, but in -x where VaR or ES is minimized. */
TG_SHARED int tg_side_sign(const tg_instance *in, int side)
{
    const tg_model *model = TG_MODEL(in);
    int is_lower = TG_IS_PARTED(in) ? side == TG_LOWER_SIDE : model->direction < 0;
    return (is_lower ? -1 : 1) * (TG_SIZE(in, RISK) ? model->sense : 1);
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
static tg_number tg_threshold_offset(const tg_instance *in)
{
    int origin = TG_GUIDE(in)->origin, threshold = TG_MODEL(in)->threshold;
    if (!TG_IS_PARTED(in) || origin == threshold)
        return tg_exact(0);
    return tg_signed(tg_sub(*tg_numbers(in, threshold), *tg_numbers(in, origin)),
                     tg_side_sign(in, TG_UPPER_SIDE));
}

/* Users count the cut of VaR and ES from the origin, and the model from where the sides part. A
 * later cut only lowers the objective, so multipliers still hold at one that is rounded up. */
TG_SHARED double tg_move_origin(const tg_instance *in, double cut, int to_users)
{
    tg_number offset = tg_signed(tg_threshold_offset(in), to_users ? 1 : -1);
    return tg_round_up(tg_add(tg_exact(cut), offset));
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
        const tg_piece *piece = &w->in->piece[atom->piece];
        int at_end = atom->t > 0 && atom->t == piece->width;
        length = tg_add(*tg_numbers(w->in, TG_MODEL(w)->cuts[piece[at_end].cut].length),
                        tg_exact(at_end ? 0 : atom->t));
    }
    tg_number sum = tg_add(tg_threshold_offset(w->in), tg_signed(length, sign));
    return fabs(sum.value) <= sum.error ? 0 : sum.value;
}

/* Gives the length the sign of its side. Until tg_orient_answer, x holds the same from the origin.
 */
TG_SHARED void tg_place_atom(const tg_workspace *w, const tg_support *from, tg_atom *atom)
{
    int sign = tg_side_sign(w->in, tg_side_of_point(w, tg_point_of(from)));
    if (TG_IS_PARTED(w) && TG_ORDER(w) == 0 && atom->kind == TG_SPIKE && atom->probability > 0) {
        atom->kind = TG_JUST_ABOVE;
        atom->weight = atom->probability;
    }
    if (sign < 0)
        tg_mirror_atom(atom);
    int is_moved = TG_GUIDE(w)->origin != TG_MODEL(w)->threshold && TG_IS_PARTED(w);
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
        atom.x = tg_numbers(w->in, TG_GUIDE(w)->origin)->value + atom.length;
        int at = i;
        for (; TG_IS_PARTED(w) && at > 0 && answer->atoms[at - 1].length > atom.length; at--)
            answer->atoms[at] = answer->atoms[at - 1];
        answer->atoms[at] = atom;
    }
}
