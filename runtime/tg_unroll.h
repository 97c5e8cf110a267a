/* In a small emitted solver, loops whose length is known are written out in full, unless the build
 * asks for small code. */
#ifndef TG_UNROLL_H
#define TG_UNROLL_H

#include "tg_number.h"

#if defined(TG_FIXED_ROWS) && defined(__GNUC__) && defined(__OPTIMIZE__) &&                        \
    !defined(__OPTIMIZE_SIZE__)
#define TG_UNROLLS_POWERS
#if TG_FIXED_ROWS <= 12
#define TG_UNROLLS
#endif
#endif

/* Such a build also goes without the short cuts that only save time. */
#ifdef __OPTIMIZE_SIZE__
enum { TG_IS_SMALL = 1 };
#else
enum { TG_IS_SMALL = 0 };
#endif

enum { TG_FEW = 5, TG_SHORT_LOOP = 12 };

#ifdef TG_UNROLLS_POWERS
#define TG_HOT static inline __attribute__((always_inline, unused))
#else
#define TG_HOT TG_INLINE
#endif

/* Code that ordinary solves do not reach is kept out of line, which also shortens the build. */
#ifdef TG_UNROLLS_POWERS
#define TG_RARE __attribute__((cold, noinline))
#else
#define TG_RARE
#endif

/* Keeps the compiler from also unrolling the loops whose length it does not know. */
#ifdef TG_UNROLLS
#define TG_ROLLED TG_RARE
#else
#define TG_ROLLED
#endif

/* Clang unrolls such loops unasked. */
#if defined(TG_UNROLLS) && !defined(__clang__)
#define TG_FOR _Pragma("GCC unroll 24") for
#define TG_FOR_FEW _Pragma("GCC unroll 5") for
#else
#define TG_FOR for
#define TG_FOR_FEW for
#endif

/* For the coefficients of a polynomial, which are few however many the rows. */
#if defined(TG_UNROLLS_POWERS) && !defined(__clang__)
#define TG_FOR_POWERS _Pragma("GCC unroll 24") for
#else
#define TG_FOR_POWERS for
#endif

#endif
