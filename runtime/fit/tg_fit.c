/* Tables of the functions that the params reshape. They are fitted anew for each solve, so nothing
 * in a workspace is trusted. Those with no end of their own stop at one length, the seam; past it
 * no atom lies, and the check has only their envelopes. */
#include "../curves/tg_panels.h"
#include "tg_programs.h"

enum { TG_SEAM_TRIES = 28 };
#define TG_NO_SEAM 1e200

/* Loops over the fitted tables. */
#define TG_EACH_FIT(in, table)                                                                     \
    for (const tg_table *(table) = TG_MODEL(in)->tables;                                           \
         (table) < TG_MODEL(in)->tables + TG_SIZE(in, TABLES); (table)++)                          \
        if (tg_is_fitted(table))

static void tg_set_seam(tg_instance *in, double length)
{
    if (TG_MODEL(in)->seam_input != TG_NONE)
        in->input[TG_MODEL(in)->seam_input - TG_FIRST_INPUT] = tg_exact(length);
}

TG_HOT tg_number tg_x_at(const tg_instance *in, const tg_table *table, int piece)
{
    return tg_add(tg_threshold_of(in, table),
                  *tg_numbers(in, TG_MODEL(in)->cuts[in->piece[piece].cut].length));
}

static double tg_longest_cut(const tg_instance *in)
{
    double longest = 0;
    for (int side = 0; side < TG_ENDS(in) / 2; side++)
        longest = tg_larger(longest, in->piece[tg_last_real(in, tg_side_start(in, side))].start);
    return longest;
}

/* The width of a span that is not empty. Without a shape it may end with a point. */
static double tg_width_of(const tg_instance *in, tg_extent extent)
{
    tg_distance d = tg_between(in, extent.first, extent.end);
    return d.value + d.doubt;
}

/* An error that is good enough anywhere: a small share of a constraint's bounds, and of a guess at
 * the objective. The guess decides how sharp the bound is, but not whether it is safe. */
static void tg_set_floors(tg_instance *in, tg_fitting *f, double limit)
{
    double peak = 0, v = tg_smaller(f->length, limit) / 16;
    for (int i = 0; i < 30 && v < limit && peak < 1; i++, v *= 4) {
        double weight = tg_smaller(1, f->length / v);
        if (peak > weight * weight)
            break;
        tg_series *s = tg_series_of(in, f->table->program, tg_add(f->start, tg_exact(v)), 0, 1);
        if (tg_make_plain(s, 1))
            peak = tg_larger(peak, weight * weight * fabs(s->centre.value));
    }
    peak = tg_smaller(tg_larger(peak, 1e-40), 1);
    int effort = in->programs.effort, row = f->table->row;
    double scale = peak;
    for (int side = 0; side < 2 && row < TG_ROWS(in); side++) {
        int bound = side ? TG_MODEL(in)->bounds[row].high : TG_MODEL(in)->bounds[row].low;
        scale = bound == TG_NONE ? scale : tg_smaller(scale, fabs(tg_numbers(in, bound)->value));
    }
    f->end_floor = tg_larger(0.01 * f->accuracy * scale, TG_LOWEST_FLOOR * peak);
    f->floor = effort == 0
                   ? f->end_floor
                   : tg_smaller(f->end_floor, peak * (effort == 1 ? 1e-30 : TG_LOWEST_FLOOR));
}

/* Past the last cut, a table whose function soars need not go on. */
static void tg_fit_to_seam(tg_instance *in, tg_fitting *f, double limit)
{
    double last_cut = tg_longest_cut(in) - in->piece[in->extent[f->table->span].first].start;
    while (f->at < limit && tg_fit_panel(in, f, limit))
        if (f->last_size > 1e200 || (f->at > 2 * last_cut && f->last_size > 1e60 * f->first_size))
            return;
}

/* The last panel beside a singular end must be wide enough for its place to be known. */
static int tg_fit_to_end(tg_instance *in, tg_fitting *f, double limit)
{
    tg_number end = tg_x_at(in, f->table, in->extent[f->table->span].end), range = tg_exact(0);
    double width = 0;
    if (!tg_is_smooth_at(in, f->table->program, end)) {
        width =
            tg_singular_panel(in, f, end, f->at - limit, 5e-7 * limit + 1e4 * end.error, &range);
        if (width == 0)
            return 0;
    }
    while (f->at < limit - width)
        if (!tg_fit_panel(in, f, limit - width))
            return 0;
    return width == 0 || tg_store_flat_panel(in, f, limit, range);
}

/* Returns 0 if it fails. A table that stops short of the seam pulls that back. */
static int tg_fit_table(tg_instance *in, const tg_table *table, double length, int room,
                        double *seam)
{
    tg_extent extent = in->extent[table->span];
    const tg_piece *first = &in->piece[extent.first];
    int is_open = table->opaque != TG_NONE;
    tg_fitting f = {
        .table = table, .fitted = tg_fitted_of(in, table), .length = length, .room = room};
    double limit =
        is_open ? tg_larger(*seam - first->start, 1e-3 * *seam) : tg_width_of(in, extent);
    f.start = tg_x_at(in, table, extent.first);
    f.accuracy =
        tg_larger(in->programs.tolerance * (in->programs.effort == 0 ? 4e-3 : 2e-4), 1e-14);
    f.fitted->origin = first->cut;
    f.fitted->start = first->start;
    f.fitted->width = is_open ? INFINITY : limit;
    int is_point = !(limit > 0);
    limit = is_point ? 1e-6 * length : limit;
    tg_set_floors(in, &f, limit);
    if (!tg_fit_start(in, &f, limit))
        return 0;
    if (!is_open)
        return is_point || f.at >= limit || tg_fit_to_end(in, &f, limit);
    tg_fit_to_seam(in, &f, limit);
    if (f.at < limit)
        *seam = tg_smaller(*seam, (first->start + f.at) * (1 - 1e-12));
    return 1;
}

TG_HOT int tg_is_on(const tg_instance *in, const tg_table *table)
{
    return in->extent[table->span].end > 0;
}

/* Returns whether every table with no end has one from a little before the seam. */
static int tg_fit_envelopes(tg_instance *in, double seam, int is_rough)
{
    int found = 1;
    TG_EACH_FIT (in, table)
        if (table->opaque != TG_NONE && tg_is_on(in, table))
            found &= tg_fit_envelope(in, table, 0.99 * (tg_threshold_of(in, table).value + seam),
                                     is_rough);
    return found;
}

/* Well past the lengths that the problem suggests, and where the expansions have come to hold. */
static double tg_choose_seam(tg_instance *in, double length)
{
    static const double reaches[TG_EFFORTS] = {24, 1e5, 1e12};
    double least = 2 * length;
    TG_EACH_FIT (in, table) {
        double threshold = tg_threshold_of(in, table).value;
        least = tg_larger(least, tg_larger(8 - 2 * threshold, 1e-6 * threshold));
        if (!in->piece[tg_side_end(in, tg_side_of_table(in, table)) - 1].closed)
            least = tg_larger(least, reaches[in->programs.effort] * length);
    }
    double seam = least;
    for (int tries = 0; tries < TG_SEAM_TRIES; tries++) {
        if (tg_fit_envelopes(in, seam, 0))
            return seam;
        if (tries == (in->programs.effort == 0 ? 5 : 10) && tg_fit_envelopes(in, least, 1))
            return least;
        seam *= tries < 7 ? 4 : 256;
    }
    tg_fit_envelopes(in, least, 1);
    return least;
}

static tg_status tg_fit_tables(tg_instance *in)
{
    int used = 0, left = 0, size = TG_FIT_PANEL_SIZE(in);
    TG_EACH_FIT (in, table) {
        tg_clear_leads(in, table);
        tg_fitted_of(in, table)->envelope_from = INFINITY;
        tg_fitted_of(in, table)->origin = TG_NONE;
        left += tg_is_on(in, table);
    }
    double hint = tg_longest_length(in);
    double length = tg_larger(tg_longest_cut(in), hint > 1e-290 && hint < 1e290 ? hint : 1);
    double chosen = tg_choose_seam(in, length), seam = chosen;
    if (left > 0)
        in->programs.is_used = 1;
    TG_EACH_FIT (in, table) {
        if (!tg_is_on(in, table))
            continue;
        int spare = TG_FIT_PANELS(in) - used,
            room = spare - 1 - (left - 1) * (spare / (left > 1 ? left + 1 : 1));
        left--;
        tg_fitted *fitted = tg_fitted_of(in, table);
        fitted->panels = used * size;
        if (!tg_fit_table(in, table, length, room, &seam))
            return TG_INEXACT;
        used += fitted->panel_count + 1;
    }
    if (seam < chosen && !tg_fit_envelopes(in, seam, 1))
        return TG_INEXACT;
    tg_set_seam(in, seam);
    in->programs.longest_cut = tg_larger(chosen / 4, length);
    return TG_OPTIMAL;
}

/* Within one solve, the cut of VaR and ES moves, and cuts that tie are tried in each order. */
static int tg_fits_still_serve(const tg_instance *in)
{
    int serve = tg_longest_cut(in) <= in->programs.longest_cut;
    TG_EACH_FIT (in, table) {
        const tg_fitted *fitted = tg_fitted_of(in, table);
        tg_extent extent = in->extent[table->span];
        const tg_piece *first = &in->piece[extent.first];
        if (extent.end > 0)
            serve &= fitted->origin == first->cut && fitted->start == first->start &&
                     (table->opaque != TG_NONE || tg_width_of(in, extent) <= fitted->width);
    }
    return serve;
}

TG_SHARED tg_status tg_place_and_fit(tg_instance *in)
{
    tg_status status = TG_OPTIMAL;
    if (in->programs.is_fitted &&
        ((status = tg_place_curves(in)) != TG_OPTIMAL || tg_fits_still_serve(in)))
        return status;
    in->programs.is_fitted = 0;
    TG_EACH_FIT (in, table)
        tg_fitted_of(in, table)->panel_count = tg_fitted_of(in, table)->envelope_count = 0;
    tg_set_seam(in, TG_NO_SEAM);
    status = tg_place_curves(in);
    status = status == TG_OPTIMAL ? tg_fit_tables(in) : status;
    int doubts = in->doubts;
    status = status == TG_OPTIMAL ? tg_place_curves(in) : status;
    /* A seam that ties with a cut would change what the readings stand for. */
    in->programs.is_fitted = (short)(status == TG_OPTIMAL && in->doubts == doubts);
    return status == TG_OPTIMAL && in->doubts != doubts ? TG_INEXACT : status;
}

TG_SHARED void tg_refit(tg_ledger *ledger, int effort, double tolerance)
{
    tg_programs *programs = &ledger->instance->programs;
    programs->effort = effort >= 0 && effort < TG_EFFORTS ? effort : 0;
    programs->tolerance = tolerance > 0 && tolerance < 1 ? tolerance : 0;
    programs->is_fitted = programs->is_used = 0;
    ledger->placed = TG_INEXACT;
}
