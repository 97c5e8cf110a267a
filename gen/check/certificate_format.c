#include "check/certificate_format.h"

#include "algebra/ball.h"
#include "algebra/print.h"
#include "check/certificate.h"
#include "check/decimal.h"

#include <stdlib.h>

int certificate_format(const problem *p)
{
    return p->direction == 0 ? TWO_SIDED_FORMAT : CERTIFICATE_FORMAT;
}

const char *site_side_name(int side)
{
    static const char *const names[] = {"upper", "lower", "mode"};
    return names[side];
}

const char *site_kind_name(site_kind kind)
{
    static const char *const names[] = {"inside",     "cut",   "just below",
                                        "just above", "spike", "escaping"};
    return names[kind];
}

json_t *constant_json(expr_pool *pool, const expr *value)
{
    if (infinity_sign(value))
        return json_string(infinity_text(value));
    if (expr_find(value, EXPR_ROOT)) {
        arb_t ball;
        arb_init(ball);
        expr_ball(ball, value, NULL, 256);
        value = decimal_rounded(pool, ball, 40);
        arb_clear(ball);
    }
    char *text = expr_text(value, NULL);
    json_t *string = json_string(text);
    free(text);
    return string;
}

static json_t *end_json(subject *s, const end_limits *e)
{
    reduction *r = &s->reduction;
    if (e->dominant < 0)
        return json_null();
    json_t *lambdas = json_object();
    for (int j = 0; j < r->row_count; j++)
        json_object_set_new(lambdas, r->rows[j].label,
                            e->lambda[j] ? constant_json(&r->pool, e->lambda[j]) : json_null());
    const expr *objective = e->lambda[r->row_count];
    return json_pack("{s:s, s:o, s:o}", "dominant", r->rows[e->dominant].label, "objective",
                     objective ? constant_json(&r->pool, objective) : json_null(), "rows", lambdas);
}

json_t *limits_json(subject *s)
{
    json_t *dropped = json_array();
    for (int j = 0; j < s->reduction.row_count; j++)
        if (s->limits.fates[j].dropped)
            json_array_append_new(dropped, json_string(s->reduction.rows[j].label));
    static const char *const ends[] = {"far", "near", "lower_far", "lower_near"};
    json_t *out =
        json_pack("{s:o, s:b}", "dropped", dropped, "objective_outgrows", s->limits.outgrown);
    for (int end = 0; end < s->limits.end_count; end++)
        json_object_set_new(out, ends[end], end_json(s, &s->limits.ends[end]));
    return out;
}
