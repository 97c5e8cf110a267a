#include "read/decimal.h"

#include "base/limits.h"
#include "base/memory.h"

#include <stdlib.h>

/* A digit takes more than 3 bits, so the exact test is left to expr_rational. */
enum { MOST_DIGITS = LIMIT_NUMBER_BITS / 3, SATURATED_EXPONENT = 100000000 };

static long read_exponent(const char *c, const char *end)
{
    long size = 0, sign = 1;
    for (; c < end; c++) {
        if (*c < '0' || *c > '9')
            sign = *c == '+' ? 1 : -1;
        else if (size < SATURATED_EXPONENT)
            size = 10 * size + (*c - '0');
    }
    return sign * size;
}

/* Stores the significant digits, and returns the power of ten that scales them. */
static long split(token number, char *digits, long *count)
{
    const char *c = number.spelling, *end = c + number.length;
    long scale = 0;
    bool in_fraction = false;
    for (; c < end && *c != 'e' && *c != 'E'; c++) {
        scale -= in_fraction;
        if (*c == '.')
            in_fraction = true;
        else if (*c != '0' || *count > 0)
            digits[(*count)++] = *c;
    }
    for (; *count > 0 && digits[*count - 1] == '0'; scale++)
        digits[--*count] = '\0';
    return c < end ? scale + read_exponent(c + 1, end) : scale;
}

const expr *decimal_value(expr_pool *pool, token number)
{
    char *digits = memory_zeroed((size_t)number.length + 1, 1);
    long count = 0;
    long scale = split(number, digits, &count);
    fmpq_t value;
    fmpq_init(value);
    if (count > MOST_DIGITS || (count > 0 && labs(scale) > MOST_DIGITS)) {
        fail(&pool->failure, number.at, "this number needs more than the limit of %d bits",
             LIMIT_NUMBER_BITS);
    } else if (count > 0) {
        fmpz_t power;
        fmpz_init_set_ui(power, 10);
        fmpz_pow_ui(power, power, (ulong)labs(scale));
        fmpz_set_str(fmpq_numref(value), digits, 10);
        (scale < 0 ? fmpq_div_fmpz : fmpq_mul_fmpz)(value, value, power);
        fmpz_clear(power);
    }
    pool->at = number.at;
    const expr *e = expr_rational(pool, value);
    fmpq_clear(value);
    free(digits);
    return e;
}
