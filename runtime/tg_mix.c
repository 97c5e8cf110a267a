/* The dual function on one piece, less a bound on all its errors. The rows are mixed first, so
 * that one polynomial is carried from piece to piece however many rows there are. */
#include "tg_curves.h"

/* Each coefficient pays in advance for every rounding that it will meet. */
TG_HOT void tg_mix_sum(const tg_workspace *w, const tg_sum *sum, double *restrict part)
{
    double noise = tg_carried_noise(w, sum->degree);
    TG_FOR (int i = 0; i < sum->term_count; i++) {
        const tg_term *term = &TG_MODEL(w)->terms[sum->terms + i];
        const tg_number *c = tg_numbers(w, term->coefficient);
        double y = w->certifier.dual[term->row], value = c->value;
        double error = 1.001 * tg_radius(*c);
        if ((term->exponent != 0 || w->layout.yard != 0) && !tg_is_zero(*c)) {
            int exponent = term->exponent + term->dimension * w->layout.yard +
                           term->power * w->mix.binary - w->mix.exponent;
            value = ldexp(value, exponent);
            error = ldexp(error, exponent) + TG_TINY;
        }
        error += noise * fabs(value);
        double doubt = fabs(y) * error;
        if (doubt < TG_TINY && y != 0 && !tg_is_zero(*c))
            doubt += DBL_MIN; /* a product may have underflowed */
        part[term->power] += y * value - doubt;
    }
}

/* The cuts may lie hundreds of decades apart, so each piece takes its own units from its start. */
static TG_RARE void tg_scale_piece(tg_workspace *w, int piece)
{
    const tg_piece *own = &w->layout.piece[piece];
    double length = own->start;
    if (length == 0)
        length = tg_smaller(own->width, tg_natural_length(w, 1)) + 1e-300;
    w->mix.binary = (int)(tg_bits_of(length) >> 52) - 1023;
    w->mix.exponent = tg_largest_exponent(w, tg_point_at(piece, length - own->start));
}

/* Carrying a polynomial from piece to piece saves time, but they must share their units. */
TG_HOT int tg_carries(const tg_workspace *w)
{
    return w->layout.yard == 0 && !(TG_IS_SMALL && TG_SIZE(w, SUMS) <= TG_SHORT_LOOP);
}

/* A sum that never ends joins the lasting part once. Any other is mixed again for each piece. */
TG_HOT void tg_add_sum(tg_workspace *w, const tg_sum *sum, int piece, double *restrict passing)
{
    tg_extent extent = w->layout.extent[sum->span];
    int lasts = (sum->span == 0 || tg_is_endless(w, sum->span)) && tg_carries(w);
    if (lasts ? extent.first != piece : !tg_covers(w, sum->span, piece))
        return;
    double part[TG_ROOM(TG_DEGREE(w) + 1)] = {0}, scratch[TG_ROOM(TG_DEGREE(w) + 1)];
    tg_mix_sum(w, sum, part);
    if (!lasts && extent.first < piece) {
        tg_distance d = tg_between(w, extent.first, piece);
        double scale = tg_power_of_two(-w->mix.binary);
        /* No sum has a higher degree, but GCC warns unless it sees that. */
        int degree = sum->degree < TG_DEGREE(w) ? sum->degree : TG_DEGREE(w);
        if (d.value > 0)
            tg_shift_down(part, scratch, degree, d.value * scale, d.doubt * scale);
    }
    double *target = lasts ? w->mix.lasting : passing;
    TG_FOR_POWERS (int k = 0; k <= TG_DEGREE(w); k++)
        if (k <= sum->degree)
            target[k] += part[k];
}

TG_SHARED int tg_mix_piece(tg_workspace *w, int piece)
{
    tg_mix *mix = &w->mix;
    const tg_piece *own = &w->layout.piece[piece];
    double scratch[TG_ROOM(TG_DEGREE(w) + 1)], passing[TG_ROOM(TG_DEGREE(w) + 1)] = {0};
    if (piece == tg_side_start(w, tg_side_of(w, piece))) {
        TG_FOR_POWERS (int k = 0; k <= TG_DEGREE(w); k++)
            mix->lasting[k] = 0;
        mix->next_sum = piece == 0 ? 0 : mix->next_sum;
    } else if (own[-1].width > 0 && tg_carries(w)) {
        tg_shift_down(mix->lasting, scratch, TG_DEGREE(w), own[-1].width, own[-1].doubt);
    }
    mix->binary = mix->exponent = 0;
    if (w->layout.yard != 0)
        tg_scale_piece(w, piece);
    int sorted = TG_SIZE(w, SUMS) > TG_SHORT_LOOP && tg_carries(w) ? TG_SIZE(w, SORTED_SUMS) : 0;
    for (; sorted > 0 && mix->next_sum < sorted; mix->next_sum++) {
        const tg_sum *sum = &TG_MODEL(w)->sums[mix->next_sum];
        if (w->layout.extent[sum->span].first > piece)
            break;
        tg_add_sum(w, sum, piece, passing);
    }
    TG_FOR (int s = sorted; s < TG_SIZE(w, SUMS); s++)
        tg_add_sum(w, &TG_MODEL(w)->sums[s], piece, passing);
    double least = 0, total = 0;
    TG_FOR_POWERS (int k = 0; k <= TG_DEGREE(w); k++) {
        double c = mix->polynomial[k] = mix->lasting[k] + passing[k];
        least = tg_smaller(least, c);
        total += c;
    }
    mix->end = (own->width + own->doubt) * (1 + 2 * DBL_EPSILON);
#if TG_HAS_CURVES
    mix->kernel_count = mix->table_count = mix->is_opaque = 0;
    mix->stretch = 0;
    if (own->closed || TG_SIZE(w, KERNELS) + TG_SIZE(w, TABLES) == 0)
        return own->closed || (least >= 0 && total <= DBL_MAX);
#if TG_HAS(KERNELS)
    tg_mix_kernels(w, piece);
#endif
#if TG_HAS(TABLES)
    tg_mix_tables(w, piece);
#endif
    int holds = mix->kernel_count + mix->table_count == 0;
    for (int k = 0; k <= TG_DEGREE(w) && holds; k++)
        holds = mix->polynomial[k] >= 0 && mix->polynomial[k] <= DBL_MAX;
    return holds;
#else
    return own->closed || (least >= 0 && total <= DBL_MAX);
#endif
}
