#include "lower/builder.h"

#include "algebra/ball.h"
#include "base/memory.h"

enum { NUMBER_BITS = 192, LONGEST_RUN = 3, LARGEST_WHOLE_BITS = 50 };

tg_number number_from_ball(const arb_t ball)
{
    if (!arb_is_finite(ball) || arf_cmpabs_2exp_si(arb_midref(ball), 1020) > 0 ||
        mag_cmp_2exp_si(arb_radref(ball), 1020) > 0)
        return tg_make(NAN, 0, 0);
    double parts[2];
    arb_t left, part;
    mag_t error;
    arb_init(left);
    arb_init(part);
    mag_init(error);
    arb_set(left, ball);
    for (int i = 0; i < 2; i++) {
        bool underflows = arf_cmpabs_2exp_si(arb_midref(left), -1010) < 0;
        parts[i] = underflows ? 0 : arf_get_d(arb_midref(left), ARF_RND_NEAR);
        arb_set_d(part, parts[i]);
        arb_sub(left, left, part, NUMBER_BITS);
    }
    arb_get_mag(error, left);
    tg_number n =
        tg_make(parts[0], parts[1], mag_is_zero(error) ? 0 : fmax(mag_get_d(error), 1e-303));
    arb_clear(left);
    arb_clear(part);
    mag_clear(error);
    return n;
}

tg_number lower_constant(expr_pool *pool, const expr *e)
{
    arb_t ball;
    arb_init(ball);
    expr_ball(ball, e, NULL, NUMBER_BITS);
    if (arb_rel_accuracy_bits(ball) < 120) {
        expr_ball(ball, e, NULL, 8L * NUMBER_BITS);
        if (arb_is_finite(ball) && arb_rel_accuracy_bits(ball) < 120)
            expr_ball(ball, expr_simplify(pool, e), NULL, 8L * NUMBER_BITS);
    }
    tg_number n = number_from_ball(ball);
    arb_clear(ball);
    if (e->kind == EXPR_NUMBER && fmpz_bits(fmpq_denref(e->number)) < 900)
        n.grain = fmpz_is_one(fmpq_denref(e->number))
                      ? 1
                      : ldexp(1, -(int)fmpz_bits(fmpq_denref(e->number)));
    return n;
}

tg_number checked_constant(builder_state *b, tg_number value)
{
    if (!tg_is_finite(value))
        fail(&b->pool->failure, b->pool->at,
             "this needs a number beyond the range of a double; change the units");
    return value;
}

static int append_constant(builder_state *b, tg_number value, const expr *formula)
{
    lowered *l = b->out;
    int at = l->constant_count;
    APPEND(l->constant_formulas, at, formula);
    APPEND(l->constants, l->constant_count, checked_constant(b, value));
    return l->constant_count - 1;
}

int add_raw_number(builder_state *b, tg_number value)
{
    return append_constant(b, value, NULL);
}

const expr *symbol_for(builder_state *b, symbol_kind kind, int span, int other)
{
    lowered *l = b->out;
    int i = l->symbol_count - 1;
    while (i >= 0 && !(l->symbols[i].kind == kind && l->symbols[i].span == span &&
                       l->symbols[i].other == other))
        i--;
    if (i < 0) {
        i = l->symbol_count;
        APPEND(l->symbols, l->symbol_count, ((placed_symbol){kind, span, other}));
    }
    return expr_param(b->pool, l->first_symbol + i);
}

const expr *error_of_size(builder_state *b, const expr *size)
{
    if (expr_is(size, 0))
        return size;
    tg_number most = size->has_param ? tg_exact(1) : lower_constant(b->pool, size);
    double error = (fabs(most.value) + tg_radius(most)) * (1 + 4 * DBL_EPSILON);
    const expr *any =
        symbol_for(b, SYMBOL_NUMBER, TG_NONE, add_raw_number(b, tg_make(0, 0, error)));
    return size->has_param ? expr_mul(b->pool, any, size) : any;
}

bool is_placed(const builder_state *b, const expr *e)
{
    if (!e || !e->has_param)
        return false;
    if (e->kind == EXPR_PARAM)
        return e->index >= b->r->problem->param_count;
    return is_placed(b, e->left) || is_placed(b, e->right);
}

/* The name of the number that e merely stands for, or TG_NONE. */
static int named_by(const builder_state *b, const expr *e)
{
    const lowered *l = b->out;
    if (e->kind != EXPR_PARAM || e->index < b->r->problem->param_count)
        return TG_NONE;
    if (e->index < l->first_symbol)
        return TG_INPUT(0);
    const placed_symbol *s = &l->symbols[e->index - l->first_symbol];
    return s->kind == SYMBOL_NUMBER ? s->other : TG_NONE;
}

/* The same formula with a symbol for each part that is known before the cuts are in order. Small
 * whole numbers stay, since they decide which operation is meant. */
static const expr *in_symbols(builder_state *b, const expr *e)
{
    if (!e || (expr_is_integer(e) && fmpq_height_bits(e->number) < LARGEST_WHOLE_BITS))
        return e;
    if (e->kind == EXPR_PARAM && e->index >= b->out->first_symbol)
        return e;
    if (e->kind == EXPR_PARAM || !is_placed(b, e))
        return symbol_for(b, SYMBOL_NUMBER, TG_NONE, add_number(b, e));
    const expr *parts[] = {e->left, e->right};
    for (int i = 0; i < 2; i++) {
        const expr *own = in_symbols(b, parts[i]);
        /* An indicator must go on hiding what it switches off. */
        bool gates = e->kind == EXPR_MUL && expr_is_indicator(parts[i]) && !expr_is_indicator(own);
        parts[i] =
            gates ? expr_mul(b->pool,
                             expr_call(b->pool, EXPR_POSITIVE, expr_call(b->pool, EXPR_ABS, own)),
                             own)
                  : own;
    }
    return expr_apply(b->pool, e->kind, parts[0], parts[1]);
}

static int find_run(const builder_state *b, bool varies, const expr *const *values, int count)
{
    const lowered *l = b->out;
    for (int start = (varies ? l->input_count : l->constant_count) - count; start >= 0; start--) {
        int same = 0;
        for (; same < count; same++) {
            const expr *known =
                varies ? l->inputs[start + same].formula : l->constant_formulas[start + same];
            if (!known || !expr_same(known, values[same]))
                break;
        }
        if (same == count)
            return varies ? TG_INPUT(start) : start;
    }
    return TG_NONE;
}

static bool is_constant_number(const builder_state *b, const expr *e)
{
    int name = named_by(b, e);
    return !e->has_param || (name != TG_NONE && name < TG_FIRST_INPUT);
}

/* If params decide one of the numbers then all are inputs. */
int add_numbers(builder_state *b, const expr *const *values, int count)
{
    lowered *l = b->out;
    input_formula tidy[LONGEST_RUN] = {{NULL, NULL}};
    const expr *formulas[LONGEST_RUN] = {NULL};
    bool varies = false;
    if (count == 1 && named_by(b, values[0]) != TG_NONE)
        return named_by(b, values[0]);
    for (int i = 0; i < count; i++) {
        bool placed = is_placed(b, values[i]);
        bool factors = values[i]->has_param && !placed && !expr_is_indicator(values[i]);
        formulas[i] = tidy[i].formula = factors ? expr_factored(b->pool, values[i]) : values[i];
        tidy[i].placed = placed ? in_symbols(b, values[i]) : NULL;
        varies |= !is_constant_number(b, formulas[i]);
    }
    int name = find_run(b, varies, formulas, count);
    if (name != TG_NONE)
        return name;
    for (int i = 0; i < count; i++) {
        if (varies)
            APPEND(l->inputs, l->input_count, tidy[i]);
        else if (tidy[i].placed)
            add_raw_number(b, l->constants[named_by(b, formulas[i])]);
        else
            append_constant(b, name_constant(b, formulas[i]), formulas[i]);
    }
    return varies ? TG_INPUT(l->input_count - count) : l->constant_count - count;
}

int add_number(builder_state *b, const expr *value)
{
    return value ? add_numbers(b, &value, 1) : TG_NONE;
}
