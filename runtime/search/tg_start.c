/* Where Newton's method starts: from the last solution, moved on as it has been moving, or else
 * from the nearest one that the generator stored. Either is only a guess. */
#include "tg_search.h"

/* The predictor holds a solution as a vector: each atom's t, then its weight, then the prices. */
#define TG_T_AT(w, i) (i)
#define TG_WEIGHT_AT(w, i) (TG_ROWS(w) + (i))
#define TG_PRICE_AT(w, j) (2 * TG_ROWS(w) + (j))

/* Nearly the base-2 logarithm of a param's distance from its anchor, with the two sides far apart.
 */
TG_SHARED float tg_place_of(double param, double anchor)
{
    return (float)(int32_t)(tg_bits_of(param - anchor) >> 33) * 0x1p-19F;
}

TG_SHARED const tg_start *tg_nearest_start(const tg_workspace *w)
{
    const tg_guide *guide = TG_GUIDE(w);
    int nearest = 0;
    float least = INFINITY;
    for (int s = 0; guide->start_count > 1 && s < guide->start_count; s++) {
        float distance = 0;
        TG_FOR (int i = 0; i < TG_SIZE(w, PARAMS); i++)
            distance += fabsf(tg_place_of(w->param[i], guide->anchors[i]) -
                              guide->start_places[s * guide->param_count + i]);
        nearest = distance < least ? s : nearest;
        least = distance < least ? distance : least;
    }
    return guide->start_count > 0 ? &guide->starts[nearest] : NULL;
}

static void tg_take_start(tg_workspace *w, const tg_start *start)
{
    tg_candidate *c = &w->candidate;
    c->count = start ? start->atom_count : 0;
    for (int i = 0; i < c->count; i++)
        c->atom[i] = TG_GUIDE(w)->start_atoms[start->atoms + i];
    TG_FOR (int j = 0; j < TG_ROWS(w); j++)
        c->price[j] = c->side[j] = 0;
    for (int i = 0; start && i < start->binding_count; i++) {
        const tg_binding *binding = &TG_GUIDE(w)->start_bindings[start->bindings + i];
        c->side[binding->row] = binding->side;
        c->price[binding->row] = binding->price;
    }
}

/* Sets the stride. A change that does not follow the heading becomes the heading. */
TG_HOT void tg_follow_params(tg_workspace *w)
{
    tg_predictor *p = &w->predictor;
    double along = 0, heading = 0, change = 0;
    TG_FOR (int i = 0; i < TG_SIZE(w, PARAMS) + TG_SIZE(w, RISK); i++) {
        double own = w->param[i] - p->last[i];
        along += own * p->heading[i];
        heading += p->heading[i] * p->heading[i];
        change += own * own;
    }
    int follows = p->known > 0 && along * along >= 0.99 * heading * change && heading > 0;
    p->stride = follows ? along / heading : 1;
    p->known = follows ? p->known : 0;
    TG_FOR (int i = 0; i < TG_SIZE(w, PARAMS) + TG_SIZE(w, RISK); i++) {
        p->heading[i] = follows ? p->heading[i] : w->param[i] - p->last[i];
        p->last[i] = w->param[i];
    }
}

/* Newton's form of the parabola through the last three solutions. */
TG_HOT double tg_motion(const tg_predictor *p, int at)
{
    return p->stride * (p->slope[at] + (p->stride + p->previous) * p->bend[at]);
}

TG_HOT void tg_predict(tg_workspace *w)
{
    tg_predictor *p = &w->predictor;
    tg_candidate *c = &w->candidate;
    for (int i = 0; i < c->count; i++) {
        tg_support *atom = &c->atom[i];
        p->before[TG_T_AT(w, i)] = atom->t;
        p->before[TG_WEIGHT_AT(w, i)] = atom->weight;
        if (!p->known)
            continue;
        double move = tg_motion(p, TG_T_AT(w, i)), gain = tg_motion(p, TG_WEIGHT_AT(w, i));
        if (!(fabs(gain) <= 0.2 * atom->weight && fabs(move) <= 0.2 * atom->t))
            continue;
        atom->t += atom->freedom == TG_MOVES ? move : 0;
        atom->weight += gain;
    }
    TG_FOR (int j = 0; j < TG_ROWS(w); j++) {
        p->before[TG_PRICE_AT(w, j)] = c->price[j];
        c->price[j] += p->known ? tg_motion(p, TG_PRICE_AT(w, j)) : 0;
    }
}

/* The workspace is the caller's, and may hold anything. These are all that could lead outside it.
 */
TG_HOT int tg_is_sound(const tg_workspace *w)
{
    const tg_candidate *c = &w->candidate;
    int is_sound = c->is_warm == 1 && c->count >= 0 && c->count <= TG_ROWS(w);
    for (int i = 0; is_sound && i < c->count; i++)
        is_sound = c->atom[i].piece >= -TG_ENDS(w);
    unsigned strays = 0;
    TG_FOR (int j = 0; j < TG_ROWS(w); j++)
        strays |= (unsigned)c->side[j] + 1 > 2;
    return is_sound && !strays;
}

/* Makes the candidate a guess under the new params. Returns 0 if there is none. */
TG_SHARED int tg_recall(tg_workspace *w)
{
    tg_candidate *c = &w->candidate;
    int last = tg_piece_count(w->in) - 1;
    if (!TG_IS_SMALL)
        tg_follow_params(w);
    if (!tg_is_sound(w)) {
        tg_take_start(w, tg_nearest_start(w));
        w->predictor.stride = w->predictor.known = 0;
    } else if (!TG_IS_SMALL) {
        tg_predict(w);
    }
    c->is_warm = 0;
    for (int i = 0; i < c->count; i++) {
        tg_support *atom = &c->atom[i];
        if (atom->piece < 0) {
            atom->freedom = TG_PINNED;
            continue;
        }
        int p = atom->piece < last ? atom->piece : last;
        tg_point point =
            atom->freedom == TG_PINNED_RIGHT && p < tg_side_end(w->in, tg_side_of(w->in, p)) - 1
                ? tg_point_at(p, w->piece[p].width)
                : tg_locate(w, p, atom->t);
        atom->piece = point.piece;
        atom->t = point.t;
    }
    return c->count > 0;
}

TG_HOT void tg_learn(tg_predictor *p, int at, double now, double by_stride, double by_both)
{
    double slope = (now - p->before[at]) * by_stride;
    p->bend[at] = by_both != 0 ? (slope - p->slope[at]) * by_both : 0;
    p->slope[at] = slope;
}

/* To be called after Newton's method has run from what tg_recall gave. */
TG_SHARED void tg_learn_motion(tg_workspace *w, int is_same_shape)
{
    tg_predictor *p = &w->predictor;
    const tg_candidate *c = &w->candidate;
    double both = p->stride + p->previous;
    if (TG_IS_SMALL || !is_same_shape || p->stride == 0) {
        p->known = is_same_shape ? p->known : 0;
        return;
    }
    /* A step back to where the last but one began says nothing of the bend. */
    double by_both = p->known > 0 && fabs(both) > 0.1 * fabs(p->stride) ? 1 / both : 0;
    double by_stride = 1 / p->stride;
    for (int i = 0; i < c->count; i++) {
        tg_learn(p, TG_T_AT(w, i), c->atom[i].t, by_stride, by_both);
        tg_learn(p, TG_WEIGHT_AT(w, i), c->atom[i].weight, by_stride, by_both);
    }
    TG_FOR (int j = 0; j < TG_ROWS(w); j++)
        tg_learn(p, TG_PRICE_AT(w, j), c->price[j], by_stride, by_both);
    p->previous = p->stride;
    p->known = 1;
}
