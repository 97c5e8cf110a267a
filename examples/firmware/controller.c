/* A motor controller that derates when the worst chance of tripping the breaker is too high.
 * Recorded statistics stand in for its sensor, and semihosting for its log. */
#include "overload.h"

#include <math.h>
#include <stdio.h>

#define ACCEPTED_RISK 0.005
#define WORK_PER_TICK 200 /* keeps each solve within the control period */

static const overload_params recorded[] = {
    {.busy = 0.20, .excess = 0.05}, {.busy = 0.22, .excess = 0.11},
    {.busy = 0.35, .excess = 0.40}, {.busy = 0.30, .excess = -1}, /* a faulty reading */
    {.busy = 0.18, .excess = 0.07},
};

/* A solve that runs out of work still gives a safe bound. With no bound, assume the worst. */
static double worst_risk(const overload_params *seen)
{
    static overload_workspace work;
    static const tg_options options = {.tolerance = 1e-6, .max_work = WORK_PER_TICK};
    overload_result result;
    tg_status status = overload_solve_with(&work, seen, &result, &options);
    return status == TG_OPTIMAL || status == TG_INEXACT ? fmin(result.bound, 1) : 1;
}

int main(void)
{
    for (unsigned tick = 0; tick < sizeof recorded / sizeof *recorded; tick++) {
        double risk = worst_risk(&recorded[tick]);
        printf("tick %u: at most %ld in a million, %s\n", tick, (long)ceil(1e6 * risk),
               risk > ACCEPTED_RISK ? "derate" : "run");
    }
    return 0;
}
