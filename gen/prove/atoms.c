#include "prove/atoms.h"

#include "algebra/ball.h"
#include "base/memory.h"

#include <stdlib.h>

enum { MERGE_BITS = 36 };

static double rounded(const arb_t value)
{
    return arf_get_d(arb_midref(value), ARF_RND_NEAR);
}

/* Whether one weight of a node does for a row what two of others did, on the scale of the row. */
static bool changes_little(const tail_pool *p, const int *nodes, arb_srcptr weights, int j)
{
    arb_t change, size;
    arb_init(change);
    arb_init(size);
    for (int i = 0; i < 3; i++) {
        const variable *v = pool_variable(p, nodes[i]);
        arb_mul_arf(size, weights + i, j < p->rows ? arb_midref(v->column + j) : v->cost, p->prec);
        (i < 2 ? arb_add : arb_sub)(change, change, size, p->prec);
    }
    if (j < p->rows)
        arb_one(size);
    arb_mul_2exp_si(size, size, -MERGE_BITS);
    bool is_little = arf_cmpabs(arb_midref(change), arb_midref(size)) <= 0;
    arb_clear(change);
    arb_clear(size);
    return is_little;
}

/* The program imitates one atom by two close ones. Returns the node that replaces them, if one
 * can, and sets the third weight. */
static int merge(tail_pool *p, int first, int second, arb_ptr weights)
{
    if (p->nodes[first].piece != p->nodes[second].piece)
        return NO_NODE;
    arb_ptr t = _arb_vec_init(5), mass = t + 2, centre = t + 3, leeway = t + 4;
    int nodes[3] = {first, second, NO_NODE};
    for (int i = 0; i < 2; i++) {
        pool_probability(p, t + i, nodes[i], arb_midref(weights + i));
        arb_add(mass, mass, t + i, p->prec);
        arb_addmul(centre, t + i, p->nodes[nodes[i]].length, p->prec);
    }
    arb_div(centre, centre, mass, p->prec);
    arb_sub(leeway, p->nodes[second].length, p->nodes[first].length, p->prec);
    bool is_close = arb_is_finite(centre) && rounded(leeway) < 1e-4 * rounded(centre);
    arb_mul_2exp_si(leeway, leeway, -MERGE_BITS);
    if (is_close &&
        (nodes[2] = pool_add_near(p, p->nodes[first].site.side, centre, leeway)) != NO_NODE) {
        arb_one(t);
        pool_probability(p, t + 1, nodes[2], arb_midref(t));
        arb_div(weights + 2, mass, t + 1, p->prec);
    }
    for (int j = 0; j <= p->rows && nodes[2] != NO_NODE; j++)
        nodes[2] = changes_little(p, nodes, weights, j) ? nodes[2] : NO_NODE;
    _arb_vec_clear(t, 5);
    return nodes[2];
}

/* A tail that doubles cannot tell from a cut is reported as the limit on its side. */
static tg_atom_kind kind_of(const tail_pool *p, const node *n)
{
    site_kind kind = n->site.kind;
    if (kind >= SITE_SPIKE)
        return kind == SITE_SPIKE ? TG_SPIKE : TG_ESCAPING;
    const row_piece *own = &p->subject->partition.pieces[n->piece];
    arb_srcptr start = p->curves.starts + n->piece;
    if (p->subject->reduction.order > 0 || own->is_point)
        return TG_AT;
    if (kind == SITE_BELOW_CUT || (own->high && rounded(n->length) == rounded(start + 1)))
        return TG_JUST_BELOW;
    return rounded(n->length) == rounded(start) ? TG_JUST_ABOVE : TG_AT;
}

static void add_atom(const tail_pool *p, const optimum *o, int index, const arb_t weight,
                     solver_answer *answer)
{
    const reduction *r = &p->subject->reduction;
    const node *n = &p->nodes[index];
    if (arb_is_zero(weight) || answer->atom_count == TG_ATOMS_FOR(p->rows))
        return;
    tg_atom *atom = &answer->atoms[answer->atom_count++];
    arb_t value;
    arb_init(value);
    *atom = (tg_atom){.kind = kind_of(p, n), .length = rounded(n->length)};
    const tail_side *own = &r->sides[n->site.side];
    expr_ball(value, own->threshold, NULL, p->prec);
    arb_add(value, value, n->length, p->prec);
    atom->x = rounded(value);
    pool_probability(p, value, index, arb_midref(weight));
    atom->probability = rounded(value);
    arb_mul_arf(value, weight, pool_variable(p, index)->cost, p->prec);
    atom->contribution = o->status == TG_OPTIMAL ? r->problem->sense * rounded(value) + 0.0 : 0;
    arb_mul_arf(value, weight, n->scale, p->prec);
    atom->weight = rounded(value);
    if (n->piece >= 0) /* the paper's, under which the mass row is u^J/D! */
        atom->weight = atom->probability * tgamma(r->order + 1) /
                       pow(atom->length, own->direction ? r->weight : 0);
    if (r->level)
        atom->contribution = fabs(atom->contribution);
    if (r->side_count > 1 && r->order == 0 && atom->kind == TG_SPIKE && atom->probability > 0)
        atom->kind = TG_JUST_ABOVE;
    if (own->direction < 0)
        tg_mirror_atom(atom);
    arb_clear(value);
}

static int by_length(const void *first, const void *second)
{
    double a = ((const tg_atom *)first)->length, b = ((const tg_atom *)second)->length;
    return (a > b) - (a < b);
}

void atoms_report(tail_pool *p, const optimum *o, solver_answer *answer)
{
    int count = p->count, held = NO_NODE, *order = NULL, placed = 0;
    arb_ptr weights = _arb_vec_init(count + 3), trio = weights + count;
    const expr *cut = p->cut;
    if (o->below)
        pool_set_cut(p, o->below);
    vertex_add_weights(weights, &o->parts[0], p, o->share);
    arb_sub_ui(trio, o->share, 1, ARF_PREC_EXACT);
    arb_neg(trio, trio);
    vertex_add_weights(weights, &o->parts[1], p, trio);
    for (int k = 0; k < p->placed; k++)
        if (!arb_is_zero(weights + p->order[k]))
            APPEND(order, placed, p->order[k]);
    answer->atom_count = 0;
    for (int i = 0; i < count; i++)
        if (p->nodes[i].site.kind == SITE_SPIKE)
            add_atom(p, o, i, weights + i, answer);
    for (int k = 0; k < placed; k++) {
        arb_set(trio + 1, weights + order[k]);
        int merged = held == NO_NODE ? NO_NODE : merge(p, held, order[k], trio);
        if (held != NO_NODE && merged == NO_NODE)
            add_atom(p, o, held, trio, answer);
        held = merged == NO_NODE ? order[k] : merged;
        arb_set(trio, trio + (merged == NO_NODE ? 1 : 2));
    }
    if (held != NO_NODE)
        add_atom(p, o, held, trio, answer);
    for (int i = 0; i < count; i++)
        if (p->nodes[i].site.kind == SITE_ESCAPING)
            add_atom(p, o, i, weights + i, answer);
    if (p->subject->reduction.side_count > 1)
        qsort(answer->atoms, (size_t)answer->atom_count, sizeof(tg_atom), by_length);
    if (o->below)
        pool_set_cut(p, cut);
    free(order);
    _arb_vec_clear(weights, count + 3);
}
