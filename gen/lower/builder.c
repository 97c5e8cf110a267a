#include "lower/builder.h"

#include "algebra/ball.h"
#include "algebra/scalar.h"
#include "base/memory.h"

enum { NUMBER_BITS = 192, LIMIT_CUTS = 6000 };

tg_number number_from_ball(const arb_t ball)
{
    if (!arb_is_finite(ball) || arf_cmpabs_2exp_si(arb_midref(ball), 1020) > 0 ||
        mag_cmp_2exp_si(arb_radref(ball), 1020) > 0)
        return tg_exact(NAN);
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
    return n;
}

int add_raw_numbers(builder_state *b, const tg_number *values, int count)
{
    lowered *l = b->out;
    for (int i = 0; i < count; i++) {
        int at = l->constant_count;
        if (!tg_is_finite(values[i]))
            fail(&b->pool->failure, b->pool->at,
                 "this needs a number beyond the range of a double; change the units");
        APPEND(l->constant_formulas, at, NULL);
        APPEND(l->constants, l->constant_count, values[i]);
    }
    return l->constant_count - count;
}

static int find_run(const expr *const *known, int known_count, const expr *const *values, int count)
{
    for (int start = 0; start + count <= known_count; start++) {
        int same = 0;
        while (same < count && known[start + same] && expr_same(known[start + same], values[same]))
            same++;
        if (same == count)
            return start;
    }
    return -1;
}

/* The numbers lie side by side, so if params decide one of them then all are inputs. */
int add_numbers(builder_state *b, const expr *const *values, int count)
{
    lowered *l = b->out;
    const expr *tidy[LIMIT_DEGREE + 1] = {NULL};
    bool varies = false;
    for (int i = 0; i < count; i++) {
        tidy[i] = values[i]->has_param ? expr_factored(b->pool, values[i]) : values[i];
        varies |= tidy[i]->has_param;
    }
    int found = varies ? find_run(l->inputs, l->input_count, tidy, count)
                       : find_run(l->constant_formulas, l->constant_count, tidy, count);
    if (found < 0)
        found = varies ? l->input_count : l->constant_count;
    else
        count = 0;
    for (int i = 0; i < count; i++) {
        if (varies) {
            APPEND(l->inputs, l->input_count, tidy[i]);
        } else {
            tg_number n = lower_constant(b->pool, tidy[i]);
            int at = add_raw_numbers(b, &n, 1);
            l->constant_formulas[at] = tidy[i];
        }
    }
    return varies ? TG_INPUT(found) : found;
}

int add_number(builder_state *b, const expr *value)
{
    return value ? add_numbers(b, &value, 1) : TG_NONE;
}

void add_snap(builder_state *b, const expr *value)
{
    lowered *l = b->out;
    if (!value || value->has_param || b->note.tabulated)
        return;
    tg_number n = tg_abs(lower_constant(b->pool, value));
    for (int i = 0; i < l->snap_count; i++)
        if (l->snaps[i].value == n.value)
            return;
    if (n.rest != 0)
        APPEND(l->snaps, l->snap_count, n);
}

int add_cut(builder_state *b, const expr *x)
{
    lowered *l = b->out;
    x = expr_simplify(b->pool, x);
    int cut = find_run(l->cut_formulas, l->cut_count, &x, 1);
    if (cut >= 0)
        return cut;
    if (l->cut_count == LIMIT_CUTS) {
        fail(&b->pool->failure, b->pool->at, "the problem has more than the limit of %d pieces",
             LIMIT_CUTS);
        return 0;
    }
    int name = add_number(b, expr_simplify(b->pool, expr_sub(b->pool, x, b->r->threshold)));
    add_snap(b, x);
    cut = l->cut_count;
    APPEND(l->cut_formulas, cut, x);
    APPEND(l->cuts, l->cut_count, name);
    return l->cut_count - 1;
}

static void add_guards(builder_state *b, const cell *c)
{
    lowered *l = b->out;
    for (int i = 0; i < c->low.count; i++) {
        tg_guard guard = {c->low.items[i].closed ? TG_IF_FROM : TG_IF_PAST,
                          add_cut(b, c->low.items[i].at)};
        if (guard.subject != 0 || (guard.relation == TG_IF_PAST && b->r->order == 0))
            APPEND(l->guards, l->guard_count, guard);
    }
    for (int i = 0; i < c->high.count; i++) {
        tg_guard guard = {c->high.items[i].closed ? TG_IF_UP_TO : TG_IF_BEFORE,
                          add_cut(b, c->high.items[i].at)};
        APPEND(l->guards, l->guard_count, guard);
    }
    if (!expr_is(c->enabled, 1)) {
        tg_guard guard = {TG_IF_SET, add_number(b, c->enabled)};
        APPEND(l->guards, l->guard_count, guard);
    }
}

static bool narrowed(builder_state *b, zone within, cell *c)
{
    *c = *b->cell;
    return (!within.low || cell_restrict(&b->r->splitter, c, (edge){within.low, true}, true)) &&
           (!within.high || cell_restrict(&b->r->splitter, c, (edge){within.high, false}, false));
}

void add_term(builder_state *b, tg_term term, zone within)
{
    lowered *l = b->out;
    cell c;
    if (!narrowed(b, within, &c))
        return;
    term.row = b->row;
    term.factor = add_number(b, b->factor);
    term.guards = l->guard_count;
    add_guards(b, &c);
    term.guard_count = l->guard_count - term.guards;
    int at = l->term_count;
    APPEND(l->notes, at, b->note);
    APPEND(l->terms, l->term_count, term);
}

/* Of the points known to lie at or before the term's start, the one about which the polynomial is
 * simplest. Expanding about any other would subtract large numbers. */
static const expr *best_origin(builder_state *b, const form *f, zone within, polynomial *best)
{
    cell c;
    const expr *origin = b->r->threshold;
    long least = -1;
    if (!narrowed(b, within, &c))
        c = *b->cell;
    for (int i = c.low.count - 1; i >= 0; i--) {
        polynomial p = {0, {f->factor}};
        long cost =
            f->factor->has_x || f->kind != FORM_POLYNOMIAL ? 0 : c.low.items[i].at->has_param;
        expr_polynomial(b->pool, f->factor, c.low.items[i].at, &p);
        for (int k = 0; k <= p.degree; k++)
            cost += p.coefficients[k]->has_param ? p.coefficients[k]->size : 0;
        if (least < 0 || cost < least) {
            least = cost;
            origin = c.low.items[i].at;
            *best = p;
        }
    }
    return origin;
}

static int add_shape(builder_state *b, const form *f, const expr *origin)
{
    expr_pool *pool = b->pool;
    if (f->kind == FORM_POWER) {
        const expr *shape[] = {linear_slope(pool, f->base), f->exponent};
        add_snap(b, f->exponent);
        return add_numbers(b, shape, 2);
    }
    const expr *shape[] = {expr_simplify(pool, expr_substitute(pool, f->growth, origin, NULL)),
                           linear_slope(pool, f->growth),
                           expr_simplify(pool, expr_substitute(pool, f->phase, origin, NULL)),
                           linear_slope(pool, f->phase)};
    if (!shape[1]->has_param)
        b->top_rate = fmax(b->top_rate, expr_approximate(shape[1]));
    add_snap(b, shape[1]);
    add_snap(b, shape[3]);
    return f->kind == FORM_POLYNOMIAL ? TG_NONE : add_numbers(b, shape, 4);
}

static int add_error_coefficients(builder_state *b, const polynomial *p)
{
    tg_number errors[LIMIT_DEGREE + 1];
    for (int k = 0; k <= p->degree; k++) {
        tg_number size = lower_constant(b->pool, p->coefficients[k]);
        errors[k] = tg_make(0, 0, (fabs(size.value) + tg_radius(size)) * (1 + 4 * DBL_EPSILON));
    }
    return add_raw_numbers(b, errors, p->degree + 1);
}

void add_form(builder_state *b, const form *f, zone within, bool as_error)
{
    static const tg_term_kind kinds[] = {[FORM_POLYNOMIAL] = TG_POLYNOMIAL,
                                         [FORM_EXP_COS] = TG_EXP_COS,
                                         [FORM_EXP_SIN] = TG_EXP_SIN,
                                         [FORM_POWER] = TG_POWER};
    polynomial p = {0, {f->factor}};
    const expr *origin;
    if (f->kind == FORM_POWER) {
        origin = linear_zero(b->pool, f->base);
        expr_polynomial(b->pool, f->factor, origin, &p);
    } else {
        origin = best_origin(b, f, within, &p);
    }
    if (p.degree == 0 && expr_is(p.coefficients[0], 0))
        return;
    tg_term term = {.kind = kinds[f->kind], .degree = p.degree, .logs = f->logs};
    term.origin = add_cut(b, origin);
    term.shape = add_shape(b, f, origin);
    term.coefficients =
        as_error ? add_error_coefficients(b, &p) : add_numbers(b, p.coefficients, p.degree + 1);
    add_term(b, term, within);
}
