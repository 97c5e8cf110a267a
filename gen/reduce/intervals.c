/* A bound on the probability of an interval bounds a difference of the distribution function. So
 * the most mass that such rows leave for a stretch is a shortest path between its two ends, and the
 * rows on that path make the sum that shows it. */
#include "reduce/suspects.h"

#include "algebra/ball.h"
#include "base/memory.h"

#include <math.h>
#include <stdlib.h>

/* Each arc is lengthened by more than its rounding, so only a true conflict is a negative cycle. */
#define ARC_SLACK 0x1p-46

typedef struct {
    int from, to;
    int row, side; /* the row is -1 for the arc that says that no mass is negative */
} arc;

typedef struct {
    arc *arcs;
    int arc_count, nodes;
    double *distance; /* these two go by start, then end */
    int *first_arc;
} network;

/* Whether row j is 1 on one run of the open pieces, and 0 on the others. */
static bool find_interval(const partition *t, const reduction *r, int j, arc *run)
{
    *run = (arc){-1, -1, j, 1};
    for (int i = 0, open = 0; i < t->count && !r->rows[j].density_at; i++) {
        const row_piece *p = &t->pieces[partition_in_order(t, i)];
        open += !p->closed;
        if (p->closed || expr_is(p->values[j], 0))
            continue;
        if (!expr_is(p->values[j], 1) || (run->from >= 0 && run->to != open - 1))
            return false;
        run->from = run->from < 0 ? open - 1 : run->from;
        run->to = open;
    }
    return run->from >= 0;
}

/* The nodes are the ends of the intervals, in order. */
static void add_arcs(network *n, const partition *t, const reduction *r)
{
    int *node_at = memory_zeroed((size_t)t->count + 1, sizeof *node_at);
    for (int j = 0; j < r->row_count; j++) {
        arc run;
        if (!find_interval(t, r, j, &run))
            continue;
        node_at[run.from] = node_at[run.to] = 1;
        if (r->rows[j].high)
            APPEND(n->arcs, n->arc_count, run);
        if (r->rows[j].low)
            APPEND(n->arcs, n->arc_count, ((arc){run.to, run.from, j, -1}));
    }
    for (int i = 0; i <= t->count; i++)
        node_at[i] = node_at[i] ? n->nodes++ : -1;
    for (int i = 0; i < n->arc_count; i++) {
        arc *a = &n->arcs[i];
        *a = (arc){node_at[a->from], node_at[a->to], a->row, a->side};
    }
    for (int k = 1; k < n->nodes; k++)
        APPEND(n->arcs, n->arc_count, ((arc){k, k - 1, -1, 0}));
    free(node_at);
}

/* Floyd and Warshall's method. False if the rows conflict. */
static bool find_paths(network *n, const reduction *r)
{
    size_t size = (size_t)n->nodes;
    double *d = n->distance = memory_zeroed(size * size, sizeof *d);
    int *first = n->first_arc = memory_zeroed(size * size, sizeof *first);
    for (size_t i = 0; i < size * size; i++)
        d[i] = INFINITY;
    for (int i = 0; i < n->arc_count; i++) {
        const arc *a = &n->arcs[i];
        size_t at = (size_t)a->from * size + (size_t)a->to;
        double length =
            a->row < 0 ? 0 : a->side * expr_approximate(row_bound(&r->rows[a->row], a->side));
        if (length + ARC_SLACK < d[at]) {
            d[at] = length + ARC_SLACK;
            first[at] = i;
        }
    }
    for (size_t via = 0; via < size; via++) {
        if (!(d[via * size + via] > 0))
            return false;
        for (size_t i = 0; i < size; i++)
            for (size_t k = 0; k < size && d[i * size + via] < INFINITY; k++)
                if (d[i * size + via] + d[via * size + k] < d[i * size + k]) {
                    d[i * size + k] = d[i * size + via] + d[via * size + k];
                    first[i * size + k] = first[i * size + via];
                }
    }
    return true;
}

static void add_path(const network *n, reduction *r, int stretch, confinement_list *out)
{
    row_share *shares = NULL;
    int count = 0;
    for (int at = stretch, steps = 0; at != stretch + 1 && steps < n->nodes; steps++) {
        const arc *a = &n->arcs[n->first_arc[at * n->nodes + stretch + 1]];
        if (a->row >= 0)
            APPEND(shares, count, ((row_share){a->row, a->side, expr_integer(&r->pool, a->side)}));
        at = a->to;
    }
    if (count > 1)
        confinement_append(out, shares, count);
    free(shares);
}

static void add_paths(const partition *t, reduction *r, bool last_only, confinement_list *out)
{
    network n = {0};
    add_arcs(&n, t, r);
    bool is_consistent = n.nodes > 2 && find_paths(&n, r);
    for (int k = last_only ? n.nodes - 2 : 0; is_consistent && k + 1 < n.nodes; k++)
        if (n.distance[k * n.nodes + k + 1] < (last_only ? INFINITY : 2 * n.nodes * ARC_SLACK))
            add_path(&n, r, k, out);
    free(n.arcs);
    free(n.distance);
    free(n.first_arc);
}

void suspect_empty_stretches(const partition *t, reduction *r, confinement_list *out)
{
    add_paths(t, r, false, out);
}

void suspect_last_stretch(const partition *t, reduction *r, confinement_list *out)
{
    add_paths(t, r, true, out);
}
