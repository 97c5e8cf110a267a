#include "reduce/confinement.h"

#include "base/memory.h"

#include <stdlib.h>
#include <string.h>

const expr *row_bound(const row *w, int side)
{
    return side > 0 ? w->high : w->low;
}

const expr *confinement_bound(reduction *r, const confinement *c)
{
    const expr *sum = expr_integer(&r->pool, 0);
    for (const row_share *own = c->shares; own < c->shares + c->count; own++) {
        const expr *bound = row_bound(&r->rows[own->row], own->side);
        if (!bound)
            return NULL;
        sum = expr_add(&r->pool, sum, expr_mul(&r->pool, own->weight, bound));
    }
    return sum;
}

void confinement_append(confinement_list *list, const row_share *shares, int count)
{
    confinement c = {memory_zeroed((size_t)count, sizeof *shares), count, false};
    memcpy(c.shares, shares, (size_t)count * sizeof *shares);
    APPEND(list->items, list->count, c);
}

void confinement_list_clear(confinement_list *list)
{
    for (int i = 0; i < list->count; i++)
        free(list->items[i].shares);
    free(list->items);
    *list = (confinement_list){0};
}
