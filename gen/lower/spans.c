/* Cuts, and the spans between them. */
#include "lower/builder.h"

#include "algebra/scalar.h"
#include "base/memory.h"

#include <stdlib.h>

enum { LIMIT_CUTS = 6000 };

static const expr *length_of(builder_state *b, const expr *x)
{
    return expr_simplify(b->pool, expr_sub(b->pool, x, b->r->threshold));
}

static int find_cut(builder_state *b, const expr *x, int length)
{
    const lowered *l = b->out;
    for (int c = 0; c < l->cut_count; c++) {
        int known = l->cuts[c].length;
        if (l->cuts[c].side != b->r->faced)
            continue;
        bool are_fixed = known < TG_FIRST_INPUT && length < TG_FIRST_INPUT;
        tg_order order =
            are_fixed ? tg_compare(l->constants[known], l->constants[length]) : TG_BELOW;
        bool is_close = order == TG_SAME || order == TG_IN_DOUBT;
        if (known == length ||
            (is_close && scalar_demand_order(b->pool, x, l->cut_formulas[c]) == 0))
            return c;
    }
    return TG_NONE;
}

/* A cut that serves twice is a kink if either use makes it one, and a seam only if both do. */
int add_cut(builder_state *b, const expr *x, tg_cut_kind kind)
{
    lowered *l = b->out;
    x = expr_simplify(b->pool, x);
    tg_cut cut = {b->r->faced, kind, add_number(b, length_of(b, x)), TG_NONE};
    int at = find_cut(b, x, cut.length);
    if (at != TG_NONE) {
        if (kind == TG_KINK || l->cuts[at].kind == TG_SEAM)
            l->cuts[at].kind = kind;
        return at;
    }
    if (l->cut_count == LIMIT_CUTS) {
        fail(&b->pool->failure, b->pool->at, "the problem has more than the limit of %d pieces",
             LIMIT_CUTS);
        return 0;
    }
    /* The cuts are put in order before any other input that follows the search is worked out. */
    if (cut.length >= TG_FIRST_INPUT && l->inputs[cut.length - TG_FIRST_INPUT].placed)
        fail(&b->pool->failure, b->pool->at, "could not place the cut of VaR or ES");
    if (!b->r->splitter.checks_domain && !is_placed(b, x))
        cut.position = add_number(b, x);
    note_snap(b, x);
    at = l->cut_count;
    APPEND(l->cut_formulas, at, x);
    APPEND(l->cuts, l->cut_count, cut);
    return l->cut_count - 1;
}

bool narrow(builder_state *b, zone within, cell *c)
{
    *c = *b->cell;
    return (!within.low || cell_restrict(&b->r->splitter, c, (edge){within.low, true}, true)) &&
           (!within.high || cell_restrict(&b->r->splitter, c, (edge){within.high, false}, false));
}

static bool same_span(const lowered *l, const tg_span *a, const tg_span *b)
{
    bool same = a->side == b->side && a->edge_count == b->edge_count && a->enabled == b->enabled &&
                a->follows == b->follows;
    for (int i = 0; same && i < a->edge_count; i++) {
        const tg_edge *own = &l->edges[a->edges + i], *other = &l->edges[b->edges + i];
        same = own->cut == other->cut && own->relation == other->relation;
    }
    return same;
}

/* Its edges are the last ones added, and are taken back if it is there already. */
static int keep_span(lowered *l, tg_span span)
{
    for (int s = l->span_count - 1; s >= 0; s--)
        if (same_span(l, &l->spans[s], &span)) {
            l->edge_count = span.edges;
            return s;
        }
    APPEND(l->spans, l->span_count, span);
    return l->span_count - 1;
}

static tg_edge edge_for(builder_state *b, edge e, bool is_low)
{
    bool is_seam = b->seam && expr_same(b->seam, e.at);
    bool is_smooth = b->r->order > 1 || b->is_jointed;
    int cut = add_cut(b, e.at, is_seam ? TG_SEAM : is_smooth ? TG_JOINT : TG_KINK);
    bool is_past = b->r->order == 0 && e.closed != is_low;
    return (tg_edge){is_low ? (is_past ? TG_PAST : TG_FROM) : (is_past ? TG_UP_TO : TG_BEFORE),
                     cut};
}

int add_span(builder_state *b, const cell *c)
{
    lowered *l = b->out;
    tg_span span = {b->r->faced, l->edge_count, 0,
                    expr_is(c->enabled, 1) ? TG_NONE : add_number(b, c->enabled), TG_NONE};
    const expr *threshold = expr_simplify(b->pool, b->r->threshold);
    tg_edge edges[2 * CELL_EDGES];
    for (int i = 0; i < c->low.count + c->high.count; i++) {
        bool is_low = i < c->low.count;
        tg_edge own =
            edge_for(b, is_low ? c->low.items[i] : c->high.items[i - c->low.count], is_low);
        if (own.relation != TG_FROM || !expr_same(l->cut_formulas[own.cut], threshold))
            edges[span.edge_count++] = own;
    }
    l->edges =
        memory_resized(l->edges, (size_t)l->edge_count + (size_t)span.edge_count, sizeof *l->edges);
    for (int i = 0; i < span.edge_count; i++)
        l->edges[l->edge_count++] = edges[i];
    return keep_span(l, span);
}

const expr *fixed_width(builder_state *b, const cell *c)
{
    if (c->low.count != 1 || c->high.count != 1)
        return NULL;
    const expr *width =
        expr_simplify(b->pool, expr_sub(b->pool, c->high.items[0].at, c->low.items[0].at));
    return width->has_param ? NULL : width;
}

int add_span_after(builder_state *b, const cell *c)
{
    if (!fixed_width(b, c)) {
        int own = add_span(b, c);
        return keep_span(b->out, (tg_span){b->r->faced, b->out->edge_count, 0, TG_NONE, own});
    }
    cell after = {.low = c->high, .enabled = c->enabled};
    after.low.items[0].closed = !after.low.items[0].closed;
    return add_span(b, &after);
}

const expr *start_past(builder_state *b, const cell *c, const expr *point)
{
    const expr *distance = expr_simplify(b->pool, expr_sub(b->pool, c->low.items[0].at, point));
    if (c->low.count == 1 && !distance->has_param)
        return distance;
    return symbol_for(b, SYMBOL_START_PAST, add_span(b, c), add_cut(b, point, TG_JOINT));
}

static bool is_sorted(builder_state *b, int cut)
{
    int length = b->out->cuts[cut].length;
    return length < TG_FIRST_INPUT &&
           scalar_demand_sign(b->pool, b->out->constant_formulas[length]) >= 0;
}

static bool goes_before(builder_state *b, int first, int second)
{
    const lowered *l = b->out;
    int a = l->cuts[first].length, c = l->cuts[second].length;
    if (!is_sorted(b, first) || !is_sorted(b, second))
        return is_sorted(b, first);
    if (l->cuts[first].side != l->cuts[second].side)
        return l->cuts[first].side < l->cuts[second].side;
    tg_order order = tg_compare(l->constants[a], l->constants[c]);
    return order == TG_BELOW ||
           (order == TG_IN_DOUBT &&
            scalar_demand_order(b->pool, l->constant_formulas[a], l->constant_formulas[c]) < 0);
}

static void rename_cuts(lowered *l, const int *name)
{
    for (int i = 0; i < l->edge_count; i++)
        l->edges[i].cut = name[l->edges[i].cut];
    for (int i = 0; i < l->symbol_count; i++)
        if (l->symbols[i].kind == SYMBOL_START_PAST)
            l->symbols[i].other = name[l->symbols[i].other];
    for (int i = 0; i < l->kernel_count; i++)
        if (l->kernels[i].zero != TG_NONE)
            l->kernels[i].zero = name[l->kernels[i].zero];
    for (int i = 0; i < l->table_count; i++)
        l->tables[i].origin = name[l->tables[i].origin];
}

/* The cuts that never move go first, by side and in their exact order. */
void sort_cuts(builder_state *b)
{
    lowered *l = b->out;
    size_t count = (size_t)l->cut_count;
    int *order = memory_zeroed(count, sizeof *order), *name = memory_zeroed(count, sizeof *name);
    for (int c = 0; c < l->cut_count; c++) {
        int low = 0, high = c;
        while (low < high) {
            int middle = (low + high) / 2;
            if (goes_before(b, c, order[middle]))
                high = middle;
            else
                low = middle + 1;
        }
        memmove(order + low + 1, order + low, (size_t)(c - low) * sizeof *order);
        order[low] = c;
        l->model.size[TG_SIZE_SORTED_CUTS] += is_sorted(b, c);
    }
    tg_cut *cuts = memory_zeroed(count, sizeof *cuts);
    const expr **formulas = memory_zeroed(count, sizeof(const expr *));
    for (int c = 0; c < l->cut_count; c++) {
        name[order[c]] = c;
        cuts[c] = l->cuts[order[c]];
        formulas[c] = l->cut_formulas[order[c]];
    }
    rename_cuts(l, name);
    free(l->cuts);
    free(l->cut_formulas);
    l->cuts = cuts;
    l->cut_formulas = formulas;
    free(order);
    free(name);
}
