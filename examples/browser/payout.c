/* The one function that page.html calls. */
#include "layer.h"

double worst_payout(double attach, double limit);

/* Safe whatever the status, and NaN for a bad param. Each call starts warm from the last. */
double worst_payout(double attach, double limit)
{
    static layer_workspace work;
    layer_params params = layer_defaults();
    layer_result result;
    params.attach = attach;
    params.limit = limit;
    layer_solve(&work, &params, &result);
    return result.bound;
}
