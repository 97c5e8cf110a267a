/* The runtime against the prover, on random problems that a real distribution satisfies.
 * Every third is about a whole distribution. TAILGEN_PROOF_COUNT sets how many, and
 * TAILGEN_PROOF_FIRST the first seed. */
#include "base/memory.h"
#include "calibrate/random.h"
#include "check/certificate.h"
#include "prove/proof.h"
#include "support.h"
#include "two_tailed.h"

#include <criterion/criterion.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { DEFAULT_COUNT = 150, PARTS = 8, NODES = 200 };

/* A mixture of extreme tails, in the standard length t = (x - a)/unit. */
typedef struct {
    random_source random;
    int order;
    double unit;
    double lengths[PARTS], masses[PARTS];
    FILE *out;
} model;

typedef enum {
    POWER,
    EXCEEDANCE,
    EXCESS,
    LAYER,
    POLYNOMIAL_KINDS,
    EXPONENTIAL = POLYNOMIAL_KINDS,
    REAL_POWER,
    LOGARITHM,
    DAMPED_WAVE,
    BUMP,
    LOGISTIC,
    ALL_KINDS
} function_kind;

typedef struct {
    function_kind kind;
    double c;
} function;

static int below(model *m, int count)
{
    return (int)(random_bits(&m->random) % (uint64_t)count);
}

/* In hundredths, so that the problem's text holds it exactly. */
static double between(model *m, double low, double high)
{
    return round(100 * (low + (high - low) * random_uniform(&m->random))) / 100;
}

static function draw_function(model *m, bool elementary)
{
    function g = {(function_kind)below(m, elementary ? ALL_KINDS : POLYNOMIAL_KINDS), 0};
    g.c = g.kind == POWER         ? 1 + below(m, 4)
          : g.kind == EXPONENTIAL ? (below(m, 2) ? 1 : -3) * between(m, 0.05, 0.5)
                                  : between(m, 0.1, 3);
    return g;
}

static void print_function(model *m, function g)
{
    static const char *const forms[ALL_KINDS] = {"T^C",
                                                 "I(T > C)",
                                                 "max(T - C, 0)",
                                                 "min(max(T - C, 0), 1)",
                                                 "exp(C*T)",
                                                 "(1 + T)^C",
                                                 "log(1 + C*T)",
                                                 "exp(-T)*cos(C*T)",
                                                 "exp(-(T - C)^2)",
                                                 "1/(1 + exp(C - T))"};
    fputs("E[", m->out);
    for (const char *c = forms[g.kind]; *c; c++)
        if (*c == 'T')
            fputs("((x - a)/unit)", m->out);
        else if (*c == 'C')
            fprintf(m->out, "(%.2f)", g.c);
        else
            fputc(*c, m->out);
    fputs("]", m->out);
}

static double smooth_value(function g, double t)
{
    const double values[ALL_KINDS] = {[POWER] = pow(t, g.c),
                                      [EXPONENTIAL] = exp(g.c * t),
                                      [REAL_POWER] = pow(1 + t, g.c),
                                      [LOGARITHM] = log1p(fabs(g.c) * t),
                                      [DAMPED_WAVE] = exp(-t) * cos(g.c * t),
                                      [BUMP] = exp(-(t - g.c) * (t - g.c)),
                                      [LOGISTIC] = 1 / (1 + exp(g.c - t))};
    return values[g.kind];
}

static double excess_over(int order, double length, double cut)
{
    return length * pow(fmax(1 - cut / length, 0), order + 1) / (order + 1);
}

/* Under one extreme tail: exact for the functions with kinks, else by Boole's rule. */
static double mean_under(int order, double length, function g)
{
    if (g.kind == EXCEEDANCE)
        return length > g.c ? pow(1 - g.c / length, order) : 0;
    if (g.kind == EXCESS || g.kind == LAYER)
        return excess_over(order, length, g.c) -
               (g.kind == LAYER ? excess_over(order, length, g.c + 1) : 0);
    if (order == 0)
        return smooth_value(g, length);
    double sum = 0;
    for (int i = 0; i <= NODES; i++) {
        double share = (double)i / NODES, weight = i % NODES == 0 ? 7
                                                   : i % 2        ? 32
                                                   : i % 4        ? 12
                                                                  : 14;
        sum += weight * order * pow(1 - share, order - 1) * smooth_value(g, share * length);
    }
    return sum * 2 / (45 * NODES);
}

static double mean_of(const model *m, function g)
{
    double sum = 0;
    for (int i = 0; i < PARTS; i++)
        sum += m->masses[i] * mean_under(m->order, m->lengths[i], g);
    return sum;
}

static double density_of(const model *m, int derivative, double t)
{
    double sum = 0;
    for (int i = 0; i < PARTS; i++) {
        double length = m->lengths[i], term = m->masses[i] * m->order / (length * m->unit);
        for (int k = 1; k <= derivative; k++)
            term *= (k - m->order) / (length * m->unit);
        sum += length > t ? term * pow(1 - t / length, m->order - 1 - derivative) : 0;
    }
    return sum;
}

static void print_bounds(model *m, const char *written, double value)
{
    double low = value - fabs(value) * between(m, 0.01, 0.3);
    double high = value + fabs(value) * between(m, 0.01, 0.3);
    int form = below(m, 8);
    if (form < 2)
        fprintf(m->out, "%s = %.12g\n", written, value);
    else if (form < 6)
        fprintf(m->out, "%.6g <= %s <= %.6g\n", low, written, high);
    else
        fprintf(m->out, "%s %s %.6g\n", written, form == 6 ? "<=" : ">=", form == 6 ? high : low);
}

static void print_constraint(model *m, bool elementary)
{
    builder b;
    FILE *out = m->out;
    double value;
    m->out = builder_open(&b);
    if (m->order > 0 && below(m, 4) == 0) {
        int derivative = below(m, m->order < 3 ? m->order : 3);
        double t = below(m, 2) ? 0 : between(m, 0.1, 2);
        fprintf(m->out, "f%.*s(a + %.2f*unit)", derivative, "''", t);
        value = density_of(m, derivative, t);
    } else {
        function g = draw_function(m, elementary);
        print_function(m, g);
        value = mean_of(m, g);
    }
    char *written = builder_close(&b);
    m->out = out;
    print_bounds(m, written, value);
    free(written);
}

static char *random_problem(uint64_t seed)
{
    static const double units[] = {1, 1, 1, 0.37, 1e-6, 2.5e3, 7e8};
    static const double thresholds[] = {0, 0, 1, 10, -2.5, 1e4};
    builder b;
    model m = {.random = {seed}, .out = builder_open(&b)};
    m.order = below(&m, 20) == 0 ? 12 : below(&m, 7);
    m.unit = units[below(&m, 7)];
    double mass = below(&m, 2) ? between(&m, 0.02, 0.9) : 1e-4;
    for (int i = 0; i < PARTS; i++) {
        m.lengths[i] = (0.005 + between(&m, 0.6 * i + 0.05, 0.6 * i + 0.6)) * (1 + m.order / 4.0);
        m.masses[i] = mass / PARTS;
    }
    fprintf(m.out, "const unit = %g\nconst a = %g*unit\ntail x >= a\nshape monotone %d\n", m.unit,
            thresholds[below(&m, 6)], m.order);
    bool elementary = below(&m, 5) < 2;
    int goal = below(&m, 20);
    if (goal < 2) {
        fprintf(m.out, "maximize %s(1 - %g)", goal ? "VaR" : "ES", mass * between(&m, 0.01, 0.5));
    } else {
        fputs(goal < 7 ? "minimize " : "maximize ", m.out);
        print_function(&m, draw_function(&m, elementary));
    }
    fputc('\n', m.out);
    if (below(&m, 5) > 0)
        print_bounds(&m, "P(x >= a)", mass);
    for (int count = 1 + below(&m, 5); count > 0; count--)
        print_constraint(&m, elementary);
    return builder_close(&b);
}

typedef struct {
    int statuses[TG_INEXACT + 1];
    int both_sides, one_side, unproved, unsafe;
} tally;

static void expect_verified(const json_t *certificate, const char *text)
{
    builder b;
    failure f = {0};
    char *bytes = json_dumps(certificate, 0);
    certificate_verdict verdict = certificate_verify(bytes, strlen(bytes), builder_open(&b), &f);
    cr_expect_eq(verdict, CERTIFICATE_HOLDS, "its certificate fails: %s\n%s", f.message, text);
    free(builder_close(&b));
    free(bytes);
}

static void judge_bound(tally *t, const solution *s, const proof *found, const char *text)
{
    int sense = s->reduction.problem->sense;
    double bound = s->solver.answer.bound;
    double safe = sense > 0 ? found->upper : found->lower;
    double other = sense > 0 ? found->lower : found->upper;
    bool is_safe = sense * (bound - safe) >= 0 && !(sense * (other - safe) > 0);
    cr_expect(is_safe, "the bound %.17g is not proved safe by [%.17g, %.17g]\n%s", bound,
              found->lower, found->upper, text);
    t->unsafe += !is_safe;
    t->both_sides += is_safe && !isnan(other);
    t->one_side += is_safe && isnan(other);
    cr_expect(!isnan(other), "one side only: %s\n%s", found->other_side.message, text);
}

static void judge(tally *t, const char *text)
{
    problem p;
    solution s = {0};
    proof found;
    failure f = {0};
    bool solved = problem_parse(&p, text, strlen(text), "random", &f) &&
                  solution_init(&s, &p, NULL, (solver_options){0}, &f);
    cr_expect(solved, "refused: %s\n%s", f.message, text);
    if (solved) {
        proof_init(&found, &s, true);
        tg_status status = s.solver.status;
        t->statuses[status]++;
        t->unproved += !found.proved;
        cr_expect_neq(status, TG_INFEASIBLE, "a feasible problem is called infeasible\n%s", text);
        cr_expect(found.proved, "%s, not proved: %s\n%s", status_name(status),
                  found.safe_side.message, text);
        if (status != TG_UNBOUNDED && isfinite(s.solver.answer.bound))
            judge_bound(t, &s, &found, text);
        if (found.proved)
            expect_verified(found.certificate, text);
        proof_clear(&found);
    }
    solution_clear(&s);
    problem_clear(&p);
}

static void judge_seed(tally *t, long seed, bool is_two_tailed)
{
    char *body = is_two_tailed ? two_tailed_draw((uint64_t)seed, false).text
                               : random_problem((uint64_t)seed);
    char *text = memory_format("# seed %ld\n%s", seed, body);
    judge(t, text);
    free(text);
    free(body);
}

Test(prove_random, the_hardest_seeds_are_proved)
{
    static const long seeds[] = {3190, 6959, 7388, 9008, 9339};
    tally t = {0};
    for (size_t i = 0; i < sizeof seeds / sizeof *seeds; i++)
        judge_seed(&t, seeds[i], false);
    judge_seed(&t, 8613, true);
    cr_expect_eq(t.statuses[TG_OPTIMAL] + t.statuses[TG_UNBOUNDED], 6);
}

Test(prove_random, bounds_are_proved_and_never_unsafe)
{
    long first = environment_number("TAILGEN_PROOF_FIRST", 1);
    long count = environment_number("TAILGEN_PROOF_COUNT", DEFAULT_COUNT);
    tally t = {0};
    for (long seed = first; seed < first + count; seed++)
        judge_seed(&t, seed, seed % 3 == 0);
    fprintf(
        stderr,
        "%ld problems: %d optimal, %d unbounded, %d infeasible, %d inexact; %d not proved.\n"
        "Finite bounds: %d proved on both sides, %d on the safe side only, %d not proved safe.\n",
        count, t.statuses[TG_OPTIMAL], t.statuses[TG_UNBOUNDED], t.statuses[TG_INFEASIBLE],
        t.statuses[TG_INEXACT], t.unproved, t.both_sides, t.one_side, t.unsafe);
}
