/* A tree is first regrouped the way that people write it: as a sum of terms, each a rational
 * coefficient times some factors, of which those with a negative power go below the line. */
#include "algebra/print.h"

#include "base/limits.h"
#include "base/memory.h"

#include <stdlib.h>
#include <string.h>

enum { SHORT_DIGITS = 17, PLAIN_ZEROS = 6, SMALL_DIVISOR = 1000 };

/* How tightly a piece of text holds together. */
typedef enum { AS_SUM, AS_PRODUCT, AS_POWER, AS_ATOM } binding;

typedef struct {
    FILE *out;
    const expr_names *names;
} printer;

typedef struct {
    fmpq_t coefficient;
    const expr **factors;
    int count, divisors;
    bool has_x;
} term;

typedef struct {
    term *terms;
    int count;
} sum;

static void print(const printer *p, const expr *e, binding needed);

static void open_if(const printer *p, bool bracketed)
{
    fputs(bracketed ? "(" : "", p->out);
}

static void close_if(const printer *p, bool bracketed)
{
    fputs(bracketed ? ")" : "", p->out);
}

/* Formats the digits times 10^scale, with an exponent in place of a long run of zeros. */
static char *place_point(const char *digits, int scale)
{
    int count = (int)strlen(digits);
    int whole = count + scale;
    if (scale > PLAIN_ZEROS || whole <= -PLAIN_ZEROS)
        return memory_format("%c%s%se%d", digits[0], count > 1 ? "." : "", digits + 1, whole - 1);
    if (scale >= 0)
        return memory_format("%s%.*d", digits, scale, 0);
    if (whole > 0)
        return memory_format("%.*s.%s", whole, digits, digits + whole);
    return memory_format("0.%.*d%s", -whole, 0, digits);
}

/* |top|/bottom as a decimal, or NULL where that would not end, or be long and beat no fraction. */
static char *decimal_text(const fmpz_t top, const fmpz_t bottom)
{
    if (fmpz_is_zero(top))
        return memory_string("0");
    fmpz_t digits, rest, ten;
    fmpz_init(digits);
    fmpz_init(rest);
    fmpz_init_set_ui(ten, 10);
    int places = (int)fmpz_bits(bottom);
    fmpz_pow_ui(digits, ten, (ulong)places);
    fmpz_mul(digits, digits, top);
    fmpz_abs(digits, digits);
    fmpz_fdiv_qr(digits, rest, digits, bottom);
    char *text = NULL;
    if (fmpz_is_zero(rest)) {
        int scale = (int)fmpz_remove(digits, digits, ten) - places;
        char *significant = fmpz_get_str(NULL, 10, digits);
        size_t as_fraction = fmpz_sizeinbase(top, 10) + fmpz_sizeinbase(bottom, 10);
        if (strlen(significant) <= SHORT_DIGITS || strlen(significant) <= as_fraction)
            text = place_point(significant, scale);
        flint_free(significant);
    }
    fmpz_clear(digits);
    fmpz_clear(rest);
    fmpz_clear(ten);
    return text;
}

static void print_magnitude(const printer *p, const fmpz_t integer)
{
    const fmpz_t one = {1};
    char *text = decimal_text(integer, one);
    fputs(text, p->out);
    free(text);
}

static bool is_divisor(const expr *e)
{
    return e->kind == EXPR_POW && e->right->kind == EXPR_NUMBER && fmpq_sgn(e->right->number) < 0;
}

static void gather_factors(term *t, const expr *e)
{
    if (e->kind == EXPR_MUL) {
        gather_factors(t, e->left);
        gather_factors(t, e->right);
    } else if (e->kind == EXPR_NUMBER &&
               (fmpq_is_pm1(t->coefficient) ||
                fmpq_height_bits(t->coefficient) + fmpq_height_bits(e->number) <=
                    LIMIT_NUMBER_BITS)) {
        fmpq_mul(t->coefficient, t->coefficient, e->number);
    } else {
        APPEND(t->factors, t->count, e);
        t->divisors += is_divisor(e);
    }
}

static void gather_terms(sum *s, const expr *e, int sign)
{
    if (e->kind == EXPR_ADD) {
        gather_terms(s, e->left, sign);
        gather_terms(s, e->right, sign);
    } else if (e->kind == EXPR_MUL && expr_is(e->left, -1)) {
        gather_terms(s, e->right, -sign);
    } else {
        term t = {.has_x = e->has_x};
        fmpq_init(t.coefficient);
        fmpq_set_si(t.coefficient, sign, 1);
        gather_factors(&t, e);
        APPEND(s->terms, s->count, t);
    }
}

static void sum_clear(sum *s)
{
    for (int i = 0; i < s->count; i++) {
        fmpq_clear(s->terms[i].coefficient);
        free(s->terms[i].factors);
    }
    free(s->terms);
}

static bool is_negative(const term *t)
{
    return fmpq_sgn(t->coefficient) < 0;
}

/* Prints base^|exponent|. */
static void print_rational_power(const printer *p, const expr *base, const fmpq_t exponent)
{
    const fmpz *top = fmpq_numref(exponent), *bottom = fmpq_denref(exponent);
    if (fmpq_is_pm1(exponent)) {
        print(p, base, AS_POWER);
    } else if (fmpz_is_pm1(top) && fmpz_equal_si(bottom, 2)) {
        fputs("sqrt(", p->out);
        print(p, base, AS_SUM);
        fputc(')', p->out);
    } else {
        expr magnitude = {.kind = EXPR_NUMBER};
        fmpq_init(magnitude.number);
        fmpq_abs(magnitude.number, exponent);
        print(p, base, AS_ATOM);
        fputc('^', p->out);
        print(p, &magnitude, AS_POWER);
        fmpq_clear(magnitude.number);
    }
}

/* Prints the factors of one side of the fraction line, after a number if `started`. */
static void print_factors(const printer *p, const term *t, bool below, bool started)
{
    for (int i = 0; i < t->count; i++) {
        const expr *factor = t->factors[i];
        if (is_divisor(factor) != below)
            continue;
        fputs(started ? "*" : "", p->out);
        started = true;
        if (below)
            print_rational_power(p, factor->left, factor->right->number);
        else
            print(p, factor, AS_POWER);
    }
}

/* The coefficient as a decimal, or NULL where it reads better as a fraction, as in x/2. */
static char *coefficient_text(const term *t)
{
    const fmpz *top = fmpq_numref(t->coefficient), *bottom = fmpq_denref(t->coefficient);
    if (t->count > t->divisors && fmpz_is_pm1(top) && fmpz_cmp_si(bottom, SMALL_DIVISOR) < 0)
        return NULL;
    return decimal_text(top, bottom);
}

/* Prints a term without its sign. */
static void print_term(const printer *p, const term *t, binding needed)
{
    const fmpz *top = fmpq_numref(t->coefficient), *bottom = fmpq_denref(t->coefficient);
    char *decimal = coefficient_text(t);
    bool number_above = decimal || !fmpz_is_pm1(top) || t->count == t->divisors;
    bool number_below = !decimal && !fmpz_is_one(bottom);
    int below = t->divisors + number_below;
    bool bracketed = needed > AS_PRODUCT && (t->count > 0 || below > 0);
    open_if(p, bracketed);
    if (decimal)
        fputs(decimal, p->out);
    else if (number_above)
        print_magnitude(p, top);
    print_factors(p, t, false, number_above);
    if (below > 0) {
        fputc('/', p->out);
        open_if(p, below > 1);
        if (number_below)
            print_magnitude(p, bottom);
        print_factors(p, t, true, number_below);
        close_if(p, below > 1);
    }
    close_if(p, bracketed);
    free(decimal);
}

static void print_sign(const printer *p, bool negative, bool first)
{
    if (first)
        fputs(negative ? "-" : "", p->out);
    else
        fputs(negative ? " - " : " + ", p->out);
}

static void print_sum(const printer *p, const expr *e, binding needed)
{
    sum s = {0};
    gather_terms(&s, e, 1);
    bool loose = s.count > 1 || is_negative(&s.terms[0]);
    open_if(p, loose && needed > AS_SUM);
    for (int i = 0; i < s.count; i++) {
        print_sign(p, is_negative(&s.terms[i]), i == 0);
        print_term(p, &s.terms[i], loose ? AS_PRODUCT : needed);
    }
    close_if(p, loose && needed > AS_SUM);
    sum_clear(&s);
}

/* The left side has the terms that share the sign of `leader`, and its use of x. */
static void print_side(const printer *p, const sum *s, const term *leader, bool left)
{
    bool first = true;
    for (int i = 0; i < s->count; i++) {
        const term *t = &s->terms[i];
        bool same_sign = is_negative(t) == is_negative(leader);
        if ((same_sign && t->has_x == leader->has_x) != left)
            continue;
        print_sign(p, same_sign && !left, first);
        print_term(p, t, AS_PRODUCT);
        first = false;
    }
    fputs(first ? "0" : "", p->out);
}

/* I(c - x > 0) reads better as I(x < c). */
static void print_indicator(const printer *p, const expr *e)
{
    sum s = {0};
    gather_terms(&s, e->left, 1);
    int leader = 0;
    while (leader + 1 < s.count && s.terms[leader].has_x != e->has_x)
        leader++;
    fputs("I(", p->out);
    print_side(p, &s, &s.terms[leader], true);
    fprintf(p->out, " %c%s ", is_negative(&s.terms[leader]) ? '<' : '>',
            e->kind == EXPR_NONNEGATIVE ? "=" : "");
    print_side(p, &s, &s.terms[leader], false);
    fputc(')', p->out);
    sum_clear(&s);
}

static void print_power(const printer *p, const expr *e, binding needed)
{
    const expr *exponent = e->right;
    bool rational = exponent->kind == EXPR_NUMBER;
    bool is_sqrt = rational && fmpz_is_one(fmpq_numref(exponent->number)) &&
                   fmpz_equal_si(fmpq_denref(exponent->number), 2);
    open_if(p, needed > AS_POWER && !is_sqrt);
    if (rational) {
        print_rational_power(p, e->left, exponent->number);
    } else {
        print(p, e->left, AS_ATOM);
        fputc('^', p->out);
        print(p, exponent, AS_POWER);
    }
    close_if(p, needed > AS_POWER && !is_sqrt);
}

/* Lists the arguments of nested calls of min, or of max, as one. */
static void print_arguments(const printer *p, const expr *e, expr_kind kind)
{
    if (e->kind != kind) {
        print(p, e, AS_SUM);
        return;
    }
    print_arguments(p, e->left, kind);
    fputs(", ", p->out);
    print_arguments(p, e->right, kind);
}

static void print_call(const printer *p, const expr *e)
{
    static const char *const functions[] = {
        [EXPR_EXP] = "exp",   [EXPR_LOG] = "log",     [EXPR_SIN] = "sin",
        [EXPR_COS] = "cos",   [EXPR_ATAN] = "atan",   [EXPR_SINH] = "sinh",
        [EXPR_COSH] = "cosh", [EXPR_TANH] = "tanh",   [EXPR_ABS] = "abs",
        [EXPR_MIN] = "min",   [EXPR_MAX] = "max",     [EXPR_QUANTILE] = "quantile",
        [EXPR_ROOT] = "root", [EXPR_ERF] = "erf",     [EXPR_ERFC] = "erfc",
        [EXPR_PHI] = "Phi",   [EXPR_GAMMA] = "gamma",
    };
    fprintf(p->out, "%s(", functions[e->kind]);
    if (e->kind == EXPR_MIN || e->kind == EXPR_MAX)
        print_arguments(p, e, e->kind);
    else
        print(p, e->left, AS_SUM);
    if (e->kind == EXPR_ROOT)
        fprintf(p->out, ", near %.12g", fmpq_get_d(e->number));
    fputc(')', p->out);
}

static void print(const printer *p, const expr *e, binding needed)
{
    switch (e->kind) {
    case EXPR_PI:
        fputs("pi", p->out);
        break;
    case EXPR_X:
        fputs(p->names && p->names->variable ? p->names->variable : "x", p->out);
        break;
    case EXPR_PARAM:
        if (e->index < 0)
            fprintf(p->out, "found[%d]", -1 - e->index);
        else if (p->names && p->names->params)
            fputs(p->names->params[e->index], p->out);
        else
            fprintf(p->out, "param%d", e->index + 1);
        break;
    case EXPR_NUMBER:
    case EXPR_ADD:
    case EXPR_MUL:
        print_sum(p, e, needed);
        break;
    case EXPR_POW:
        (is_divisor(e) ? print_sum : print_power)(p, e, needed);
        break;
    case EXPR_POSITIVE:
    case EXPR_NONNEGATIVE:
        print_indicator(p, e);
        break;
    default:
        print_call(p, e);
    }
}

void expr_print(FILE *out, const expr *e, const expr_names *names)
{
    print(&(printer){out, names}, e, AS_SUM);
}

char *expr_text(const expr *e, const expr_names *names)
{
    builder b;
    expr_print(builder_open(&b), e, names);
    return builder_close(&b);
}
