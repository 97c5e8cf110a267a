#include "check/certificate.h"

#include "algebra/ball.h"
#include "algebra/scalar.h"
#include "base/memory.h"
#include "check/certificate_format.h"
#include "check/claim.h"
#include "check/fields.h"

#include <stdlib.h>
#include <string.h>

enum { MOST_ATOMS = 5000 };

typedef struct {
    const json_t *root;
    json_int_t format;
    problem problem;
    expr_pool pool;
    const expr **values;
    const char *status;
    const char *side_text[2];  /* the claim's lower and upper */
    const expr *side[2];       /* NULL where infinite */
    bool is_confined, reopens; /* see check_either_way */
    failure *malformed, false_claim;
} reading;

static bool names_row(const reading *c, const char *label)
{
    const char *key;
    json_t *end;
    json_object_foreach (json_object_get(c->root, "limits"), key, end)
        if (json_object_get(json_object_get(end, "rows"), label))
            return true;
    return json_object_get(json_object_get(json_object_get(c->root, "dual"), "multipliers"), label);
}

/* Fewer rows of an index relax it too, so a certificate proves no less without them. */
static void drop_unnamed_rows(reading *c)
{
    problem *p = &c->problem;
    while (p->constraint_count > 0 && p->constraints[p->constraint_count - 1].is_optional &&
           !names_row(c, p->constraints[p->constraint_count - 1].label))
        problem_drop_last_constraint(p);
}

static bool read_problem(reading *c)
{
    failure *f = c->malformed, why = {0};
    const json_t *text = field(c->root, "problem", JSON_STRING, f);
    const json_t *params = field(c->root, "params", JSON_OBJECT, f);
    if (!text || !params)
        return false;
    if (!problem_parse(&c->problem, json_string_value(text), json_string_length(text), "problem",
                       &why))
        return fail(f, NOWHERE, "line %d of its problem is wrong: %s", why.at.line, why.message);
    if (c->format != certificate_format(&c->problem))
        return fail(f, NOWHERE, "this is format %lld, but its problem needs format %d", c->format,
                    certificate_format(&c->problem));
    drop_unnamed_rows(c);
    c->values = memory_zeroed((size_t)c->problem.param_count, sizeof(const expr *));
    for (int i = 0; i < c->problem.param_count && !f->failed; i++) {
        const char *name = c->problem.params[i].name;
        const expr *infinity = field_infinity(params, name);
        c->values[i] = infinity ? infinity : field_constant(&c->pool, params, name, false, f);
    }
    if (json_object_size(params) != (size_t)c->problem.param_count)
        fail(f, NOWHERE, "\"params\" must hold the problem's params and no others");
    return !f->failed;
}

static bool read_claim(reading *c)
{
    failure *f = c->malformed;
    const json_t *format = field(c->root, "format", JSON_INTEGER, f);
    c->format = json_integer_value(format);
    if (format && c->format != CERTIFICATE_FORMAT && c->format != TWO_SIDED_FORMAT)
        return fail(f, NOWHERE, "this is format %lld, and this tailgen reads formats %d and %d",
                    c->format, CERTIFICATE_FORMAT, TWO_SIDED_FORMAT);
    const json_t *claim = field(c->root, "claim", JSON_OBJECT, f);
    c->status = json_string_value(field(claim, "status", JSON_STRING, f));
    for (int i = 0; i < 2 && !f->failed; i++) {
        const char *key = i ? "upper" : "lower";
        const char *text = c->side_text[i] = json_string_value(field(claim, key, JSON_STRING, f));
        if (text && strcmp(text, "inf") != 0 && strcmp(text, "-inf") != 0)
            c->side[i] = field_constant(&c->pool, claim, key, true, f);
    }
    return !f->failed;
}

/* The subject for one part of the certificate, which names its own cut for VaR and ES. */
static bool open_subject(reading *c, subject *s, const json_t *part, bool watch_cut)
{
    const expr *cut = NULL;
    failure why = {0};
    *s = (subject){0};
    if (c->problem.objective.kind != QUANTITY_MEAN) {
        cut = field_constant(&c->pool, part, "cut", true, c->malformed);
        if (!cut)
            return false;
        if (fmpq_sgn(cut->number) < 0 && !c->problem.is_whole)
            return fail(&c->false_claim, NOWHERE, "the cut lies below the threshold");
    }
    if (!subject_init(s, &c->problem, c->values, cut, watch_cut, &why))
        return fail(c->malformed, NOWHERE, "line %d of its problem is wrong: %s", why.at.line,
                    why.message);
    for (int i = 0; i < s->partition.confinements.count; i++)
        c->is_confined |= !s->partition.confinements.items[i].is_plain;
    if (c->reopens)
        subject_reopen(s);
    return true;
}

static bool nearly_equal(expr_pool *pool, const char *a, const char *b)
{
    failure why = {0};
    const expr *first = strlen(a) < 50000 ? problem_parse_number(pool, a, &why) : NULL;
    const expr *second = problem_parse_number(pool, b, &why);
    if (!first || !second || !scalar_check(pool, first, NOWHERE))
        return false;
    arb_t x, y;
    arb_init(x);
    arb_init(y);
    expr_ball(x, first, NULL, 512);
    expr_ball(y, second, NULL, 512);
    arb_sub(x, x, y, 512);
    arb_abs(x, x);
    arb_abs(y, y);
    arb_mul_2exp_si(y, y, -100);
    bool equal = arb_le(x, y);
    arb_clear(x);
    arb_clear(y);
    return equal;
}

/* Numbers are compared by value, so that a later release may print them differently. */
static bool same_limits(expr_pool *pool, const json_t *stored, json_t *derived)
{
    const char *key;
    json_t *member;
    if (json_equal(stored, derived))
        return true;
    if (json_is_string(stored) && json_is_string(derived))
        return nearly_equal(pool, json_string_value(stored), json_string_value(derived));
    if (!json_is_object(derived) || json_object_size(stored) != json_object_size(derived))
        return false;
    json_object_foreach (derived, key, member)
        if (!same_limits(pool, json_object_get(stored, key), member))
            return false;
    return true;
}

static bool check_limits(reading *c, subject *s)
{
    const json_t *stored = field(c->root, "limits", JSON_OBJECT, c->malformed);
    json_t *derived = limits_json(s);
    bool same =
        stored && (same_limits(&c->pool, stored, derived) ||
                   fail(&c->false_claim, NOWHERE, "its limits differ from those of the problem"));
    json_decref(derived);
    return same;
}

/* Checks that `proved` is no worse than the claim's safe side (sign 1) or other side (sign -1). */
static bool supports(reading *c, subject *s, const expr *proved, int sign)
{
    expr_pool *pool = &s->reduction.pool;
    int sense = c->problem.sense, index = sense * sign > 0;
    const expr *claimed = expr_mul(pool, expr_integer(pool, sense), c->side[index]);
    signum order = scalar_compare(pool, claimed, proved);
    return (sign_is_not(order, -sign) && subject_is_sound(s, &c->false_claim)) ||
           fail(&c->false_claim, NOWHERE, "its %s bound is %.40s, but it proves only %.17g",
                index ? "upper" : "lower", c->side_text[index], sense * expr_approximate(proved));
}

static bool check_dual(reading *c, bool is_optimal)
{
    const json_t *part = field(c->root, "dual", JSON_OBJECT, c->malformed);
    const json_t *listed = field(part, "multipliers", JSON_OBJECT, c->malformed);
    subject s = {0};
    bool holds = listed && open_subject(c, &s, part, false) && check_limits(c, &s);
    const expr **y = memory_zeroed((size_t)s.reduction.row_count, sizeof(const expr *));
    if (holds && json_object_size(listed) != (size_t)s.reduction.row_count)
        holds = fail(&c->false_claim, NOWHERE, "its multipliers do not match the constraints");
    for (int j = 0; holds && j < s.reduction.row_count; j++) {
        y[j] = field_constant(&c->pool, listed, s.reduction.rows[j].label, true, c->malformed);
        holds = y[j] != NULL;
    }
    const expr *upper = holds && is_optimal ? claim_upper(&s, y, NULL, &c->false_claim) : NULL;
    holds = holds && (is_optimal ? upper && supports(c, &s, upper, 1)
                                 : claim_infeasible(&s, y, NULL, &c->false_claim));
    free(y);
    subject_clear(&s);
    return holds;
}

static bool read_side(reading *c, const json_t *atom, site *at)
{
    if (c->format != TWO_SIDED_FORMAT)
        return true;
    const char *name = json_string_value(field(atom, "side", JSON_STRING, c->malformed));
    int sides = c->problem.has_mode && at->kind == SITE_CUT ? MOST_SIDES : MODE_SIDE;
    while (name && at->side < sides && strcmp(name, site_side_name(at->side)) != 0)
        at->side++;
    return at->side < sides;
}

static bool read_atoms(reading *c, const json_t *atoms, measure *m)
{
    failure *f = c->malformed;
    if (json_array_size(atoms) > MOST_ATOMS)
        return fail(f, NOWHERE, "\"atoms\" has more than the limit of %d entries", MOST_ATOMS);
    for (size_t i = 0; i < json_array_size(atoms) && !f->failed; i++) {
        const json_t *atom = json_array_get(atoms, i);
        const char *kind = json_string_value(field(atom, "kind", JSON_STRING, f));
        site at = {0};
        while (kind && at.kind < SITE_KIND_COUNT && strcmp(kind, site_kind_name(at.kind)) != 0)
            at.kind++;
        if (at.kind == SITE_KIND_COUNT)
            return fail(f, NOWHERE, "atom %zu is of an unknown kind", i + 1);
        if (!read_side(c, atom, &at))
            return fail(f, NOWHERE, "atom %zu is on no side that it could be on", i + 1);
        at.length = at.kind < SITE_SPIKE ? field_constant(&c->pool, atom, "length", true, f) : NULL;
        at.weight = field_constant(&c->pool, atom, "weight", true, f);
        APPEND(m->sites, m->count, at);
    }
    return !f->failed;
}

static bool check_mixture(reading *c, bool is_optimal)
{
    const json_t *part = field(c->root, "mixture", JSON_OBJECT, c->malformed);
    const json_t *atoms = field(part, "atoms", JSON_ARRAY, c->malformed);
    subject s = {0};
    measure m = {0};
    bool ready =
        atoms && read_atoms(c, atoms, &m) &&
        open_subject(c, &s, part, is_optimal && c->problem.objective.kind == QUANTITY_ES) &&
        (is_optimal || check_limits(c, &s));
    bool holds = false;
    for (int level = 0; ready && !holds && level < EFFORT_LEVELS && !s.hopeless; level++) {
        subject_set_effort(&s, level);
        c->false_claim = (failure){0};
        const expr *lower = is_optimal ? claim_lower(&s, &m, &c->false_claim) : NULL;
        holds = is_optimal ? lower && supports(c, &s, lower, -1)
                           : claim_unbounded(&s, &m, &c->false_claim);
    }
    free(m.sites);
    subject_clear(&s);
    return holds;
}

static bool both_sides_are(reading *c, int sign)
{
    const char *text = sign > 0 ? "inf" : "-inf";
    return (strcmp(c->side_text[0], text) == 0 && strcmp(c->side_text[1], text) == 0) ||
           fail(&c->false_claim, NOWHERE, "with this status, lower and upper must both be \"%s\"",
                text);
}

static bool check(reading *c)
{
    int sense = c->problem.sense, safe = sense > 0, other = !safe;
    if (strcmp(c->status, "infeasible") == 0)
        return both_sides_are(c, -sense) && check_dual(c, false);
    if (strcmp(c->status, "unbounded") == 0)
        return both_sides_are(c, sense) && check_mixture(c, false);
    if (strcmp(c->status, "optimal") != 0)
        return fail(&c->false_claim, NOWHERE, "its status is not one that can be proved");
    if (!c->side[safe] ||
        (!c->side[other] && strcmp(c->side_text[other], other ? "inf" : "-inf") != 0))
        return fail(&c->false_claim, NOWHERE, "the status \"optimal\" needs a finite bound");
    return check_dual(c, true) && (!c->side[other] || check_mixture(c, true));
}

/* Which sums of rows are found to confine the mass is not part of the format. So witnesses may also
 * be for the problem in which only the plain rows close pieces. */
static bool check_either_way(reading *c)
{
    if (check(c))
        return true;
    failure first = c->false_claim;
    c->false_claim = (failure){0};
    c->reopens = true;
    bool holds = c->is_confined && !c->malformed->failed && check(c);
    c->false_claim = first;
    return holds;
}

/* Another status needs parts that the file never had; that is a false claim, not a broken file. */
static bool has_parts(reading *c)
{
    bool is_optimal = strcmp(c->status, "optimal") == 0,
         is_unbounded = strcmp(c->status, "unbounded") == 0;
    bool needs_mixture = is_unbounded || (is_optimal && c->side[0] && c->side[1]);
    const char *missing = needs_mixture && !json_object_get(c->root, "mixture") ? "mixture"
                          : !is_unbounded && !json_object_get(c->root, "dual")  ? "dual"
                                                                                : NULL;
    return !missing ||
           fail(&c->false_claim, NOWHERE, "its claim needs a \"%s\", and it has none", missing);
}

static void print_proved(FILE *report, const reading *c)
{
    bool is_optimal = strcmp(c->status, "optimal") == 0;
    if (is_optimal)
        fprintf(report, "The certificate holds: the optimum lies in [%s, %s].\n", c->side_text[0],
                c->side_text[1]);
    else
        fprintf(report, "The certificate holds: the problem is %s.\n", c->status);
    if (is_optimal && !(c->side[0] && c->side[1]))
        fputs("Only the safe side is proved: the bound may be loose, or the problem infeasible.\n",
              report);
    /* These override the defaults that a reader of the problem's text would assume. */
    const json_t *params = json_object_get(c->root, "params");
    for (int i = 0; i < c->problem.param_count; i++)
        fprintf(report, "  with %s = %s\n", c->problem.params[i].name,
                json_string_value(json_object_get(params, c->problem.params[i].name)));
}

certificate_verdict certificate_verify(const char *bytes, size_t length, FILE *report, failure *f)
{
    json_t *root = fields_load(bytes, length, 0, f);
    reading c = {.root = root, .malformed = f};
    bool holds =
        root && read_claim(&c) && read_problem(&c) && has_parts(&c) && check_either_way(&c);
    certificate_verdict verdict = holds       ? CERTIFICATE_HOLDS
                                  : f->failed ? CERTIFICATE_MALFORMED
                                              : CERTIFICATE_FAILS;
    if (holds)
        print_proved(report, &c);
    else
        fail(f, NOWHERE, "%s", c.false_claim.message);
    free(c.values);
    expr_pool_clear(&c.pool);
    problem_clear(&c.problem);
    json_decref(root);
    return verdict;
}
