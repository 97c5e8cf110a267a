/* A solution of the pool's program, kept while the search goes on. */
#ifndef PROVE_VERTEX_H
#define PROVE_VERTEX_H

#include "prove/pool.h"

/* All zero is an empty one. */
typedef struct {
    int count; /* of the program's variables at the time */
    bool *is_basic, *is_high;
    arb_ptr values;
} vertex;

void vertex_save(vertex *v, const tail_pool *p);
void vertex_restore(const vertex *v, tail_pool *p);
void vertex_clear(vertex *v);

/* Adds a share of the weights to those of the nodes. */
void vertex_add_weights(arb_ptr weights, const vertex *v, const tail_pool *p, const arb_t share);

/* P(x > t) under weights for the first `count` nodes. */
void weights_survival(arb_t out, const tail_pool *p, arb_srcptr weights, int count,
                      const arb_t cut);

#endif
