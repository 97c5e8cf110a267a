/* The lengths that a problem suggests, for seeds and units. */
#include "tg_search.h"

TG_SHARED double tg_row_length(const tg_instance *in, int row)
{
#if TG_HAS(MOVING_ROWS)
    return tg_moving_length(in, row);
#else
    return TG_GUIDE(in)->rows[row].length;
#endif
}

/* The first that a row suggests. */
TG_SHARED double tg_natural_length(const tg_instance *in, double otherwise)
{
    for (int j = 0; j < TG_ROWS(in); j++) {
        double length = tg_row_length(in, j);
        if (length > 0)
            return length;
    }
    return otherwise;
}

TG_SHARED double tg_typical_length(const tg_instance *in)
{
    double length = in->piece[tg_last_real(in, 0)].start;
    length = length > 0 ? length : tg_natural_length(in, 0);
#if TG_HAS(CURVES)
    length = tg_length_of_curves(in, length);
#endif
    return length > 0 ? length : 1;
}
