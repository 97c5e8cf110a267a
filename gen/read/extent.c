/* Where the distribution is modelled, and its shape there. */
#include "read/parser.h"

#include "algebra/scalar.h"
#include "base/limits.h"
#include "read/spelling.h"

/* tail = "tail" "x" (">=" | "<=") NUM */
void parse_tail(parser *p)
{
    if (!parser_accept_word(p, "x"))
        refuse_token(p, "x, as in 'tail x >= 10'");
    if (p->token.kind == TOKEN_GREATER || p->token.kind == TOKEN_LESS)
        REFUSE(p, p->token.at, "the tail includes its threshold; write %.*s= in place of %.*s",
               SPELLED(p->token), SPELLED(p->token));
    bool is_lower = parser_accept(p, TOKEN_AT_MOST);
    if (!is_lower)
        parser_expect(p, TOKEN_AT_LEAST, "'>=' or '<=', as in 'tail x >= 10'");
    p->problem->direction = is_lower ? -1 : 1;
    p->problem->threshold_at = p->token.at;
    p->problem->threshold = p->problem->ends[is_lower].at = parse_expression(p);
    if (token_is_comparison(p->token))
        REFUSE(p, p->token.at, "for a %s endpoint b, add the constraint P(x %c b) = 0",
               is_lower ? "left" : "right", is_lower ? '<' : '>');
}

/* support = "support" ("(" | "[") endpoint "," endpoint (")" | "]") */
void parse_support(parser *p)
{
    problem *whole = p->problem;
    whole->is_whole = true;
    whole->threshold_at = p->token.at;
    whole->ends[0].is_open = !parser_accept(p, TOKEN_OPEN_SQUARE);
    if (whole->ends[0].is_open)
        parser_expect(p, TOKEN_OPEN, "a range, such as [0, inf) or (-inf, inf)");
    endpoint low = parse_endpoint(p);
    parser_expect(p, TOKEN_COMMA, "',' between the ends of the range");
    endpoint high = parse_endpoint(p);
    whole->ends[1].is_open = !parser_accept(p, TOKEN_CLOSE_SQUARE);
    if (whole->ends[1].is_open)
        parser_expect(p, TOKEN_CLOSE, "')' or ']' to close the range");
    bool is_fixed = low.value && high.value && !low.value->has_param && !high.value->has_param;
    if (low.infinity > 0 || high.infinity < 0 ||
        (is_fixed && parser_ok(p) && scalar_less(p->pool, high.value, low.value)))
        REFUSE(p, low.at, "this range is empty; the lower end comes first");
    whole->ends[0].at = low.value;
    whole->ends[1].at = high.value;
}

/* order = NUM, which must be a whole number that no param changes */
int parse_order(parser *p, const char *what)
{
    place at = p->token.at;
    const expr *value = parse_expression(p);
    for (int order = 0; order <= LIMIT_ORDER; order++)
        if (expr_is(value, order))
            return order;
    REFUSE(p, at, "%s must be a %swhole number from 0 to the limit of %d", what,
           value->has_param ? "fixed " : "", LIMIT_ORDER);
    return 0;
}

/* mode = "at" NUM */
static void parse_mode(parser *p)
{
    if (!parser_accept_word(p, "at"))
        REFUSE(p, p->shape.at,
               "give the mode, as in 'shape unimodal at 0'. Mixing densities with different modes "
               "does not keep the shape, so an unknown one is outside the method. Write 'shape "
               "any', which is safe, or 'shape decreasing' for a tail with its threshold past the "
               "mode");
    p->mode.at = p->token.at;
    p->mode.value = parse_expression(p);
    p->problem->order = 1;
    p->problem->has_mode = true;
}

/* shape = "shape" ("any" | "decreasing" | "increasing" | "convex" | "monotone" order | "unimodal"
 * mode) */
void parse_shape(parser *p)
{
    static const struct {
        const char *word;
        int order;
    } shapes[] = {
        {"any", 0}, {"decreasing", 1}, {"increasing", 1}, {"convex", 2}, {"monotone", -1}};
    token word = p->shape = p->token;
    suggestion near = suggestion_for(word.spelling, word.length);
    for (size_t i = 0; i < sizeof shapes / sizeof *shapes; i++) {
        if (parser_accept_word(p, shapes[i].word)) {
            p->problem->order = shapes[i].order < 0 ? parse_order(p, "the order") : shapes[i].order;
            return;
        }
        suggestion_offer_word(&near, shapes[i].word);
    }
    if (parser_accept_word(p, "unimodal")) {
        parse_mode(p);
        return;
    }
    suggestion_offer_word(&near, "unimodal");
    if (near.best)
        REFUSE(p, word.at, "unknown shape '%.*s'; did you mean '%s'?", SPELLED(word), near.best);
    refuse_token(p, "any, decreasing, increasing, convex, monotone D or unimodal at M");
}

static void check_tail_shape(parser *p)
{
    bool is_lower = p->problem->direction < 0;
    if (p->problem->has_mode)
        REFUSE(
            p, p->shape.at,
            "a mode belongs to a whole distribution; write 'support (-inf, inf)' in place of the "
            "tail, or 'shape %s' for a tail that lies past the mode",
            is_lower ? "increasing" : "decreasing");
    if (token_is(p->shape, is_lower ? "decreasing" : "increasing"))
        REFUSE(p, p->shape.at,
               "the density of %s tail falls away from the threshold, so it is '%s'",
               is_lower ? "a lower" : "an upper", is_lower ? "increasing" : "decreasing");
}

static void check_tail_risk(parser *p)
{
    const problem *whole = p->problem;
    const quantity *q = &whole->objective;
    if (q->kind != QUANTITY_VAR && q->kind != QUANTITY_ES)
        return;
    if (whole->sense < whole->direction)
        REFUSE(p, q->at,
               "in an upper tail VaR and ES can only be maximized; for the least quantile, model "
               "the lower tail with 'tail x <= a'");
    else if (whole->sense > whole->direction)
        REFUSE(p, q->at,
               "in a lower tail VaR and ES can only be minimized, as in 'minimize VaR(0.01)'");
    else if (whole->sense < 0 && q->kind == QUANTITY_VAR)
        doubt_lower_level(p, q->argument, q->at);
}

static void choose_threshold(parser *p)
{
    problem *whole = p->problem;
    const expr *low = whole->ends[0].at, *high = whole->ends[1].at;
    if (whole->has_mode) {
        whole->direction = 0;
        whole->threshold = p->mode.value;
        whole->threshold_at = p->mode.at;
        return;
    }
    bool rises = token_is(p->shape, "increasing");
    if (rises ? !high : !low && (token_is(p->shape, "decreasing") || (!high && whole->order > 0)))
        REFUSE(p, p->shape.at,
               "no density of this shape has this support, since it needs a finite %s end to fall "
               "away from; for one that falls on both sides, write 'shape unimodal at M'",
               rises ? "upper" : "lower");
    whole->direction = low && !rises ? 1 : high ? -1 : 0;
    whole->threshold = whole->direction > 0 ? low : high ? high : expr_integer(p->pool, 0);
}

void settle_extent(parser *p)
{
    if (p->problem->is_whole) {
        choose_threshold(p);
    } else {
        check_tail_shape(p);
        check_tail_risk(p);
    }
}

/* The indicator that x lies on the inner (1) or the outer (-1) side of an end. */
static const expr *side_of_end(expr_pool *pool, const problem *p, int end, int side)
{
    const expr *x = expr_x(pool), *at = p->ends[end].at;
    if (!at)
        return expr_integer(pool, side > 0);
    return expr_call(pool, p->ends[end].is_open == (side > 0) ? EXPR_POSITIVE : EXPR_NONNEGATIVE,
                     (end == 0) == (side > 0) ? expr_sub(pool, x, at) : expr_sub(pool, at, x));
}

const expr *problem_inside(expr_pool *pool, const problem *p)
{
    return expr_mul(pool, side_of_end(pool, p, 0, 1), side_of_end(pool, p, 1, 1));
}

const expr *problem_outside(expr_pool *pool, const problem *p)
{
    return expr_add(pool, side_of_end(pool, p, 0, -1), side_of_end(pool, p, 1, -1));
}
