/* Orders the cuts and expands every row about the start of every piece. Without a shape, each cut
 * is a piece of its own, since the value there may differ from both one-sided limits. */
#include "tg_internal.h"

enum { TG_BELOW_THRESHOLD = -1, TG_UNDEFINED_CUT = -2 };

/* Fills cut_place, and leaves one cut for each distinct place at the front of sorted_cuts. */
static int tg_order_cuts(tg_workspace *w)
{
    int count = 1;
    w->sorted_cuts[0] = 0;
    for (int c = 1; c < TG_CUTS(w); c++) {
        tg_number cut = tg_cut(w, c);
        if (!tg_is_finite(cut) || tg_sign(cut) < 0) {
            w->cut_place[c] = tg_is_finite(cut) ? TG_BELOW_THRESHOLD : TG_UNDEFINED_CUT;
            continue;
        }
        int at = count++;
        for (; at > 1 && tg_compare(tg_cut(w, w->sorted_cuts[at - 1]), cut) > 0; at--)
            w->sorted_cuts[at] = w->sorted_cuts[at - 1];
        w->sorted_cuts[at] = c;
    }
    int last = 0;
    w->cut_place[0] = 0;
    for (int i = 1; i < count; i++) {
        int c = w->sorted_cuts[i];
        if (tg_compare(tg_cut(w, c), tg_cut(w, w->sorted_cuts[last])) > 0)
            w->sorted_cuts[++last] = c;
        w->cut_place[c] = last;
    }
    return last + 1;
}

/* In extreme units the powers of a length would leave the range of a double. */
static double tg_choose_yard(const tg_workspace *w, int places)
{
    double last = tg_cut(w, w->sorted_cuts[places - 1]).value;
    int is_ordinary = last == 0 || (last < w->state.plain && last * w->state.plain > 1);
    return is_ordinary || TG_KERNELS(w) > 0 || last < 1e-300 ? 1 : ldexp(1, ilogb(last));
}

static void tg_lay_out_pieces(tg_workspace *w, int places)
{
    int per_place = TG_ORDER(w) == 0 ? 2 : 1;
    w->state.plain = ldexp(1, 330 / (TG_DEGREE(w) + 1));
    w->state.yard = tg_choose_yard(w, places);
    w->state.piece_count = per_place * places;
    w->state.kernel_count = 0;
    for (int p = 0; p < w->state.piece_count; p++) {
        int place = p / per_place;
        tg_piece *piece = &w->piece[p];
        piece->cut = w->sorted_cuts[place];
        piece->start = tg_cut(w, piece->cut).value;
        piece->width = per_place == 2 && p % 2 == 0 ? 0 : INFINITY;
        piece->doubt = 0;
        if (piece->width > 0 && place + 1 < places) {
            tg_number width = tg_sub(tg_cut(w, w->sorted_cuts[place + 1]), tg_cut(w, piece->cut));
            piece->width = width.value;
            piece->doubt = tg_radius(width) / width.value;
        }
        if (w->state.yard != 1) {
            piece->start /= w->state.yard;
            piece->width /= w->state.yard;
        }
        piece->plain = w->state.plain;
        piece->exponent = piece->closed = piece->opaque = 0;
        piece->kernels = TG_NONE;
        piece->kink = TG_ORDER(w) <= 1;
    }
    size_t bytes = sizeof(double) * (size_t)(w->state.piece_count * TG_BLOCK(w));
    memset(w->coefficient, 0, bytes);
    memset(w->error, 0, bytes);
}

/* The first piece past a cut, or from it on. */
static int tg_piece_after(const tg_workspace *w, int cut, int inclusive)
{
    int place = w->cut_place[cut];
    return place < 0 ? 0 : TG_ORDER(w) > 0 ? place : 2 * place + !inclusive;
}

/* The pieces [first, end) on which a term is on. Returns 0 if that is undefined. */
TG_HOT int tg_term_range(const tg_workspace *w, const tg_term *term, int *first, int *end)
{
    int defined = w->cut_place[term->origin] != TG_UNDEFINED_CUT;
    *first = 0;
    *end = TG_KERNELS(w) > 0 && w->omitted[term->row] ? 0 : w->state.piece_count;
    for (int i = 0; i < term->guard_count; i++) {
        const tg_guard *guard = &TG_MODEL(w)->guards[term->guards + i];
        if (guard->relation == TG_IF_SET) {
            defined &= tg_is_finite(*tg_numbers(w, guard->subject));
            *end = tg_numbers(w, guard->subject)->value == 0 ? 0 : *end;
        } else if (w->cut_place[guard->subject] == TG_UNDEFINED_CUT) {
            defined = 0;
        } else {
            int inclusive = guard->relation == TG_IF_FROM || guard->relation == TG_IF_BEFORE;
            int piece = tg_piece_after(w, guard->subject, inclusive);
            if (guard->relation == TG_IF_PAST || guard->relation == TG_IF_FROM)
                *first = piece > *first ? piece : *first;
            else
                *end = piece < *end ? piece : *end;
        }
    }
    for (int k = 0; term->coefficients >= TG_FIRST_INPUT && k <= term->degree; k++)
        defined &= tg_is_finite(tg_numbers(w, term->coefficients)[k]);
    defined &= term->factor == TG_NONE || tg_is_finite(*tg_numbers(w, term->factor));
    return defined || *first >= *end;
}

/* Adds value +- error to a coefficient, in the piece's own scale. */
TG_HOT void tg_accumulate(tg_workspace *w, int p, int at, double value, double error)
{
    if (TG_KERNELS(w) > 0 && w->piece[p].exponent != 0 && (value != 0 || error != 0)) {
        value = ldexp(value, -w->piece[p].exponent);
        error = ldexp(error, -w->piece[p].exponent) + TG_TINY;
    }
    at += p * TG_BLOCK(w);
    w->coefficient[at] += value;
    w->error[at] += error + TG_ROUNDOFF * fabs(w->coefficient[at]);
}

/* The D-fold integral of t^k is t^(k+D) k!/(k+D)!. */
TG_HOT void tg_add_polynomial(tg_workspace *w, const tg_term *term, int p)
{
    int order = TG_ORDER(w);
    int same = term->degree == 0 || w->cut_place[term->origin] == w->cut_place[w->piece[p].cut];
    tg_load_polynomial(
        w, term, same ? tg_exact(0) : tg_sub(tg_cut(w, w->piece[p].cut), tg_cut(w, term->origin)));
    double lift = tg_inverse_factorial(order);
    TG_FOR (int k = 0; k <= term->degree; k++) {
        double value = lift * w->shifted[k]; /* the factor yard^D is common to all rows */
        double error = w->shifted[TG_DEGREE(w) + 1 + k];
        if (w->shifted[k] != 0 || error != 0)
            tg_accumulate(w, p, (k + order) * TG_STRIDE(w) + term->row, value,
                          1.001 * lift * error + (3 * k + 3) * TG_ROUNDOFF * fabs(value) +
                              (fabs(value) < TG_TINY || lift < TG_TINY
                                   ? TG_TINY * (1 + fabs(w->shifted[k]) + error)
                                   : 0));
        lift *= (k + 1) * tg_reciprocal(k + 1 + order) * w->state.yard;
    }
}

TG_HOT void tg_add_density(tg_workspace *w, const tg_term *term, int p)
{
    double value = tg_numbers(w, term->coefficients)->value * tg_inverse_factorial(term->degree);
    for (int n = term->degree; n < TG_ORDER(w) && w->state.yard != 1; n++)
        value /= w->state.yard;
    tg_accumulate(w, p, term->degree * TG_STRIDE(w) + term->row, value,
                  TG_ROUNDOFF * fabs(value) + TG_TINY);
    w->piece[p].kink |= term->degree <= 1;
}

TG_HOT tg_status tg_add_term(tg_workspace *w, const tg_term *term)
{
    int first, end;
    if (!tg_term_range(w, term, &first, &end))
        return TG_BAD_PARAMETER;
    if (term->kind == TG_DENSITY) {
        if (w->cut_place[term->origin] < 0)
            return TG_BAD_PARAMETER;
        tg_add_density(w, term, w->cut_place[term->origin]);
        return TG_OPTIMAL;
    }
    for (int p = first; p < end; p++) {
        if (term->kind == TG_POLYNOMIAL)
            tg_add_polynomial(w, term, p);
        else if (TG_KERNELS(w) > 0 && !tg_add_kernels(w, term, p))
            return TG_BAD_PARAMETER;
    }
    return TG_OPTIMAL;
}

/* Growing exponentials would overflow, so each piece takes a common factor out. */
static void tg_choose_exponents(tg_workspace *w)
{
    for (int i = 0; i < TG_MODEL(w)->term_count; i++) {
        const tg_term *term = &TG_MODEL(w)->terms[i];
        int first, end;
        if ((term->kind != TG_EXP_COS && term->kind != TG_EXP_SIN) ||
            !tg_term_range(w, term, &first, &end))
            continue;
        /* The piece after the last one inherits the term's integrals. */
        for (int p = first; first < end && p < end + (TG_ORDER(w) > 0) && p < w->state.piece_count;
             p++) {
            int exponent = tg_term_exponent(w, term, p);
            w->piece[p].exponent =
                exponent > w->piece[p].exponent ? exponent : w->piece[p].exponent;
        }
    }
    for (int p = 1; TG_ORDER(w) > 0 && p < w->state.piece_count; p++)
        if (w->piece[p].exponent < w->piece[p - 1].exponent)
            w->piece[p].exponent = w->piece[p - 1].exponent;
}

/* The first D Taylor coefficients at the end of a piece go on into the next. */
static void tg_carry(tg_workspace *w, int p)
{
    double value[TG_ROOM(TG_DEGREE(w) + 1)] = {0}, error[TG_ROOM(TG_DEGREE(w) + 1)] = {0};
    double width = w->piece[p].width, doubt = width * w->piece[p].doubt;
    int step = TG_KERNELS(w) > 0 ? w->piece[p].exponent - w->piece[p + 1].exponent : 0;
    for (int j = 0; j <= TG_ROWS(w); j++) {
        double *c = &w->coefficient[p * TG_BLOCK(w) + j], *c_error = &w->error[p * TG_BLOCK(w) + j];

        int degree = TG_DEGREE(w);
        while (!TG_IS_SMALL(w) && degree > TG_ORDER(w) && c_error[degree * TG_STRIDE(w)] == 0)
            degree--;
        TG_FOR (int k = 0; k <= degree; k++) {
            value[k] = c[k * TG_STRIDE(w)];
            error[k] = c_error[k * TG_STRIDE(w)];
        }
        double source = 0;
        TG_FOR (int k = TG_ORDER(w); k <= degree; k++)
            source += error[k];
        tg_shift_with_error(value, error, degree, TG_ORDER(w), width, doubt);
        TG_FOR (int k = 0; k < TG_ORDER(w); k++) {
            int next = TG_BLOCK(w) + k * TG_STRIDE(w);
            if (error[k] < TG_TINY && (source > 0 || c_error[k * TG_STRIDE(w)] > 0))
                error[k] = TG_TINY; /* it underflowed */
            if (step != 0 && error[k] > 0) {
                value[k] = ldexp(value[k], step);
                error[k] = ldexp(error[k], step) + TG_TINY;
            }
            c[next] += value[k];
            c_error[next] += error[k] + TG_ROUNDOFF * fabs(c[next]);
        }
    }
    if (tg_has_kernels(w, p))
        tg_carry_kernels(w, p);
}

TG_SHARED tg_status tg_build_pieces(tg_workspace *w)
{
    tg_lay_out_pieces(w, tg_order_cuts(w));
    if (TG_KERNELS(w) > 0)
        tg_choose_exponents(w);
    TG_FOR (int i = 0; i < TG_MODEL(w)->term_count; i++)
        if (tg_add_term(w, &TG_MODEL(w)->terms[i]) != TG_OPTIMAL)
            return TG_BAD_PARAMETER;
    for (int p = 0; p + 1 < w->state.piece_count; p++) {
        if (TG_KERNELS(w) > 0 && w->piece[p].opaque && w->piece[p].width > 0)
            return TG_INEXACT; /* a cut lies past the end of a table */
        if (TG_ORDER(w) > 0)
            tg_carry(w, p);
    }
    /* Any overflow has been carried into the last piece. */
    double total = 0;
    for (int i = (w->state.piece_count - 1) * TG_BLOCK(w); i < w->state.piece_count * TG_BLOCK(w);
         i++)
        total += w->error[i];
    return total <= DBL_MAX ? TG_OPTIMAL : TG_INEXACT;
}

/* The point `t` past the start of a piece, in the piece where it really falls. */
TG_SHARED tg_point tg_locate(const tg_workspace *w, int piece, double t)
{
    while (t < 0 && piece > tg_first_piece(w))
        t += w->piece[--piece].width;
    while (t > w->piece[piece].width)
        t -= w->piece[piece++].width;
    return tg_point_at(piece, tg_larger(t, 0));
}
