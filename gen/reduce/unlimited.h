/* Params that may be infinite. One that is has to vanish from the problem: a bound goes, and a cut
 * leaves the formula on its near side. */
#ifndef REDUCE_UNLIMITED_H
#define REDUCE_UNLIMITED_H

#include "read/infinity.h"
#include "reduce/cells.h"

/* The first statement in which the param, at that infinity, is no bound or cut; else NULL. */
const place *unlimited_fault(expr_pool *pool, const problem *p, int index, int sign);

/* By param: whether it may be -inf, and inf. */
typedef struct {
    bool sides[2];
} infinities;

bool is_unlimited(infinities allowed);

/* expr_substitute, for values that may be infinite. Gives an infinity if e becomes one, and NULL if
 * that leaves it with no meaning. */
const expr *unlimited_substitute(expr_pool *pool, const expr *e, const expr *const *values);

/* ---- With the params left symbolic. ---- */

typedef struct {
    infinities *allowed;
    int count;
} unlimited_params;

bool mentions_unlimited(unlimited_params params, const expr *e);

/* The same formula, with each infinite param held at a finite value past all others. */
const expr *unlimited_held(expr_pool *pool, unlimited_params params, const expr *e);

/* cells_of. Each term has cells for each way in which its params may be infinite, on only then. */
void unlimited_cells(splitter *s, unlimited_params params, const expr *g, cell within,
                     cell_list *out);

/* The same terms as one formula, for a single point. */
const expr *unlimited_function(splitter *s, unlimited_params params, const expr *g, cell within);

/* A formula for a bound on that side (1 or -1), or for a number that must stay finite (0). */
const expr *unlimited_number(splitter *s, unlimited_params params, const expr *e, int side,
                             cell tail);

#endif
