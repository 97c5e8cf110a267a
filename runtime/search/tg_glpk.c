/* The master that uses GLPK. Unlike the rest of the runtime, it allocates. GLPK chooses the basis,
 * and tg_simplex.c reads the weights and prices off it to full accuracy. */
#include "tg_search.h"

#include <glpk.h>

static int tg_glpk_row_type(double low, double high)
{
    if (low == high)
        return GLP_FX;
    if (isfinite(low))
        return isfinite(high) ? GLP_DB : GLP_LO;
    return isfinite(high) ? GLP_UP : GLP_FR;
}

static void tg_glpk_load(tg_workspace *w, glp_prob *lp)
{
    double cost_unit = 0;
    glp_set_obj_dir(lp, GLP_MAX);
    glp_add_rows(lp, TG_ROWS(w));
    glp_add_cols(lp, w->master.pool_count);
    for (int j = 0; j < TG_ROWS(w); j++) {
        glp_set_row_bnds(lp, j + 1, tg_glpk_row_type(w->rows.low[j], w->rows.high[j]),
                         isfinite(w->rows.low[j]) ? w->rows.low[j] : 0,
                         isfinite(w->rows.high[j]) ? w->rows.high[j] : 0);
        if (w->master.side[j] != 0)
            glp_set_row_stat(lp, j + 1, w->master.side[j] > 0 ? GLP_NU : GLP_NL);
    }
    for (int i = 0; i < w->master.pool_count; i++)
        cost_unit = tg_larger(cost_unit, fabs(w->master.column[i * TG_STRIDE(w) + TG_ROWS(w)]));
    for (int i = 0; i < w->master.pool_count; i++) {
        const double *column = &w->master.column[i * TG_STRIDE(w)];
        int count = 0;
        for (int j = 0; j < TG_ROWS(w); j++)
            if (fabs(column[j]) > 1e-30) {
                w->master.pivot[++count] = j + 1;
                w->master.direction[count] = column[j];
            }
        glp_set_mat_col(lp, i + 1, count, w->master.pivot, w->master.direction);
        glp_set_col_bnds(lp, i + 1, GLP_LO, 0, 0);
        glp_set_obj_coef(lp, i + 1, cost_unit > 0 ? column[TG_ROWS(w)] / cost_unit : 0);
    }
    for (int i = 0; i < w->master.basis_size; i++)
        glp_set_col_stat(lp, w->master.basic[i] + 1, GLP_BS);
}

static void tg_glpk_read_basis(tg_workspace *w, glp_prob *lp)
{
    int rows = 0;
    tg_reset_basis(w);
    for (int j = 0; j < TG_ROWS(w); j++) {
        int state = glp_get_row_stat(lp, j + 1);
        if (state == GLP_BS || state == GLP_NF)
            continue;
        w->master.side[j] = state == GLP_NL ? -1 : 1;
        w->master.active[rows++] = j;
    }
    for (int i = 0; i < w->master.pool_count && w->master.basis_size <= rows; i++)
        if (glp_get_col_stat(lp, i + 1) == GLP_BS)
            w->master.basic[w->master.basis_size++] = i;
    if (w->master.basis_size != rows)
        tg_reset_basis(w);
}

/* If GLPK fails, the basis stays as it was. Nothing is touched but a problem of its own. */
TG_SHARED void tg_glpk_basis(tg_workspace *w)
{
    long left = w->work.limit - w->work.spent - 1, usual = 100 + 30L * TG_ROWS(w);
    glp_smcp settings;
    if (w->master.pool_count == 0 || left <= 0)
        return;
    glp_init_smcp(&settings);
    settings.msg_lev = GLP_MSG_OFF;
    settings.tol_bnd = 1e-12;
    settings.tol_dj = 1e-13;
    settings.it_lim = (int)(left < usual ? left : usual);
    glp_prob *lp = glp_create_prob();
    tg_glpk_load(w, lp);
    if (glp_simplex(lp, &settings) == 0)
        tg_glpk_read_basis(w, lp);
    w->work.spent += glp_get_it_cnt(lp);
    glp_delete_prob(lp);
}
