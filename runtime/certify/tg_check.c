/* The global check: is the dual function non-negative on every piece that is open? It marches along
 * each, and proves one interval at a time by its Bernstein coefficients, until no derivative is
 * negative at one point.
 *
 * Each coefficient pays in advance for the roundings that it will meet. With n the degree, they are
 * n + 1 for the factorial, 2 for the payment, 2n in the shift, n for the width and n + 1 for its
 * power, 2n + 1 for the binomial and n in the sums: at most 8(n + 1). With plain lengths and
 * coefficients nothing overflows, and what underflows is under 1e-20 of that payment. */
#include "tg_ledger.h"
#include "tg_mix.h"

enum { TG_CELLS_PER_PIECE = 20000 };
#define TG_PLAIN_COEFFICIENT 1e150
#define TG_PAID(c, degree) ((c)-8 * ((degree) + 1) * TG_ROUNDOFF * fabs(c))

/* The coefficients in t/2^binary, divided by the power of two whose exponent is returned, which
 * makes them plain. One that would be too small is lowered. */
static TG_RARE int tg_rescale(int degree, const tg_wide *c, int binary, double *q)
{
    int top = INT32_MIN / 2, own;
    double factorial = 1, least = 1 / TG_PLAIN_COEFFICIENT;
    for (int k = 0; k <= degree; k++)
        if (frexp(c[k].value, &own) != 0 && own + c[k].exponent + k * binary - 490 > top)
            top = own + c[k].exponent + k * binary - 490;
    for (int k = 0; k <= degree; factorial *= ++k) {
        double scaled = ldexp(c[k].value, c[k].exponent + k * binary - top) / factorial;
        q[k] = fabs(scaled) > least ? TG_PAID(scaled, degree) : c[k].value < 0 ? -2 * least : 0;
    }
    return top;
}

/* Rewrites q(t) as q(start + t). Returns whether no coefficient is then negative. */
TG_HOT int tg_shift_to(double *q, int degree, double start)
{
    double least = 0;
    if (start > 0)
        TG_FOR_POWERS (int done = 0; done < degree; done++)
            TG_FOR_POWERS (int k = degree - 1; k >= done; k--)
                q[k] += start * q[k + 1];
    TG_FOR_POWERS (int k = 0; k <= degree; k++)
        least = tg_smaller(least, q[k]);
    return least == 0;
}

/* Turns q into its Bernstein coefficients on [0, width], the least of which is a lower bound there.
 * Returns its index, or TG_NONE if it is not negative. */
TG_HOT int tg_lowest_point(double *q, int degree, double width)
{
    double factor = 1, least = 0;
    TG_FOR_POWERS (int k = 1; k <= degree; k++)
        q[k] *= factor *= width * ((double)k / (degree - k + 1));
    TG_FOR_POWERS (int i = 1; i <= degree; i++)
        TG_FOR_POWERS (int k = degree; k >= i; k--)
            q[k] += q[k - 1];
    TG_FOR_POWERS (int k = 0; k <= degree; k++)
        least = tg_smaller(least, q[k]);
    TG_FOR_POWERS (int k = degree; k >= 0; k--)
        if (least < 0 && q[k] == least)
            return k;
    return TG_NONE;
}

/* An interval that ends at a hint passes at once, where shrinking would take some twenty steps. */
TG_HOT tg_verdict tg_check_piece(tg_instance *in, int p, const tg_wide *c, tg_probe *probe)
{
    const tg_piece *own = &in->piece[p];
    double last = (own->width + own->doubt) * (1 + 4 * TG_ROUNDOFF); /* 2u, and its own two */
    double plain[TG_ROOM(DEGREE)], q[TG_ROOM(DEGREE)], start = 0, stride = INFINITY;
    double share = 1, least = 0, total = 0, smallest = 1;
    int degree = TG_SIZE(in, DEGREE), exponents = 0;
    TG_FOR_POWERS (int k = 0; k <= degree; share /= ++k) {
        plain[k] = TG_PAID(c[k].value * share, degree);
        least = tg_smaller(least, c[k].value);
        total += fabs(c[k].value);
        smallest = tg_smaller(smallest, c[k].value != 0 ? fabs(plain[k]) : 1);
        exponents |= c[k].exponent;
    }
    if (!(total <= DBL_MAX))
        return TG_UNDECIDED;
    if (least == 0 || (last == 0 && c[0].value >= 0))
        return TG_HOLDS;
    int is_plain =
        !exponents && total < TG_PLAIN_COEFFICIENT && smallest * TG_PLAIN_COEFFICIENT > 1;
    probe->point = (tg_point){p, 0};
    probe->value = c[0];
    for (int cells = 0, i = 0; last > 0 && cells < TG_CELLS_PER_PIECE; cells++) {
        const tg_point *splits = probe->splits;
        while (i < probe->split_count && (splits[i].piece != p || !(splits[i].t > start)))
            i++;
        double end = tg_smaller(start + stride, i < probe->split_count ? splits[i].t : last);
        end = tg_smaller(end, last);
        end = end <= DBL_MAX ? end : start + (own->start > 0 ? own->start : probe->length);
        if (!(end > start && end > 1e-300 && end <= DBL_MAX) || in->work->spent >= in->work->limit)
            break;
        in->work->spent++;
        double from = start, to = end;
        int exponent = 0, binary;
        is_plain = is_plain && tg_is_plain_length(in, end);
        if (!is_plain) {
            to = frexp(end, &binary);
            from = ldexp(start, -binary);
            exponent = tg_rescale(degree, c, binary, plain);
        }
        TG_FOR_POWERS (int k = 0; k <= degree; k++)
            q[k] = plain[k];
        from = tg_is_plain_length(in, from) ? from : 0; /* a wider interval proves no less */
        int rest_holds = tg_shift_to(q, degree, from);
        int lowest = rest_holds ? TG_NONE : tg_lowest_point(q, degree, to - from);
        if (rest_holds || (lowest == TG_NONE && end >= last))
            return TG_HOLDS;
        if (lowest == 0 || lowest == degree) {
            probe->point.t = tg_smaller(lowest == 0 ? start : end, own->width);
            probe->value = (tg_wide){lowest == 0 ? q[0] : q[degree], exponent};
            return TG_VIOLATED;
        }
        stride = (end - start) * (lowest == TG_NONE ? 6 : (double)lowest / degree);
        start = lowest == TG_NONE ? end : start;
    }
    return last > 0 ? TG_UNDECIDED : TG_VIOLATED;
}

/* A piece that cannot be decided does not hide a violation in a later one. */
TG_SHARED tg_verdict tg_check_dual(tg_instance *in, tg_probe *probe)
{
    tg_verdict worst = TG_HOLDS;
    int count = in->side_start[TG_SIZE(in, SIDES)];
    memset(in->mixed, 0, (size_t)(TG_MIXED(in, count) - in->mixed) * sizeof *in->mixed);
    tg_mix_rows(in);
    for (int p = 0; p < count && worst != TG_VIOLATED; p++) {
        tg_carry_over(in, p);
        if (in->piece[p].closed)
            continue;
        const tg_wide *c = TG_IF_CURVES(tg_mix_curves(in, p), TG_MIXED(in, p));
        worst |= c ? tg_check_piece(in, p, c, probe)
                   : TG_IF_CURVES(tg_check_curves(in, &p, probe), TG_UNDECIDED);
    }
    return worst;
}
