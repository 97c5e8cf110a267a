/* Small dense linear systems, stored by rows of length n. */
#ifndef TG_LINEAR_H
#define TG_LINEAR_H

#include "tg_vector.h"

TG_HOT void tg_exchange_rows(double *restrict a, int n, int *restrict label, int first, int second)
{
    int own = label[first];
    label[first] = label[second];
    label[second] = own;
    TG_FOR_FEW (int j = 0; j < n; j++) {
        double kept = a[first * n + j];
        a[first * n + j] = a[second * n + j];
        a[second * n + j] = kept;
    }
}

/* LU with partial pivoting, in place, with the diagonal inverted. Each row takes its label along,
 * so a matrix that is filled in the labels' order seldom needs an exchange the next time. There may
 * be more rows than n; the last ones hold more of L. Returns 0 if the columns are dependent. */
TG_HOT int tg_factor(double *restrict a, int rows, int n, int *restrict label)
{
    TG_FOR_FEW (int k = 0; k < n; k++) {
        double own = fabs(a[k * n + k]), largest = own;
        TG_FOR_FEW (int i = k + 1; i < rows; i++)
            largest = tg_larger(fabs(a[i * n + k]), largest);
        if (!(largest > 1e-300))
            return 0;
        if (largest > own)
            TG_FOR_FEW (int i = k + 1; i < rows; i++)
                if (fabs(a[i * n + k]) >= largest) {
                    tg_exchange_rows(a, n, label, k, i);
                    break;
                }
        double inverse = a[k * n + k] = 1 / a[k * n + k];
        TG_FOR_FEW (int i = k + 1; i < rows; i++) {
            double factor = a[i * n + k] *= inverse;
            if (n <= TG_FEW || factor != 0)
                tg_add_multiple(&a[i * n + k + 1], -factor, &a[k * n + k + 1], n - k - 1);
        }
    }
    return 1;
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
