/* Small dense linear systems, stored by rows. */
#include "tg_internal.h"

/* LU with partial pivoting, in place, with the diagonal inverted. Returns 0 if singular. */
TG_SHARED int tg_factor(double *a, int n, int *pivot)
{
    for (int k = 0; k < n; k++) {
        int best = k;
        for (int i = k + 1; i < n; i++)
            best = fabs(a[i * n + k]) > fabs(a[best * n + k]) ? i : best;
        pivot[k] = best;
        if (!(fabs(a[best * n + k]) > 1e-300))
            return 0;
        for (int j = 0; best != k && j < n; j++) {
            double kept = a[k * n + j];
            a[k * n + j] = a[best * n + j];
            a[best * n + j] = kept;
        }
        double inverse = a[k * n + k] = 1 / a[k * n + k];
        for (int i = k + 1; i < n; i++) {
            double factor = a[i * n + k] *= inverse;
            for (int j = k + 1; factor != 0 && j < n; j++)
                a[i * n + j] -= factor * a[k * n + j];
        }
    }
    return 1;
}

static void tg_exchange(double *b, int i, int j)
{
    double kept = b[i];
    b[i] = b[j];
    b[j] = kept;
}

TG_SHARED void tg_substitute(const double *a, int n, const int *pivot, double *b)
{
    for (int k = 0; k < n; k++)
        tg_exchange(b, k, pivot[k]);
    for (int k = 1; k < n; k++)
        b[k] -= tg_dot(&a[k * n], b, k);
    for (int k = n - 1; k >= 0; k--)
        b[k] = (b[k] - tg_dot(&a[k * n + k + 1], &b[k + 1], n - k - 1)) * a[k * n + k];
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
        tg_exchange(b, k, pivot[k]);
}
