/* Where Newton's method starts: from the last solution, moved on as it has been moving, or else
 * from the nearest one that the generator stored. Either is only a guess. */
#include "tg_search.h"

/* Nearly log2 of a param's distance from its anchor, with the two sides far apart. */
TG_SHARED float tg_place_of(double param, double anchor)
{
    return (float)(int32_t)(tg_bits_of(param - anchor) >> 33) * 0x1p-19F;
}

/* A distance carries its start's index in its last bits, so that compilers take a block at once. */
TG_SHARED const tg_start *tg_nearest_start(const tg_workspace *w)
{
    const tg_guide *guide = TG_GUIDE(w);
    int32_t least = INT32_MAX & -TG_MOST_STARTS;
    int count = guide->start_count > 1 ? (guide->start_count + 3) & -4 : 0;
    for (int s = 0; s < count; s++) {
        float distance = -0.0F;
        int32_t key;
        TG_FOR (int i = 0; i < TG_SIZE(w, PARAMS); i++)
            distance += fabsf(tg_place_of(w->param[i], guide->anchors[i]) -
                              guide->start_places[i * count + s]);
        memcpy(&key, &distance, sizeof key);
        key = (key & -TG_MOST_STARTS) | s;
        least = key < least ? key : least;
    }
    return guide->start_count > 0 ? &guide->starts[least & (TG_MOST_STARTS - 1)] : NULL;
}

static void tg_take_start(tg_workspace *w, const tg_start *start)
{
    tg_candidate *c = &w->candidate;
    const tg_guide *guide = TG_GUIDE(w);
    c->count = start ? start->atom_count : 0;
    for (int i = 0; i < c->count; i++)
        c->atom[i] = guide->start_atoms[start->atoms + i];
    TG_FOR (int j = 0; j < TG_ROWS(w); j++)
        c->price[j] = c->side[j] = 0;
    for (int i = 0; start && i < start->binding_count; i++) {
        const tg_binding *binding = &guide->start_bindings[start->bindings + i];
        c->side[binding->row] = binding->side;
        c->price[binding->row] = binding->price;
    }
    if (TG_IS_SMALL || !(w->predictor.known = start && guide->start_slopes))
        return;
    /* To the predictor, it is as if the start had been the last solution. */
    int before = (int)(start - guide->starts) * (1 + TG_ROWS(w)) + 2 * start->atoms;
    const double *own = &guide->start_slopes[before * TG_AXES(w)];
    size_t size = (size_t)TG_AXES(w) * sizeof *own;
    memset(w->predictor.heading, 0, size);
    memcpy(w->predictor.last, own, size);
    memcpy(TG_SLOPES(w), own + TG_AXES(w), (size_t)TG_T_AT(w, c->count) * size);
}

/* Changes are weighed against the size of each axis, so that units do not matter. One that is tiny
 * beside the last, as when a cut is corrected, would only teach the rounding. */
TG_HOT void tg_follow_params(tg_workspace *w, int is_warm, double *restrict change)
{
    tg_predictor *p = &w->predictor;
    double along = 0, before = 0, now = 0;
    TG_FOR (int a = 0; a < TG_AXES(w); a++) {
        double sum = -0.0, last = p->last[a];
        for (int i = a; i < TG_DRIVERS(w); i += TG_AXES(w))
            if (i + 1 != TG_GUIDE(w)->level_param && fabs(w->param[i]) <= DBL_MAX)
                sum += w->param[i];
        double weight = 1 / (sum * sum + last * last + 1e-300);
        change[a] = (p->last[a] = sum) - last;
        p->blame[a] = weight * change[a];
        along += p->blame[a] * p->heading[a];
        before += weight * p->heading[a] * p->heading[a];
        now += p->blame[a] * change[a];
    }
    p->known = p->known && now < 0.5;
    p->has_moved = is_warm && now > (p->known ? tg_smaller(1e-4 * before, 1e-10) : 0) + 1e-18;
    int follows =
        p->has_moved && p->known && along * along > 0.99 * before * now && now < 1e8 * before;
    p->stride = follows ? along / before : 0;
    if (p->has_moved)
        TG_FOR (int a = 0; a < TG_AXES(w); a++) {
            p->blame[a] *= 1 / now;
            p->heading[a] = change[a];
        }
}

/* The slopes give a plane. Along one heading, the bend makes that the parabola through the last
 * three solutions. */
TG_HOT double tg_motion(tg_workspace *w, const double *change, int at, double value)
{
    tg_predictor *p = &w->predictor;
    double motion = p->known ? tg_dot(&TG_SLOPES(w)[at * TG_AXES(w)], change, TG_AXES(w)) : 0;
    TG_EXPECTED(w)[at] = value + motion;
    return p->stride != 0 ? motion + p->stride * (p->stride + 1) * TG_BEND(w)[at] : motion;
}

TG_HOT void tg_predict(tg_workspace *w, int is_warm)
{
    tg_candidate *c = &w->candidate;
    double change[TG_MOST_AXES];
    tg_follow_params(w, is_warm, change);
    for (int i = 0; i < c->count; i++) {
        tg_support *atom = &c->atom[i];
        double move = tg_motion(w, change, TG_T_AT(w, i), atom->t);
        double gain = tg_motion(w, change, TG_WEIGHT_AT(w, i), atom->weight);
        if (atom->piece >= tg_piece_count(w->in) ||
            !(fabs(gain) <= 0.7 * atom->weight &&
              fabs(move) <= 0.7 * tg_length(w, tg_point_of(atom))))
            continue;
        atom->t += atom->freedom == TG_MOVES ? move : 0;
        atom->weight += gain;
    }
    TG_FOR (int j = 0; j < TG_ROWS(w); j++)
        if (c->side[j] != 0)
            c->price[j] += tg_motion(w, change, j, c->price[j]);
}

/* The workspace is the caller's, and may hold anything. Only these could lead outside it. */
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
    int last = tg_piece_count(w->in) - 1, is_warm = tg_is_sound(w);
    if (!is_warm)
        tg_take_start(w, tg_nearest_start(w));
    if (!TG_IS_SMALL)
        tg_predict(w, is_warm);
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

/* Broyden's update: the least change of the slopes that explains the motion just seen. */
TG_HOT void tg_learn(tg_workspace *w, int at, double value, double bend_share)
{
    tg_predictor *p = &w->predictor;
    double error = value - TG_EXPECTED(w)[at];
    TG_BEND(w)[at] = bend_share * error;
    tg_add_multiple(&TG_SLOPES(w)[at * TG_AXES(w)], error, p->blame, TG_AXES(w));
}

/* To be called after Newton's method has run from what tg_recall gave. */
TG_SHARED void tg_learn_motion(tg_workspace *w, int is_same_shape)
{
    tg_predictor *p = &w->predictor;
    const tg_candidate *c = &w->candidate;
    if (TG_IS_SMALL)
        return;
    p->known = is_same_shape && p->known;
    if (!is_same_shape || !p->has_moved)
        return;
    /* A step back to where the last one began says nothing of the bend. */
    double both = p->stride + 1;
    double bend_share = fabs(both) > 0.1 * fabs(p->stride) ? p->stride / both : 0;
    if (!p->known)
        memset(TG_SLOPES(w), 0, 3 * (size_t)(TG_ROWS(w) * TG_AXES(w)) * sizeof(double));
    for (int i = 0; i < c->count; i++) {
        tg_learn(w, TG_T_AT(w, i), c->atom[i].t, bend_share);
        tg_learn(w, TG_WEIGHT_AT(w, i), c->atom[i].weight, bend_share);
    }
    TG_FOR (int j = 0; j < TG_ROWS(w); j++)
        if (c->side[j] != 0)
            tg_learn(w, j, c->price[j], bend_share);
    p->known = 1;
}
