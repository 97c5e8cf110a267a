#include "base/digits.h"

#include "base/memory.h"

#include <math.h>
#include <mpfr.h>
#include <stdlib.h>
#include <string.h>

char *digits_exact(double value)
{
    for (int digits = 15;; digits++) {
        char *text = memory_format("%.*g", digits, value);
        if (digits == 17 || strtod(text, NULL) == value)
            return text;
        free(text);
    }
}

char *digits_rounded(double value, int digits, int direction)
{
    char text[48];
    mpfr_t exact;
    mpfr_init2(exact, 53);
    mpfr_set_d(exact, value + 0.0, MPFR_RNDN); /* the sum turns -0 into 0 */
    mpfr_rnd_t mode = direction < 0 ? MPFR_RNDD : direction > 0 ? MPFR_RNDU : MPFR_RNDN;
    mpfr_snprintf(text, sizeof text, "%.*R*g", digits, mode, exact);
    mpfr_clear(exact);
    /* People write 1200 rather than 1.2e+03. */
    if (strchr(text, 'e') && fabs(value) >= 1 && fabs(value) < 1e15)
        return memory_format("%.0f", strtod(text, NULL));
    return memory_string(text);
}
