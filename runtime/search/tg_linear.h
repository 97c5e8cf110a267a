/* Small dense linear systems, stored by rows of length n. */
#ifndef TG_LINEAR_H
#define TG_LINEAR_H

#include "tg_vector.h"

TG_HOT void tg_exchange(double *a, double *b)
{
    double kept = *a;
    *a = *b;
    *b = kept;
}

/* LU with partial pivoting, in place, with the diagonal inverted. There may be more rows than n;
 * those that end up last hold more of L. Returns 0 if the columns are dependent. */
TG_HOT int tg_factor(double *restrict a, int rows, int n, int *restrict pivot)
{
    TG_FOR_FEW (int k = 0; k < n; k++) {
        int best = k;
        double largest = fabs(a[k * n + k]);
        TG_FOR_FEW (int i = k + 1; i < rows; i++) {
            best = fabs(a[i * n + k]) > largest ? i : best;
            largest = tg_larger(fabs(a[i * n + k]), largest);
        }
        pivot[k] = best;
        if (!(largest > 1e-300))
            return 0;
        if (best != k)
            TG_FOR_FEW (int j = 0; j < n; j++)
                tg_exchange(&a[k * n + j], &a[best * n + j]);
        double inverse = a[k * n + k] = 1 / a[k * n + k];
        TG_FOR_FEW (int i = k + 1; i < rows; i++) {
            double factor = a[i * n + k] *= inverse;
            if (n <= TG_FEW || factor != 0)
                tg_add_multiple(&a[i * n + k + 1], -factor, &a[k * n + k + 1], n - k - 1);
        }
    }
    return 1;
}

/* Puts b in the order that tg_factor left the rows in. */
TG_HOT void tg_permute(const int *pivot, int n, double *b)
{
    TG_FOR_FEW (int k = 0; k < n; k++)
        tg_exchange(&b[k], &b[pivot[k]]);
}

TG_HOT void tg_permute_back(const int *pivot, int n, double *b)
{
    TG_FOR_FEW (int k = n - 1; k >= 0; k--)
        tg_exchange(&b[k], &b[pivot[k]]);
}

/* Each of these replaces b by the solution. */

TG_HOT void tg_solve_factored(const double *restrict a, int n, double *restrict b)
{
    TG_FOR_FEW (int k = 1; k < n; k++)
        b[k] -= tg_dot(&a[k * n], b, k);
    TG_FOR_FEW (int k = n - 1; k >= 0; k--)
        b[k] = (b[k] - tg_dot(&a[k * n + k + 1], &b[k + 1], n - k - 1)) * a[k * n + k];
}

TG_HOT void tg_solve_lower_transposed(const double *restrict a, int n, double *restrict b)
{
    TG_FOR_FEW (int k = n - 1; k > 0; k--)
        tg_add_multiple(b, -b[k], &a[k * n], k);
}

TG_HOT void tg_solve_transposed(const double *restrict a, int n, double *restrict b)
{
    TG_FOR_FEW (int k = 0; k < n; k++) {
        b[k] *= a[k * n + k];
        tg_add_multiple(&b[k + 1], -b[k], &a[k * n + k + 1], n - k - 1);
    }
    tg_solve_lower_transposed(a, n, b);
}

#endif
