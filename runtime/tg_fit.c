/* Tables of the functions that the params reshape. They are fitted anew for each solve, so nothing
 * in a workspace is trusted. Those with no end of their own stop at one length, the seam; past it
 * no atom lies, and the check has only their envelopes. */
#include "tg_panels.h"
#include "tg_programs.h"

enum { TG_EFFORTS = 3, TG_SEAM_TRIES = 28, TG_LEAST_ALLOWANCE = 20000 };
#define TG_NO_SEAM 1e200

/* Loops over the fitted tables. */
#define TG_EACH_FIT(w, table)                                                                      \
    for (const tg_table *(table) = TG_MODEL(w)->tables;                                            \
         (table) < TG_MODEL(w)->tables + TG_SIZE(w, TABLES); (table)++)                            \
        if (tg_is_fitted(table))

static void tg_set_seam(tg_workspace *w, double length)
{
    if (TG_MODEL(w)->seam_input != TG_NONE)
        w->given.input[TG_MODEL(w)->seam_input - TG_FIRST_INPUT] = tg_exact(length);
}

TG_HOT tg_number tg_x_at(const tg_workspace *w, const tg_table *table, int piece)
{
    return tg_add(tg_threshold_of(w, table),
                  *tg_numbers(w, TG_MODEL(w)->cuts[w->layout.piece[piece].cut].length));
}

static double tg_longest_cut(const tg_workspace *w)
{
    double longest = 0;
    for (int side = 0; side < TG_ENDS(w) / 2; side++)
        longest =
            tg_larger(longest, w->layout.piece[tg_last_real(w, tg_side_start(w, side))].start);
    return longest;
}

/* The width of a span that is not empty. Without a shape it may end with a point. */
static double tg_width_of(const tg_workspace *w, tg_extent extent)
{
    tg_distance d = tg_between(w, extent.first, extent.end);
    return d.value + d.doubt;
}

/* An error that is good enough anywhere: a small share of a constraint's bounds, and of a guess at
 * the objective. The guess decides how sharp the bound is, but not whether it is safe. */
static void tg_set_floors(tg_workspace *w, tg_fitting *f, double limit)
{
    double peak = 0, v = tg_smaller(f->length, limit) / 16;
    for (int i = 0; i < 30 && v < limit && peak < 1; i++, v *= 4) {
        double weight = tg_smaller(1, f->length / v);
        if (peak > weight * weight)
            break;
        tg_series *s = tg_series_of(w, f->table->program, tg_add(f->start, tg_exact(v)), 0, 1);
        if (tg_make_plain(s, 1))
            peak = tg_larger(peak, weight * weight * fabs(s->centre.value));
    }
    peak = tg_smaller(tg_larger(peak, 1e-40), 1);
    int effort = w->programs.effort, row = f->table->row;
    double scale = peak;
    if (row < TG_ROWS(w))
        scale = tg_smaller(peak, tg_smaller(fabs(w->rows.low[row]), fabs(w->rows.high[row])) /
                                     w->rows.unit[row]);
    f->end_floor = tg_larger(0.01 * f->accuracy * scale, TG_LOWEST_FLOOR * peak);
    f->floor = effort == 0
                   ? f->end_floor
                   : tg_smaller(f->end_floor, peak * (effort == 1 ? 1e-30 : TG_LOWEST_FLOOR));
}

/* Past the last cut, a table whose function soars need not go on. */
static void tg_fit_to_seam(tg_workspace *w, tg_fitting *f, double limit)
{
    double last_cut =
        tg_longest_cut(w) - w->layout.piece[w->layout.extent[f->table->span].first].start;
    while (f->at < limit && tg_fit_panel(w, f, limit))
        if (f->last_size > 1e200 || (f->at > 2 * last_cut && f->last_size > 1e60 * f->first_size))
            return;
}

/* The last panel beside a singular end must be wide enough for its place to be known. */
static int tg_fit_to_end(tg_workspace *w, tg_fitting *f, double limit)
{
    tg_number end = tg_x_at(w, f->table, w->layout.extent[f->table->span].end), range = tg_exact(0);
    double width = 0;
    if (!tg_is_smooth_at(w, f->table->program, end)) {
        width = tg_singular_panel(w, f, end, f->at - limit, 5e-7 * limit + 1e4 * end.error, &range);
        if (width == 0)
            return 0;
    }
    while (f->at < limit - width)
        if (!tg_fit_panel(w, f, limit - width))
            return 0;
    return width == 0 || tg_store_flat_panel(w, f, limit, range);
}

/* Returns 0 if it fails. A table that stops short of the seam pulls that back. */
static int tg_fit_table(tg_workspace *w, const tg_table *table, double length, int room,
                        double *seam)
{
    tg_extent extent = w->layout.extent[table->span];
    const tg_piece *first = &w->layout.piece[extent.first];
    int is_open = table->opaque != TG_NONE;
    tg_fitting f = {
        .table = table, .fitted = tg_fitted_of(w, table), .length = length, .room = room};
    double limit = is_open ? tg_larger(*seam - first->start, 1e-3 * *seam) : tg_width_of(w, extent);
    f.start = tg_x_at(w, table, extent.first);
    f.accuracy = tg_larger(w->given.tolerance * (w->programs.effort == 0 ? 4e-3 : 2e-4), 1e-14);
    f.fitted->origin = first->cut;
    f.fitted->start = first->start;
    f.fitted->width = is_open ? INFINITY : limit;
    int is_point = !(limit > 0);
    limit = is_point ? 1e-6 * length : limit;
    tg_set_floors(w, &f, limit);
    if (!tg_fit_start(w, &f, limit))
        return 0;
    if (!is_open)
        return is_point || f.at >= limit || tg_fit_to_end(w, &f, limit);
    tg_fit_to_seam(w, &f, limit);
    if (f.at < limit)
        *seam = tg_smaller(*seam, (first->start + f.at) * (1 - 1e-12));
    return 1;
}

TG_HOT int tg_is_on(const tg_workspace *w, const tg_table *table)
{
    return w->layout.extent[table->span].end > 0;
}

/* Returns whether every table with no end has one from a little before the seam. */
static int tg_fit_envelopes(tg_workspace *w, double seam, int is_rough)
{
    int found = 1;
    TG_EACH_FIT (w, table)
        if (table->opaque != TG_NONE && tg_is_on(w, table))
            found &= tg_fit_envelope(w, table, 0.99 * (tg_threshold_of(w, table).value + seam),
                                     is_rough);
    return found;
}

/* Well past the lengths that the problem suggests, and where the expansions have come to hold. */
static double tg_choose_seam(tg_workspace *w, double length)
{
    static const double reaches[TG_EFFORTS] = {24, 1e5, 1e12};
    double least = 2 * length;
    TG_EACH_FIT (w, table) {
        double threshold = tg_threshold_of(w, table).value;
        least = tg_larger(least, tg_larger(8 - 2 * threshold, 1e-6 * threshold));
        if (!w->layout.piece[tg_side_end(w, tg_side_of_table(w, table)) - 1].closed)
            least = tg_larger(least, reaches[w->programs.effort] * length);
    }
    double seam = least;
    for (int tries = 0; tries < TG_SEAM_TRIES; tries++) {
        if (tg_fit_envelopes(w, seam, 0))
            return seam;
        if (tries == (w->programs.effort == 0 ? 5 : 10) && tg_fit_envelopes(w, least, 1))
            return least;
        seam *= tries < 7 ? 4 : 256;
    }
    tg_fit_envelopes(w, least, 1);
    return least;
}

static double tg_longest_length(const tg_workspace *w)
{
    double length = tg_larger(tg_typical_length(w), tg_longest_cut(w));
    for (int j = 0; j < TG_ROWS(w); j++)
        length = tg_larger(length, tg_smaller(tg_row_length(w, j), 1e6 * length));
    return length;
}

static tg_status tg_fit_tables(tg_workspace *w)
{
    int used = 0, left = 0, size = TG_FIT_PANEL_SIZE(w);
    TG_EACH_FIT (w, table) {
        tg_clear_leads(w, table);
        tg_fitted_of(w, table)->envelope_from = INFINITY;
        tg_fitted_of(w, table)->origin = TG_NONE;
        left += tg_is_on(w, table);
    }
    double length = tg_longest_length(w), chosen = tg_choose_seam(w, length), seam = chosen;
    if (left > 0)
        w->programs.is_used = 1;
    TG_EACH_FIT (w, table) {
        if (!tg_is_on(w, table))
            continue;
        int spare = TG_FIT_PANELS(w) - used,
            room = spare - 1 - (left - 1) * (spare / (left > 1 ? left + 1 : 1));
        left--;
        tg_fitted *fitted = tg_fitted_of(w, table);
        fitted->panels = used * size;
        if (!tg_fit_table(w, table, length, room, &seam))
            return TG_INEXACT;
        used += fitted->panel_count + 1;
    }
    if (seam < chosen && !tg_fit_envelopes(w, seam, 1))
        return TG_INEXACT;
    tg_set_seam(w, seam);
    w->programs.longest_cut = tg_larger(chosen / 4, length);
    w->programs.is_fitted = 1;
    return TG_OPTIMAL;
}

/* Within one solve, the cut of VaR and ES moves, and cuts that tie are tried in each order. */
static int tg_fits_still_serve(const tg_workspace *w)
{
    int serve = tg_longest_cut(w) <= w->programs.longest_cut;
    TG_EACH_FIT (w, table) {
        const tg_fitted *fitted = tg_fitted_of(w, table);
        tg_extent extent = w->layout.extent[table->span];
        const tg_piece *first = &w->layout.piece[extent.first];
        if (extent.end > 0)
            serve &= fitted->origin == first->cut && fitted->start == first->start &&
                     (table->opaque != TG_NONE || tg_width_of(w, extent) <= fitted->width);
    }
    return serve;
}

TG_SHARED tg_status tg_place_and_fit(tg_workspace *w)
{
    tg_status status = TG_OPTIMAL;
    if (w->programs.is_fitted &&
        ((status = tg_place_rows(w)) != TG_OPTIMAL || tg_fits_still_serve(w)))
        return status;
    w->programs.is_fitted = 0;
    TG_EACH_FIT (w, table)
        tg_fitted_of(w, table)->panel_count = tg_fitted_of(w, table)->envelope_count = 0;
    tg_set_seam(w, TG_NO_SEAM);
    status = tg_place_rows(w);
    status = status == TG_OPTIMAL ? tg_fit_tables(w) : status;
    return status == TG_OPTIMAL ? tg_place_rows(w) : status;
}

static tg_status tg_solve_with_effort(tg_workspace *w, int effort, long allowance,
                                      tg_answer *answer)
{
    long max_work = w->given.max_work;
    w->programs.effort = effort;
    w->programs.is_fitted = w->programs.is_used = 0;
    w->given.max_work = allowance < max_work - w->work ? w->work + allowance : max_work;
    tg_status status = tg_solve_goal(w, answer);
    w->given.max_work = max_work;
    return status;
}

/* Short tables, with a high floor, serve most solves. Where they do not, longer and finer ones get
 * a turn. */
TG_SHARED tg_status tg_solve_and_refit(tg_workspace *w, tg_answer *answer)
{
    long allowance = w->given.max_work / (TG_EFFORTS + 1) + TG_LEAST_ALLOWANCE;
    double lowest = INFINITY;
    int best = 0;
    for (int effort = 0; effort < TG_EFFORTS; effort++) {
        tg_status status = tg_solve_with_effort(w, effort, allowance, answer);
        if (status != TG_INEXACT || !w->programs.is_used || tg_out_of_work(w))
            return status;
        best = answer->bound < lowest || lowest == INFINITY ? effort : best;
        lowest = tg_smaller(answer->bound, lowest);
    }
    return best == TG_EFFORTS - 1 ? TG_INEXACT : tg_solve_with_effort(w, best, allowance, answer);
}
