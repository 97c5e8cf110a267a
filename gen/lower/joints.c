#include "lower/joints.h"

#include "algebra/ball.h"

#include <math.h>

/* The check charges some hundreds of roundings of a piece's terms. The first factor on that still
 * fits a tolerance of 1e-9, and the second leaves nearly all of it. */
#define BEARABLE_CANCELLATION 5000.0
#define SLIGHT_CANCELLATION 100.0

enum { MOST_STEPS = 20000, MOST_POLYNOMIALS = LIMIT_DEGREE / 2 + 2 };

/* Each p_i over its root mean square, by powers of the distance past a point. */
typedef struct {
    double at, coefficients[MOST_POLYNOMIALS][MOST_POLYNOMIALS];
    int count;
} expansions;

static expansions expand_at(const recurrence *p, int direction, double x)
{
    expansions e = {x, {{1}}, p->count + 1};
    double last_reach = 0;
    for (int i = 0; i < p->count; i++) {
        double past = x - direction * expr_approximate(p->steps[i].middle);
        double reach = expr_approximate(p->steps[i].reach);
        const double *now = e.coefficients[i], *before = e.coefficients[i > 0 ? i - 1 : 0];
        for (int k = 0; k <= i + 1; k++)
            e.coefficients[i + 1][k] =
                (past * now[k] + (k > 0 ? now[k - 1] : 0) - last_reach * before[k]) / reach;
        last_reach = reach;
    }
    return e;
}

/* For the power 0, this is the size of the rows at the point, each in its unit. */
static double norm_of_power(const expansions *e, int power)
{
    double norm = 0;
    for (int i = 0; i < e->count; i++)
        norm = hypot(norm, e->coefficients[i][power]);
    return norm;
}

/* How far the terms of the rows, written about `start`, exceed their values at `end`. */
static double cancellation(const expansions *start, const expansions *end)
{
    double norm = 0;
    for (int i = 0; i < start->count; i++) {
        double size = 0;
        for (int k = i; k >= 0; k--)
            size = size * (end->at - start->at) + fabs(start->coefficients[i][k]);
        norm = hypot(norm, size);
    }
    return pow(norm / norm_of_power(end, 0), 2);
}

/* The p_i are a Sturm sequence, so none has a zero past a point at which all are positive. */
static bool is_past_the_zeros(const expansions *e)
{
    bool is_past = true;
    for (int i = 0; i < e->count; i++)
        is_past &= e->coefficients[i][0] > 0;
    return is_past;
}

/* The next short binary fraction, near enough that the polynomials change little on the way. */
static double next_point(const expansions *e)
{
    double length = INFINITY;
    for (int k = 1; k < e->count; k++)
        length = fmin(length, pow(norm_of_power(e, 0) / norm_of_power(e, k), 1.0 / k));
    double step = exp2(floor(log2(length / 2)));
    return step * (floor(e->at / step) + 1);
}

/* Goes out from x, and notes a joint wherever the cancellation would pass the limit. */
static int walk(const recurrence *p, int direction, double x, double limit, double *joints)
{
    int count = 0;
    expansions start = expand_at(p, direction, x), here = start;
    for (int steps = 0; steps < MOST_STEPS && count < MOST_JOINTS; steps++) {
        expansions next = expand_at(p, direction, next_point(&here));
        if (!(next.at > here.at && isfinite(next.at)) || is_past_the_zeros(&start))
            break;
        if (here.at > start.at && cancellation(&start, &next) > limit) {
            joints[count++] = here.at;
            start = here;
        } else if (is_past_the_zeros(&here)) {
            break;
        }
        here = next;
    }
    return count;
}

bool powers_cancel_about(const recurrence *p, double x)
{
    double joints[MOST_JOINTS];
    return walk(p, 1, x, BEARABLE_CANCELLATION, joints) > 0 ||
           walk(p, -1, -x, BEARABLE_CANCELLATION, joints) > 0;
}

joint_list choose_joints(reduction *r, const recurrence *p)
{
    double at[MOST_JOINTS];
    joint_list joints = {.count = 0};
    if (p->count > 0)
        joints.count =
            walk(p, r->direction, expr_approximate(r->threshold), SLIGHT_CANCELLATION, at);
    for (int i = 0; i < joints.count; i++)
        joints.items[i] = expr_double(&r->pool, at[i]);
    return joints;
}
