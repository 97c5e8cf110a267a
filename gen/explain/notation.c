#include "explain/notation.h"

#include "algebra/ball.h"
#include "base/memory.h"

#include <math.h>
#include <stdlib.h>

enum { BALL_BITS = 512, BALL_DIGITS = 20, LONGEST_TEXT = 20000 };

char *notation_fresh_name(const problem *p, const char *name)
{
    char *fresh = memory_string(name);
    while (problem_find_param(p, fresh) >= 0) {
        char *longer = memory_format("%s_", fresh);
        free(fresh);
        fresh = longer;
    }
    return fresh;
}

json_t *notation_row(const reduction *r, int j)
{
    return j == r->row_count ? json_string("H") : json_sprintf("G%d", j + 1);
}

json_t *notation_formula(const expr *e, const expr_names *names)
{
    char *text = e->size <= LARGEST_PRINTED ? expr_text(e, names) : NULL;
    json_t *formula = json_string(text);
    free(text);
    if (formula && json_string_length(formula) <= LONGEST_TEXT)
        return formula;
    json_decref(formula);
    return json_string("(too long to print)");
}

json_t *notation_constant(const expr *e)
{
    if (infinity_sign(e))
        return json_pack("{ss ss sn}", "exact", infinity_text(e), "ball", infinity_text(e),
                         "value");
    arb_t ball;
    arb_init(ball);
    expr_ball(ball, e, NULL, BALL_BITS);
    char *digits = arb_get_str(ball, BALL_DIGITS, 0);
    double value = arb_is_finite(ball) ? arf_get_d(arb_midref(ball), ARF_RND_NEAR) : NAN;
    json_t *constant = json_pack("{so ss so?}", "exact", notation_formula(e, NULL), "ball", digits,
                                 "value", isfinite(value) ? json_real(value) : NULL);
    flint_free(digits);
    arb_clear(ball);
    return constant;
}
