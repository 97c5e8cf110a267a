/* Small tools that the search and the curves share. The polynomial certifier uses none of them. */
#ifndef TG_DOUBLES_H
#define TG_DOUBLES_H

#include "../certify/tg_number.h"

#define TG_LN2 0.69314718055994531

/* A build for size goes without the short cuts that only save time. */
#ifdef __OPTIMIZE_SIZE__
enum { TG_IS_SMALL = 1 };
#else
enum { TG_IS_SMALL = 0 };
#endif

/* With few rows, loops over them are written out in full. TG_ROLLED keeps the compiler from also
 * unrolling the loops whose length it does not know. */
enum { TG_FEW = 5 };
#if defined(TG_UNROLL) && !TG_HAS(MANY_ROWS)
#define TG_UNROLLS
#define TG_ROLLED TG_RARE
#else
#define TG_ROLLED
#endif
#if defined(TG_UNROLLS) && !defined(__clang__)
#define TG_FOR TG_UNROLL for
#define TG_FOR_FEW _Pragma("GCC unroll 6") for
#else
#define TG_FOR for
#define TG_FOR_FEW for
#endif

TG_INLINE uint64_t tg_bits_of(double a)
{
    return (tg_double){a}.bits;
}

TG_INLINE double tg_from_bits(uint64_t bits)
{
    return (tg_double){.bits = bits}.value;
}

/* 2^n, for n from -1022 to 1023. */
TG_INLINE double tg_power_of_two(int n)
{
    return tg_from_bits((uint64_t)(1023 + n) << 52);
}

#define TG_FOUR_RECIPROCALS(n) 1.0 / (n), 1.0 / ((n) + 1), 1.0 / ((n) + 2), 1.0 / ((n) + 3)

TG_HOT double tg_reciprocal(int n)
{
    static const double known[] = {TG_FOUR_RECIPROCALS(1),  TG_FOUR_RECIPROCALS(5),
                                   TG_FOUR_RECIPROCALS(9),  TG_FOUR_RECIPROCALS(13),
                                   TG_FOUR_RECIPROCALS(17), TG_FOUR_RECIPROCALS(21),
                                   TG_FOUR_RECIPROCALS(25), TG_FOUR_RECIPROCALS(29)};
    return !TG_IS_SMALL && n >= 1 && n <= 32 ? known[n - 1] : 1.0 / n;
}

TG_HOT double tg_factorial(int n)
{
    double factorial = 1;
    TG_FOR_POWERS (int i = 2; i <= n; i++)
        factorial *= i;
    return factorial;
}

TG_HOT double tg_inverse_factorial(int n)
{
    return n < 2 ? 1 : 1 / tg_factorial(n);
}

#endif
