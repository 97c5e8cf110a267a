/* Small dense linear systems, stored by rows. */
#include "tg_internal.h"

TG_HOT void tg_exchange(double *a, double *b)
{
    double kept = *a;
    *a = *b;
    *b = kept;
}

/* LU with partial pivoting, in place, with the diagonal inverted. Returns 0 if singular. */
TG_SHARED int tg_factor(double *a, int n, int *pivot)
{
    for (int k = 0; k < n; k++) {
        int best = k;
        double largest = fabs(a[k * n + k]);
        for (int i = k + 1; i < n; i++) {
            best = fabs(a[i * n + k]) > largest ? i : best;
            largest = tg_larger(fabs(a[i * n + k]), largest);
        }
        pivot[k] = best;
        if (!(largest > 1e-300))
            return 0;
        if (best != k)
            for (int j = 0; j < n; j++)
                tg_exchange(&a[k * n + j], &a[best * n + j]);
        double inverse = a[k * n + k] = 1 / a[k * n + k];
        for (int i = k + 1; i < n; i++) {
            double factor = a[i * n + k] *= inverse;
            if (factor != 0)
                tg_add_multiple(&a[i * n + k + 1], -factor, &a[k * n + k + 1], n - k - 1);
        }
    }
    return 1;
}

TG_SHARED void tg_substitute(const double *a, int n, const int *pivot, double *b)
{
    for (int k = 0; k < n; k++)
        tg_exchange(&b[k], &b[pivot[k]]);
    for (int k = 1; k < n; k++)
        for (int j = 0; j < k; j++)
            b[k] -= a[k * n + j] * b[j];
    for (int k = n - 1; k >= 0; k--) {
        for (int j = n - 1; j > k; j--)
            b[k] -= a[k * n + j] * b[j];
        b[k] *= a[k * n + k];
    }
}

TG_SHARED void tg_substitute_transposed(const double *a, int n, const int *pivot, double *b)
{
    for (int k = 0; k < n; k++) {
        b[k] *= a[k * n + k];
        for (int j = k + 1; j < n; j++)
            b[j] -= a[k * n + j] * b[k];
    }
    for (int k = n - 1; k > 0; k--)
        for (int j = 0; j < k; j++)
            b[j] -= a[k * n + j] * b[k];
    for (int k = n - 1; k >= 0; k--)
        tg_exchange(&b[k], &b[pivot[k]]);
}
