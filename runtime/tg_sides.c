/* What a solver needs for anything but one upper tail. */
#include "tg_internal.h"

TG_SHARED void tg_mirror_atom(tg_atom *atom)
{
    atom->x = 0 - atom->x;
    atom->length = -atom->length;
    if (atom->kind == TG_JUST_BELOW || atom->kind == TG_JUST_ABOVE)
        atom->kind = atom->kind == TG_JUST_BELOW ? TG_JUST_ABOVE : TG_JUST_BELOW;
}

/* Puts the answer in the user's x. */
TG_SHARED void tg_orient_answer(const tg_workspace *w, tg_answer *answer)
{
    for (int i = 0; i < answer->atom_count; i++) {
        tg_mirror_atom(&answer->atoms[i]);
        if (TG_SIZE(w, RISK))
            answer->atoms[i].contribution = fabs(answer->atoms[i].contribution);
    }
    (void)w;
}
