/* Guessing what the writer meant, where the grammar can only say that it is stuck. */
#include "read/parser.h"

#include "read/spelling.h"
#include "read/utf8.h"

#include <string.h>

static bool refuse_stray(parser *p)
{
    static const struct {
        const char *characters, *advice;
    } hints[] = {
        {"%", "write a percentage as a fraction, such as 0.05 for 5%"},
        {";", "write one statement a line, and E[g * I(cond)] to keep to an event"},
        {"&", "join two conditions by the word 'and'"},
        {"{}", "use round brackets"},
        {"!", "the comparisons are <, <=, =, >= and >"},
        {"\\", "a statement must fit on one line"},
    };
    token t = p->token;
    uint32_t code = 0;
    if (!utf8_decode(t.spelling, (size_t)t.length, &code) || code < ' ' ||
        (code >= 0x7F && code < 0xA0))
        return REFUSE(p, t.at, "unexpected byte 0x%02X", (unsigned char)t.spelling[0]);
    if (code >= 0x80)
        return REFUSE(p, t.at,
                      "unexpected character '%.*s' (U+%04X); names use only ASCII letters, digits "
                      "and _",
                      SPELLED(t), (unsigned)code);
    for (size_t i = 0; i < sizeof hints / sizeof *hints; i++)
        if (strchr(hints[i].characters, (int)code))
            return REFUSE(p, t.at, "unexpected '%.*s'; %s", SPELLED(t), hints[i].advice);
    return REFUSE(p, t.at, "unexpected character '%.*s'", SPELLED(t));
}

/* Whether a value has just ended and another begins. */
static bool lacks_operator(const parser *p)
{
    token before = p->previous, t = p->token;
    bool ended = before.kind != TOKEN_END && before.span.end == p->value_end;
    bool begins = t.kind == TOKEN_NUMBER || t.kind == TOKEN_OPEN ||
                  (t.kind == TOKEN_NAME && (tokens_touch(before, t) || symbols_is_reserved(t) ||
                                            builtin_find(t) || symbols_find(&p->symbols, t)));
    return ended && begins;
}

bool refuse_token(parser *p, const char *wanted)
{
    if (!parser_ok(p))
        return false;
    token before = p->previous, t = p->token;
    bool after_number = before.kind == TOKEN_NUMBER;
    if (t.kind == TOKEN_STRAY)
        return refuse_stray(p);
    if (t.kind == TOKEN_BAR)
        return REFUSE(p, t.at, "unexpected '|'; %s",
                      before.kind == TOKEN_BAR
                          ? "join two conditions by the word 'or'"
                          : "write abs(g) for an absolute value, and E[g | cond] or "
                            "P(cond | cond) for what holds given a condition");
    if (after_number && t.kind == TOKEN_COMMA && refuse_comma_in_number(p, before))
        return false;
    bool is_separator = t.kind == TOKEN_PRIMES || *t.spelling == '_';
    if (after_number && (t.kind == TOKEN_NUMBER || (tokens_touch(before, t) && is_separator)))
        return REFUSE(p, t.at,
                      "a number has no separators and at most one point; is an operator missing?");
    if (lacks_operator(p))
        return REFUSE(p, t.at, "multiplication needs its sign: write %.*s*%.*s", SPELLED(before),
                      SPELLED(t));
    if (token_is(t, "and") || token_is(t, "or"))
        return REFUSE(p, t.at,
                      "'%.*s' joins whole conditions, as in P(x < 1 %.*s x > 2); each constraint "
                      "has a line of its own",
                      SPELLED(t), SPELLED(t));
    if (before.kind == TOKEN_DIVIDE && t.kind == TOKEN_DIVIDE)
        return REFUSE(p, before.at, "unexpected '//'; a comment starts with #");
    if (before.kind == TOKEN_PLUS && t.kind == TOKEN_CLOSE_SQUARE)
        return REFUSE(p, t.at, "expected %s after '+'; the positive part of g is max(g, 0)",
                      wanted);
    if (t.kind == TOKEN_END)
        return REFUSE(p, t.at, "expected %s, but the line ends", wanted);
    return REFUSE(p, t.at, "expected %s, but found '%.*s'", wanted, SPELLED(t));
}

bool refuse_unclosed(parser *p, token opening)
{
    const char *closing = opening.kind == TOKEN_OPEN ? "')'" : "']'";
    token t = p->token;
    if (t.kind == TOKEN_END || t.kind == TOKEN_CLOSE || t.kind == TOKEN_CLOSE_SQUARE)
        return REFUSE(p, t.at, "the '%.*s' at column %d is not closed; add %s", SPELLED(opening),
                      opening.at.column, closing);
    if (token_is_comparison(t))
        return REFUSE(p, t.at,
                      "expected %s to close the '%.*s' at column %d; a comparison inside a "
                      "function is written I(cond)",
                      closing, SPELLED(opening), opening.at.column);
    return refuse_token(p, closing);
}

bool refuse_name(parser *p)
{
    token name = p->token;
    if (!parser_ok(p) || !parser_check_length(p, name))
        return false;
    if (token_is(name, "inf"))
        return REFUSE(p, name.at,
                      "expected a finite number; inf can only be a whole side of a constraint, "
                      "condition or range");
    suggestion near = suggestion_for(name.spelling, name.length);
    for (int i = 0; i < p->symbols.count; i++)
        suggestion_offer(&near, p->symbols.items[i].name.spelling, p->symbols.items[i].name.length);
    if (token_is(name, "infinity"))
        return REFUSE(p, name.at, "unknown name '%.*s'; did you mean 'inf'?", SPELLED(name));
    if (near.best)
        return REFUSE(p, name.at, "unknown name '%.*s'; did you mean '%.*s'?", SPELLED(name),
                      near.best_length, near.best);
    if (token_is_exactly(name, "e"))
        return REFUSE(p, name.at, "unknown name 'e'; write exp(1), or exp(g) for e^g");
    if (!p->problem)
        return REFUSE(p, name.at, "expected a number, but found '%.*s'", SPELLED(name));
    if (builtin_find(name))
        return REFUSE(p, name.at, "'%.*s' is a function; write %.*s(...)", SPELLED(name),
                      SPELLED(name));
    return REFUSE(p, name.at, "unknown name '%.*s'; declare it with 'param %.*s = ...' or 'const'",
                  SPELLED(name), SPELLED(name));
}

static bool refuse_inner_quantity(parser *p, token name)
{
    if (token_is(name, "P") && p->scope.allows_x)
        return REFUSE(p, name.at, "P(...) cannot be part of a function; write I(cond)");
    if (p->scope.allows_x)
        return REFUSE(p, name.at,
                      "one quantity inside another is not linear in the distribution; fix the "
                      "inner one by a constraint, such as E[x] = m, and write m here");
    return REFUSE(p, name.at,
                  "expected a number here; a quantity belongs in the objective or in a constraint");
}

bool refuse_call(parser *p)
{
    static const struct {
        const char *name, *advice;
    } foreign[] = {
        {"ln", "log(g)"},
        {"log10", "log(g)/log(10)"},
        {"log2", "log(g)/log(2)"},
        {"log1p", "log(1 + g)"},
        {"pow", "a^b"},
        {"tan", "sin(g)/cos(g)"},
        {"arctan", "atan(g)"},
        {"pnorm", "Phi(g)"},
        {"normcdf", "Phi(g)"},
        {"Pr", "P(cond)"},
        {"Prob", "P(cond)"},
        {"CVaR", "ES(p)"},
        {"TVaR", "ES(p)"},
        {"mean", "E[g]"},
        {"variance", "Var[x]"},
        {"sd", "Var[x], which is its square"},
        {"std", "Var[x], which is its square"},
        {"not", "the opposite comparison"},
    };
    token name = p->token, next = parser_peek(p);
    bool is_value = symbols_is_reserved(name) || symbols_find(&p->symbols, name);
    if (is_value && next.kind == TOKEN_OPEN)
        return REFUSE(p, next.at, "multiplication needs its sign: write %.*s*(...)", SPELLED(name));
    if (starts_quantity(name, next))
        return refuse_inner_quantity(p, name);
    for (size_t i = 0; i < sizeof foreign / sizeof *foreign; i++)
        if (token_is(name, foreign[i].name))
            return REFUSE(p, name.at, "unknown function '%.*s'; write %s", SPELLED(name),
                          foreign[i].advice);
    suggestion near = suggestion_for(name.spelling, name.length);
    for (const builtin *function = builtin_list(); function->name; function++)
        suggestion_offer_word(&near, function->name);
    if (near.best)
        return REFUSE(p, name.at, "unknown function '%.*s'; did you mean '%s'?", SPELLED(name),
                      near.best);
    return REFUSE(p, name.at,
                  "unknown function '%.*s'; there are exp, log, sqrt, abs, min, max, sin, cos, "
                  "atan, sinh, cosh, tanh, erf, erfc, Phi, gamma and I",
                  SPELLED(name));
}
