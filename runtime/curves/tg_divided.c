/* Divided differences of exp. Every repeated integral of t^n exp(k t), and of v^r log(v)^n, is
 * one of these, and they lose nothing when a rate nears 0 or an exponent nears -1: the nodes
 * merely come together. */
#include "tg_curves.h"

enum { TG_MAX_NODES = TG_MAX_ORDER + TG_MAX_KERNEL_ORDER + 1 };

/* The recurrence subtracts neighbours, which is harmless only if the nodes lie this far apart. */
static int tg_far_apart(const double *node, int first, int order)
{
    return node[first + order] - node[first] > (order <= 3 ? 0.5 : order <= 6 ? 1 : 1.5) * order;
}

/* The Taylor series about the lowest node, whose terms are all positive. */
static double tg_divided_series(const double *node, int order, double log_factor, double *error)
{
    double spread = node[order] - node[0];
    double term[TG_MAX_NODES];
    double sum = 1;
    int count = 0, first = 1;
    while (first <= order && node[first] == node[0])
        first++;
    for (int i = first; i <= order; i++)
        term[i] = 1;
    /* Past 2 * spread terms, each is under half the one before. */
    for (double last = 1; spread > 0 && (count < 2 * spread || last > 1e-17 * sum); sum += last) {
        double shrink = tg_reciprocal(++count + order);
        last = 0;
        for (int i = first; i <= order; i++)
            last = term[i] = last + (node[i] - node[0]) * shrink * term[i];
    }
    double value = sum * tg_inverse_factorial(order) * exp(node[0] + log_factor);
    *error =
        (12 + 2 * order + count + 4 * spread + fabs(node[0] + log_factor)) * TG_ROUNDOFF * value;
    return value;
}

/* exp[node 0, ..., node order] * exp(log_factor). Sorts the nodes. */
TG_SHARED double tg_exp_divided(double *node, int order, double log_factor, double *error)
{
    for (int i = 1; i <= order; i++)
        for (int j = i; j > 0 && node[j] < node[j - 1]; j--) {
            double lower = node[j];
            node[j] = node[j - 1];
            node[j - 1] = lower;
        }
    if (!tg_far_apart(node, 0, order))
        return tg_divided_series(node, order, log_factor, error);
    double value[TG_MAX_NODES], doubt[TG_MAX_NODES];
    value[0] = doubt[0] = 0;
    for (int level = 0; level <= order; level++)
        for (int i = 0; i + level <= order; i++) {
            int is_used = (i > 0 && tg_far_apart(node, i - 1, level + 1)) ||
                          (i + level < order && tg_far_apart(node, i, level + 1));
            if (level > 0 && tg_far_apart(node, i, level)) {
                double inverse = 1 / (node[i + level] - node[i]);
                value[i] = (value[i + 1] - value[i]) * inverse;
                doubt[i] = (doubt[i + 1] + doubt[i]) * inverse + 4 * TG_ROUNDOFF * fabs(value[i]);
            } else if (is_used) {
                value[i] = tg_divided_series(node + i, level, log_factor, &doubt[i]);
            } else {
                value[i] = doubt[i] = 0;
            }
        }
    *error = doubt[0];
    return value[0];
}
