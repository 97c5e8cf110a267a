/* Where the distribution is modelled, and its shape there. */
#include "read/parser.h"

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
    p->problem->threshold = parse_expression(p);
    if (token_is_comparison(p->token))
        REFUSE(p, p->token.at, "for a %s endpoint b, add the constraint P(x %c b) = 0",
               is_lower ? "left" : "right", is_lower ? '<' : '>');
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

/* shape = "shape" ("any" | "decreasing" | "increasing" | "convex" | "monotone" order) */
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
    if (token_is(word, "unimodal"))
        REFUSE(p, word.at,
               "there is no shape 'unimodal'; write 'shape decreasing', with the threshold at or "
               "past the mode");
    if (near.best)
        REFUSE(p, word.at, "unknown shape '%.*s'; did you mean '%s'?", SPELLED(word), near.best);
    refuse_token(p, "any, decreasing, increasing, convex or monotone D");
}

static void check_tail_shape(parser *p)
{
    bool is_lower = p->problem->direction < 0;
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

void check_extent(parser *p)
{
    check_tail_shape(p);
    check_tail_risk(p);
}
