/* The loops in which a solver with many rows spends its time. Compilers leave them scalar at
 * -O2, so they are written for pairs of doubles where the machine has those. */
#ifndef TG_VECTOR_H
#define TG_VECTOR_H

#include "../common/tg_doubles.h"

#if defined(__GNUC__) && (defined(__SSE2__) || defined(__aarch64__)) && !defined(__OPTIMIZE_SIZE__)
#define TG_HAS_PAIRS
typedef double tg_pair __attribute__((vector_size(16), aligned(8), may_alias));
typedef int64_t tg_pair_of_bits __attribute__((vector_size(16)));

TG_HOT tg_pair tg_pair_size(tg_pair a)
{
    return (tg_pair)((tg_pair_of_bits)a & INT64_MAX);
}
#endif

TG_HOT double tg_dot(const double *a, const double *b, int count)
{
    double sum = -0.0; /* to which adding is no work */
    int i = 0;
#ifdef TG_HAS_PAIRS
    if (count > TG_FEW) {
        tg_pair first = {0, 0}, second = {0, 0};
        for (; i + 4 <= count; i += 4) {
            first += *(const tg_pair *)&a[i] * *(const tg_pair *)&b[i];
            second += *(const tg_pair *)&a[i + 2] * *(const tg_pair *)&b[i + 2];
        }
        first += second;
        sum = first[0] + first[1];
    }
#endif
    TG_FOR_FEW (; i < count; i++)
        sum += a[i] * b[i];
    return sum;
}

TG_HOT double tg_total_size(const double *a, int count)
{
    double sum = -0.0;
    int i = 0;
#ifdef TG_HAS_PAIRS
    if (count > TG_FEW) {
        tg_pair first = {0, 0}, second = {0, 0};
        for (; i + 4 <= count; i += 4) {
            first += tg_pair_size(*(const tg_pair *)&a[i]);
            second += tg_pair_size(*(const tg_pair *)&a[i + 2]);
        }
        first += second;
        sum = first[0] + first[1];
    }
#endif
    TG_FOR_FEW (; i < count; i++)
        sum += fabs(a[i]);
    return sum;
}

TG_HOT void tg_add_multiple(double *restrict sum, double factor, const double *restrict a,
                            int count)
{
    int i = 0;
#ifdef TG_HAS_PAIRS
    for (; count > TG_FEW && i + 4 <= count; i += 4) {
        *(tg_pair *)&sum[i] += factor * *(const tg_pair *)&a[i];
        *(tg_pair *)&sum[i + 2] += factor * *(const tg_pair *)&a[i + 2];
    }
#endif
    TG_FOR_FEW (; i < count; i++)
        sum[i] += factor * a[i];
}

/* The same, and `size` gains the size of each product. */
TG_HOT void tg_add_with_sizes(double *restrict sum, double *restrict size, double factor,
                              const double *restrict a, int count)
{
    int i = 0;
#ifdef TG_HAS_PAIRS
    for (; count > TG_FEW && i + 2 <= count; i += 2) {
        tg_pair product = factor * *(const tg_pair *)&a[i];
        *(tg_pair *)&sum[i] += product;
        *(tg_pair *)&size[i] += tg_pair_size(product);
    }
#endif
    TG_FOR_FEW (; i < count; i++) {
        sum[i] += factor * a[i];
        size[i] += fabs(factor * a[i]);
    }
}

#endif
