#include "prove/vertex.h"

#include "base/memory.h"

#include <stdlib.h>

void vertex_clear(vertex *v)
{
    if (v->count > 0)
        _arb_vec_clear(v->values, v->count);
    free(v->is_basic);
    free(v->is_high);
    *v = (vertex){0};
}

void vertex_save(vertex *v, const tail_pool *p)
{
    vertex_clear(v);
    int count = p->lp.count;
    v->count = count;
    v->is_basic = memory_zeroed((size_t)count, sizeof(bool));
    v->is_high = memory_zeroed((size_t)count, sizeof(bool));
    v->values = _arb_vec_init(count);
    for (int k = 0; k < count; k++) {
        const variable *own = &p->lp.variables[k];
        v->is_basic[k] = own->position >= 0;
        v->is_high[k] = own->is_high;
        if (arf_sgn(own->value) > 0 && !simplex_is_noise(&p->lp, own->value))
            arb_set_arf(v->values + k, own->value);
    }
}

void vertex_restore(const vertex *v, tail_pool *p)
{
    bool *is_wanted = memory_zeroed((size_t)p->lp.count, sizeof(bool)), differs = false;
    for (int k = 0; k < v->count; k++) {
        is_wanted[k] = v->is_basic[k];
        differs |= is_wanted[k] != (p->lp.variables[k].position >= 0);
        p->lp.variables[k].is_high = v->is_high[k];
    }
    if (differs)
        simplex_rebuild(&p->lp, is_wanted);
    free(is_wanted);
}

void vertex_add_weights(arb_ptr weights, const vertex *v, const tail_pool *p, const arb_t share)
{
    for (int k = p->rows; k < v->count; k++)
        arb_addmul(weights + k - p->rows, v->values + k, share, p->prec);
}

void weights_survival(arb_t out, const tail_pool *p, arb_srcptr weights, int count, const arb_t cut)
{
    arb_t term;
    arb_init(term);
    arb_zero(out);
    for (int i = 0; i < count; i++)
        if (!arb_is_zero(weights + i)) {
            pool_survival(p, term, i, arb_midref(weights + i), cut);
            arb_add(out, out, term, p->prec);
        }
    arb_get_mid_arb(out, out);
    arb_clear(term);
}
