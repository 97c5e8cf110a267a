/* Checks between statements, which may come in any order. */
#include "read/parser.h"

#include "base/limits.h"
#include "base/memory.h"

#include <stdlib.h>
#include <string.h>

void check_derivatives(parser *p)
{
    int order = p->problem->order;
    for (int i = 0; i < p->problem->constraint_count; i++) {
        const quantity *q = &p->problem->constraints[i].quantity;
        int needed = q->derivative + 1;
        if (q->kind != QUANTITY_DENSITY || needed <= order)
            continue;
        if (needed > LIMIT_ORDER)
            REFUSE(p, q->at, "this derivative needs a shape of order %d, past the limit of %d",
                   needed, LIMIT_ORDER);
        else if (needed > 2)
            REFUSE(p, q->at, "%.60s needs 'shape monotone %d' or higher, but the order is %d",
                   q->text, needed, order);
        else
            REFUSE(p, q->at, "%.60s needs 'shape %s' or higher, but the order is %d", q->text,
                   needed == 2                 ? "convex"
                   : p->problem->direction < 0 ? "increasing"
                                               : "decreasing",
                   order);
    }
}

static void check_bound_name(parser *p, const constraint *c, const char *side)
{
    char *name = memory_format("%s_%s", c->label, side);
    token t = {.kind = TOKEN_NAME, .spelling = name, .length = (int)strlen(name)};
    const symbol *taken = symbols_find(&p->symbols, t);
    if (taken)
        REFUSE(p, c->at,
               "this bound from data becomes the param '%s', which line %d already declares; "
               "rename one of them",
               name, taken->name.at.line);
    if (t.length > LIMIT_NAME_LENGTH)
        REFUSE(p, c->at, "with _%s, this label is longer than the limit of %d characters", side,
               LIMIT_NAME_LENGTH);
    free(name);
}

void check_data_names(parser *p)
{
    const problem *whole = p->problem;
    int params = whole->param_count;
    for (int i = 0; i < whole->constraint_count; i++) {
        const constraint *c = &whole->constraints[i];
        if (!c->from_data)
            continue;
        /* Where there is no label, calibration picks one that is free. */
        if (c->labelled) {
            check_bound_name(p, c, "lo");
            check_bound_name(p, c, "hi");
        }
        params += 2;
        if (params > LIMIT_PARAMS)
            REFUSE(p, c->at, "with these two bounds, there are more params than the limit of %d",
                   LIMIT_PARAMS);
    }
}
