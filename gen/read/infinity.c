#include "read/infinity.h"

#include "algebra/ball.h"

#include <math.h>
#include <string.h>
#include <strings.h>

static const expr million = {.kind = EXPR_NUMBER, .number = {{1000000, 1}}, .depth = 1, .size = 1};
static const expr minus_one = {.kind = EXPR_NUMBER, .number = {{-1, 1}}, .depth = 1, .size = 1};
static const expr above = {
    .kind = EXPR_EXP, .left = &million, .number = {{0, 1}}, .depth = 2, .size = 2};
static const expr below = {.kind = EXPR_MUL,
                           .left = &minus_one,
                           .right = &above,
                           .number = {{0, 1}},
                           .depth = 3,
                           .size = 4};

const expr *infinity_of(int sign)
{
    return sign > 0 ? &above : &below;
}

int infinity_sign(const expr *e)
{
    return (e == &above) - (e == &below);
}

const char *infinity_text(const expr *e)
{
    return e == &above ? "inf" : e == &below ? "-inf" : NULL;
}

const char *infinity_spelled(const char *text)
{
    const char *word = text + (*text == '+' || *text == '-');
    if (strcasecmp(word, "inf") != 0 && strcasecmp(word, "infinity") != 0 && strcmp(word, "∞") != 0)
        return NULL;
    return *text == '-' ? "-inf" : "inf";
}

bool range_includes_infinity(const param *declared, int sign)
{
    const expr *usual = declared->value;
    bool is_written = sign > 0 ? !declared->high && declared->high_closed
                               : !declared->low && declared->low_closed;
    return is_written && (infinity_sign(usual) || usual->has_param ||
                          !(fabs(expr_approximate(usual)) >= pow(10, UNLIMITED_DIGITS)));
}
