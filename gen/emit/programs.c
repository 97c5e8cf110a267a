#include "emit/programs.h"

#include "base/memory.h"
#include "emit/phrases.h"

#include <stdlib.h>

#define NAMED(constant) [constant] = #constant

void print_step(FILE *out, const lowered *l, int i)
{
    static const char *const operations[] = {
        NAMED(TG_STEP_X),     NAMED(TG_STEP_NUMBER), NAMED(TG_STEP_ADD), NAMED(TG_STEP_MULTIPLY),
        NAMED(TG_STEP_POWER), NAMED(TG_STEP_EXP),    NAMED(TG_STEP_LOG), NAMED(TG_STEP_SIN),
        NAMED(TG_STEP_COS),   NAMED(TG_STEP_ATAN),   NAMED(TG_STEP_ERFC)};
    const tg_step *own = &l->steps[i];
    char *formula = phrase_formula(l, l->step_formulas[i]);
    c_line(out, formula, "[%d] = {%s, %s, %s},", i, operations[own->operation],
           number_name(own->first).text, number_name(own->second).text);
    free(formula);
}

void print_search(FILE *out, const lowered *l, int i)
{
    const tg_kink_search *own = &l->searches[i];
    char *formula = phrase_formula(l, l->source->searches.items[i].function);
    c_line(out, formula, "[%d] = {{%d, %d}, {%d, %d}, %s, %s, %s, %d},", i, own->function.steps,
           own->function.step_count, own->slope.steps, own->slope.step_count,
           number_name(own->low).text, number_name(own->high).text,
           number_name(own->threshold).text, own->crossings);
    free(formula);
}

void print_search_calls(FILE *out, const lowered *l, int ready)
{
    for (int i = 0; i < l->search_count; i++) {
        if (l->search_turns[i] != ready)
            continue;
        const kink_search *own = &l->source->searches.items[i];
        char *formula = phrase_formula(l, own->function);
        c_comment(out, 4,
                  "found[%d] to found[%d] are where %s changes sign, in order; any that lie below "
                  "the threshold are spare. found[%d] is its last sign, or 0 if the search failed.",
                  own->first, own->first + own->crossings - 1, formula,
                  own->first + own->crossings);
        c_line(out, NULL, "tg_find_crossings(in, %d, &v->found[%d]);", i, own->first);
        free(formula);
    }
}
