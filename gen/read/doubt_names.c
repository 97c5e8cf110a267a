/* Words that mean something else in another case, and probabilities on another scale. */
#include "read/parser.h"

#include <ctype.h>

/* A declared name that differs only in case from a word of a few letters. */
static const symbol *namesake(const parser *p, token word)
{
    char letters[sizeof "inf"];
    token other = {.kind = TOKEN_NAME, .spelling = letters, .length = word.length};
    for (unsigned capitals = 0; capitals < 1U << word.length; capitals++) {
        for (int i = 0; i < word.length; i++)
            letters[i] = (char)(capitals >> i & 1 ? toupper : tolower)(word.spelling[i]);
        const symbol *found = symbols_find(&p->symbols, other);
        if (found)
            return found;
    }
    return NULL;
}

static void doubt_constant(parser *p, const token *t)
{
    bool is_pi = token_is(*t, "pi");
    bool is_spelled_out = isalpha((unsigned char)p->lexer.text[t->span.start]);
    if (!(is_pi || token_is(*t, "inf")) || !is_spelled_out || t[1].kind == TOKEN_COLON ||
        symbols_find(&p->symbols, *t))
        return;
    const symbol *other = namesake(p, *t);
    if (other)
        DOUBT(p, t->at,
              "%.*s is read as %s, not as the %.*s of line %d; write %.*s, or rename that",
              SPELLED(*t), is_pi ? "3.14159..." : "infinity", SPELLED(other->name),
              other->name.at.line, SPELLED(other->name));
}

void doubt_name(parser *p, const token *t)
{
    if (token_is_exactly(*t, "F") && starts_quantity(t[0], t[1]))
        DOUBT(p, t->at,
              "F is read as the density f, not as the distribution function; write f for the "
              "density, or bound %s",
              p->problem && p->problem->direction < 0 ? "P(x <= t), which is F(t)"
                                                      : "P(x > t), which is 1 - F(t)");
    else if (token_is_exactly(*t, "e") && t[1].kind == TOKEN_OPEN)
        DOUBT(p, t->at,
              "e(...) is read as the mean E[...], not as a mean excess or an exponential; write "
              "E[...], or for those E[x - t | x > t] or exp(g)");
    else if (token_is_exactly(*t, "LOG") && t[1].kind == TOKEN_OPEN)
        DOUBT(p, t->at,
              "LOG is read as the natural logarithm, unlike a spreadsheet's; write log(g), or "
              "log(g)/log(10) for base 10");
    else
        doubt_constant(p, t);
}

void doubt_variable(parser *p, const quantity *q)
{
    if (p->saw_small_x && p->saw_capital_x)
        DOUBT(p, q->at,
              "x and X are read as the same variable; write one of them, and give a fixed point a "
              "name of its own");
    else if (q->is_probability && !p->saw_small_x && !p->saw_capital_x)
        DOUBT(p, q->at,
              "this condition has no x, so it is read as always or never true; write the random "
              "variable as x");
}

/* False unless `e` is a plain number. */
static bool is_above(const expr *e, long numerator, unsigned long denominator)
{
    if (!e || e->kind != EXPR_NUMBER)
        return false;
    fmpq_t mark;
    fmpq_init(mark);
    fmpq_set_si(mark, numerator, denominator);
    bool above = fmpq_cmp(e->number, mark) > 0;
    fmpq_clear(mark);
    return above;
}

void doubt_probability(parser *p, endpoint bound)
{
    if (is_above(bound.value, 1, 1))
        DOUBT(p, bound.at,
              "this bound on a probability is read as it stands, above 1; write a percentage as a "
              "fraction, such as 0.05 for 5%%");
}

void doubt_level(parser *p, const expr *level, place at)
{
    if (is_above(level, 0, 1) && !is_above(level, 1, 10))
        DOUBT(p, at,
              "this level is read as it stands, not as the chance that is left over; write 0.99 to "
              "leave 1%%");
}

void doubt_lower_level(parser *p, const expr *level, place at)
{
    if (is_above(level, 899, 1000) && !is_above(level, 1, 1))
        DOUBT(p, at,
              "in a lower tail the level is the chance of falling below the quantile; write 0.01 "
              "for the lowest 1%%");
}
