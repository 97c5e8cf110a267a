#include "emit/limits.h"

#include "base/memory.h"
#include "emit/phrases.h"

#include <stdlib.h>

static const char *const end_names[] = {"far", "near", "lower_far", "lower_near"};
static const char *const end_constants[] = {"TG_FAR_SIDE", "TG_NEAR_SIDE", "TG_LOWER_FAR_SIDE",
                                            "TG_LOWER_NEAR_SIDE"};
static const char *const approaches[] = {"u -> inf", "u -> 0", "u -> inf on the lower side",
                                         "u -> 0 on the lower side"};

static const char *quantity_of(const lowered *l, int j)
{
    const quantity *q = l->source->rows[j].quantity;
    return q ? q->text : "the total mass";
}

static void print_redundant(FILE *out, const lowered *l)
{
    builder b;
    FILE *text = builder_open(&b);
    int count = 0;
    for (int j = 0; j < l->source->row_count; j++)
        if (l->redundant[j])
            fprintf(text, "%s G%d, from %s",
                    count++ ? ";" : "Mass at an end meets these for free, so they are redundant:",
                    j + 1, quantity_of(l, j));
    char *comment = builder_close(&b);
    c_comment(out, 0, "%s.", count ? comment : "No row is redundant");
    fprintf(out, "static const int %s_redundant[TG_FIXED_ROWS] = {%s", l->source->problem->name,
            count ? "\n" : "0");
    for (int j = 0; j < l->source->row_count; j++)
        if (l->redundant[j])
            c_line(out, NULL, "[%d] = 1,", j);
    fputs("};\n\n", out);
    free(comment);
}

/* Where a row has no lambda, this says why its entry is 0. */
static char *lambda_text(const lowered *l, int end, int j)
{
    const lowered_end *own = &l->ends[end];
    if (own->formulas[j])
        return phrase_formula(l, own->formulas[j]);
    if (own->dominant == TG_NONE)
        return memory_string("unused");
    if (j == l->source->row_count)
        return memory_string(l->guide.outlook.unbounded_at == end ? "inf, so unused" : "0");
    return memory_string(l->redundant[j] ? "redundant" : "0");
}

static void print_lambdas(FILE *out, const lowered *l, int end)
{
    const lowered_end *own = &l->ends[end];
    const tg_outlook *outlook = &l->guide.outlook;
    if (own->dominant != TG_NONE)
        c_comment(out, 0,
                  "As %s the dominant row M is G%d, from %s. Each lambda is the limit of a row "
                  "over |G%d|.%s",
                  approaches[end], own->dominant + 1, quantity_of(l, own->dominant),
                  own->dominant + 1, outlook->unbounded_at == end ? " H outgrows it." : "");
    else
        c_comment(out, 0, "As %s %s, so there is no slack column.", approaches[end],
                  outlook->open[end] ? "some row has no finite limit against the others"
                                     : "no tail may end");
    fprintf(out, "static const tg_lambda %s_lambda_%s[] = {\n", l->source->problem->name,
            end_names[end]);
    for (int j = 0; j <= l->source->row_count; j++) {
        char *name = phrase_row(l, j), *exact = lambda_text(l, end, j);
        char *note = memory_format("%s: %s", name, exact);
        c_line(out, note, "{%s, %s},", c_double(own->lambdas[j].value).text,
               number_name(own->lambdas[j].input).text);
        free(note);
        free(exact);
        free(name);
    }
    fputs("};\n\n", out);
}

static void print_leads(FILE *out, const lowered *l)
{
    c_comment(out, 0,
              "%s the solver compares these leading terms: {end, row, growth, value, swing, "
              "crests, is_last}.",
              l->guide.is_settled ? "If the params close an end,"
                                  : "The params decide which row is M, so");
    fputs("static const tg_lead tg_fixed_leads[] = {\n", out);
    for (const tg_lead *own = l->leads; own < l->leads + l->lead_count; own++) {
        char *name = phrase_row(l, own->row), *value = phrase_number(l, own->value);
        char *note = memory_format("%s as %s: %s", name, approaches[own->end],
                                   value ? value : "from its fitted table");
        c_line(out, note, "{%s, %d, %d, %s, %s, %d, %d},", end_constants[own->end], own->row,
               own->growth, number_name(own->value).text, number_name(own->swing).text, own->crests,
               own->is_last);
        free(note);
        free(value);
        free(name);
    }
    fputs("};\n\n", out);
    if (l->growth_count == 0)
        return;
    c_comment(out, 0, "Their orders of growth, in X = x far out and X = 1/u near 0.");
    fputs("static const tg_growth_term tg_fixed_growths[] = {\n", out);
    for (int i = 0; i < l->growth_count; i++) {
        const tg_growth_term *g = &l->growths[i];
        char *rate = phrase_number(l, g->numbers + 1), *power = phrase_number(l, g->numbers + 2);
        char *note = rate ? memory_format("rate %s, power %s", rate, power)
                          : memory_string("from a fitted table");
        c_line(out, note, "{%s, %s, %s},", number_name(g->numbers).text, c_double(g->stretch).text,
               c_double(g->logs).text);
        free(note);
        free(rate);
        free(power);
    }
    fputs("};\n\n", out);
}

void print_limits(FILE *out, const lowered *l)
{
    if (l->guide.is_settled) {
        print_redundant(out, l);
        for (int end = 0; end < 2 * tail_count(l->source); end++)
            print_lambdas(out, l, end);
    }
    if (l->lead_count > 0)
        print_leads(out, l);
}

void print_limit_members(FILE *out, const lowered *l)
{
    const char *name = l->source->problem->name;
    const tg_outlook *o = &l->guide.outlook;
    if (l->guide.is_settled) {
        c_line(out, NULL, ".is_settled = 1,");
        c_line(out, NULL,
               ".outlook.unbounded_at = %s, .outlook.contradicted = %d, .outlook.loose = %d,",
               o->unbounded_at == TG_NONE ? "TG_NONE" : end_constants[o->unbounded_at],
               o->contradicted, o->loose);
        c_line(out, NULL, ".outlook.needs_room = %d,", o->needs_room);
        for (int end = 0; end < 2 * tail_count(l->source); end++)
            c_line(
                out, NULL,
                ".outlook.open[%d] = %d, .outlook.has_limit[%d] = %d, .lambda[%d] = %s_lambda_%s,",
                end, o->open[end], end, o->has_limit[end], end, name, end_names[end]);
        c_line(out, NULL, ".redundant = %s_redundant,", name);
    }
    if (l->lead_count > 0)
        c_line(out, NULL, ".leads = tg_fixed_leads,");
    if (l->growth_count > 0)
        c_line(out, NULL, ".growths = tg_fixed_growths,");
}
