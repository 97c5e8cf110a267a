/* The rows from the model's table of terms, where an emitted solver has them as code. */
#include "certify/tg_ledger.h"
#include "certify/tg_mix.h"
#include "lower/lowered.h"
#include "search/tg_terms.h"

static const tg_number *coefficient_of(const tg_instance *in, const lowered_term *term)
{
    return term->input == TG_NONE ? &term->constant : tg_numbers(in, term->input);
}

void tg_mix_rows(tg_instance *in)
{
    const tg_model *m = in->model;
    for (const lowered_term *t = m->terms; t < m->terms + m->term_count; t++)
        tg_mix_term(in, t->row, t->span, t->power, *coefficient_of(in, t));
}

void tg_add_terms(const tg_instance *in, tg_point at, double *restrict column)
{
    const tg_model *m = in->model;
    memset(column, 0, 3 * (size_t)TG_STRIDE(in) * sizeof *column);
    for (const lowered_term *t = m->terms; t < m->terms + m->term_count; t++)
        if (at.piece >= in->extent[t->span].first)
            tg_add_to_row(in, column, t->row,
                          tg_term_jet(in, at, t->span, t->power, coefficient_of(in, t)->value, 1));
}

void tg_visit_terms(const tg_instance *in, tg_visitor *visit, void *state)
{
    const tg_model *m = in->model;
    for (const lowered_term *t = m->terms; t < m->terms + m->term_count; t++)
        visit(state, t->row, t->span, t->power, coefficient_of(in, t)->value);
}
