/* Operators that other notations group or use in another way. */
#include "read/parser.h"

static bool is_plus_or_minus(token t)
{
    return t.kind == TOKEN_PLUS || t.kind == TOKEN_MINUS;
}

static bool ends_value(token t)
{
    return t.kind == TOKEN_NUMBER || t.kind == TOKEN_NAME || t.kind == TOKEN_CLOSE ||
           t.kind == TOKEN_SUPERSCRIPT;
}

/* (x - c)^+ and (x - c)+ pass the grammar wherever another term follows. */
static void doubt_positive_part(parser *p, const token *t)
{
    bool stands_apart = tokens_touch(t[-1], t[0]) && !tokens_touch(t[0], t[1]);
    bool is_raised = t[-1].kind == TOKEN_POWER, is_plus = t->kind == TOKEN_PLUS;
    if (is_raised && stands_apart && is_plus_or_minus(t[1]))
        REFUSE(p, t->at, "a sign alone is no exponent; the %s",
               is_plus ? "positive part of g is max(g, 0)" : "negative part of g is max(-g, 0)");
    else if (is_raised && is_plus && t[-2].kind == TOKEN_CLOSE &&
             (stands_apart || t[1].kind != TOKEN_NUMBER))
        DOUBT(p, t->at,
              "this + is read as the sign of an exponent; write max(g, 0) for the positive part of "
              "g, or else delete it");
    else if (t[-1].kind == TOKEN_CLOSE && is_plus && stands_apart && is_plus_or_minus(t[1]))
        DOUBT(p, t->at,
              "this + is read as an addition; write max(g, 0) for the positive part of g, or else "
              "one sign");
}

static void doubt_two_signs(parser *p, const token *t)
{
    if (t[1].kind != TOKEN_MINUS || !tokens_touch(t[0], t[1]) || !ends_value(t[-1]))
        return;
    if (t->kind == TOKEN_PLUS)
        DOUBT(p, t->at, "+- is read as a minus sign; write LO <= Q <= HI for a margin, or else -");
    else if (t[-1].kind == TOKEN_NUMBER && t[2].kind == TOKEN_NUMBER && tokens_touch(t[-1], t[0]))
        DOUBT(p, t->at, "-- is read as a plus sign; write LO <= Q <= HI for a range, or else +");
}

/* A spreadsheet makes -2^2 positive. Nobody means that by -x^2 or -10^6. */
static void doubt_negated_power(parser *p, const token *t)
{
    if (t->kind != TOKEN_MINUS || ends_value(t[-1]) || t[1].kind != TOKEN_NUMBER ||
        !token_is_power(t[2]) || token_small_whole(t[1]) == 10)
        return;
    int exponent = t[2].kind == TOKEN_POWER ? token_small_whole(t[3]) : t[2].spelling[1] - '0';
    if (exponent > 0 && exponent % 2 == 0)
        DOUBT(p, t->at, "-%.*s^%d is read as -(%.*s^%d); write that, or (-%.*s)^%d", SPELLED(t[1]),
              exponent, SPELLED(t[1]), exponent, SPELLED(t[1]), exponent);
}

/* x^1/2 and x^3/2 look like roots, as x^2/2 and x^3/6 do not. */
static void doubt_fractional_power(parser *p, const token *t)
{
    const char *sign = t[1].kind == TOKEN_MINUS ? "-" : "";
    const token *top = *sign ? &t[2] : &t[1];
    if (top[1].kind != TOKEN_DIVIDE || !tokens_touch(top[0], top[1]))
        return;
    int above = token_small_whole(top[0]), below = token_small_whole(top[2]);
    bool is_root = above > 0 && (below == 2 || below == 3) && above % below != 0;
    if ((above == 1 || is_root) && token_small_whole(t[-1]) != 10)
        DOUBT(p, top[1].at,
              "the exponent is read as %s%d, and the power is then divided; put brackets round a "
              "fractional exponent, or else spaces round the /",
              sign, above);
}

void doubt_sign(parser *p, const token *t)
{
    if (t->kind == TOKEN_POWER) {
        doubt_fractional_power(p, t);
    } else if (is_plus_or_minus(*t)) {
        doubt_positive_part(p, t);
        doubt_two_signs(p, t);
        doubt_negated_power(p, t);
    }
}

static int direction(token sign)
{
    return (sign.kind < TOKEN_EQUAL) - (sign.kind > TOKEN_EQUAL);
}

void doubt_chain(parser *p, endpoint left, token first, token second, endpoint right)
{
    bool are_numbers = left.value && right.value && left.value->kind == EXPR_NUMBER &&
                       right.value->kind == EXPR_NUMBER;
    if (direction(first) * direction(second) < 0)
        DOUBT(p, second.at,
              "these comparisons point opposite ways, and each is read as between its two "
              "neighbours; write an interval as c <= x < d");
    else if (are_numbers &&
             direction(first) * fmpq_cmp(left.value->number, right.value->number) > 0)
        DOUBT(p, second.at,
              "this is read as a condition that never holds; write an interval as c <= x < d, with "
              "the lower end first");
}
