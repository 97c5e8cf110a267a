/* Judging the answers that emitted solvers print. */
#include "base/memory.h"
#include "prove/proof.h"

#include <criterion/criterion.h>
#include <stdlib.h>
#include <string.h>

/* The optimum is 1/c, by Markov's inequality. */
#define MARKOV "param c = 4\ntail x >= 0\nmaximize P(x > c)\nmean: E[x] <= 1\n"
/* The optimum is 1, by Jensen's. */
#define JENSEN "tail x >= 0\nminimize E[x^2]\nE[x] >= 1\n"
/* The optimum is 1/(e^2 - 1). */
#define CHERNOFF "tail x >= 0\nmaximize P(x > 2)\nP(x >= 0) = 1\nE[exp(x)] <= 2\n"
#define INFEASIBLE "tail x >= 0\nmaximize P(x > 2)\nE[x] >= 2\nE[x^2] <= 1\n"
#define UNBOUNDED "tail x >= 0\nmaximize E[x^2]\nE[x] <= 1\n"

#define BOUND(value) "{'status': 'optimal', 'params': {}, 'bound': " #value "}"
#define BOUND_AT(c, value) "{'status': 'optimal', 'params': {'c': " #c "}, 'bound': " #value "}"
#define STATUS(name) "{'status': '" name "', 'params': {}, 'bound': null}"

/* `result` is JSON with ' for ". */
static void expect_judged(const char *problem_text, const char *result, result_verdict expected,
                          const char *words)
{
    problem p;
    builder b;
    failure f = {0};
    cr_assert(problem_parse(&p, problem_text, strlen(problem_text), "test", &f), "%s", f.message);
    char *json = memory_string(result);
    for (char *quote = json; (quote = strchr(quote, '\''));)
        *quote = '"';
    result_verdict verdict = prove_result(&p, json, strlen(json), builder_open(&b), &f);
    char *report = builder_close(&b);
    const char *said = verdict == RESULT_MALFORMED ? f.message : report;
    cr_expect(verdict == expected && strstr(said, words),
              "verdict %d \"%s\", expected %d \"%s\", for %s", verdict, said, expected, words,
              json);
    free(report);
    free(json);
    problem_clear(&p);
}

Test(prove_result, a_true_bound_is_proved)
{
    expect_judged(MARKOV, BOUND_AT(4, 0.25000001), RESULT_PROVED, "is safe. It is within 1");
    expect_judged(JENSEN, BOUND(0.99999999), RESULT_PROVED, "is safe");
    expect_judged(CHERNOFF, BOUND(0.15651765), RESULT_PROVED, "is safe");
}

Test(prove_result, a_loose_bound_is_proved_with_its_distance)
{
    expect_judged(MARKOV, BOUND_AT(4, 0.45), RESULT_PROVED, "within 0.21 of the optimum");
}

Test(prove_result, a_bound_short_by_one_part_in_a_million_is_refuted)
{
    expect_judged(MARKOV, BOUND_AT(4, 0.24999975), RESULT_REFUTED, "a feasible tail reaches");
    expect_judged(JENSEN, BOUND(1.000001), RESULT_REFUTED, "a feasible tail reaches");
    expect_judged(CHERNOFF, BOUND(0.15651749), RESULT_REFUTED, "a feasible tail reaches");
}

Test(prove_result, the_params_are_those_of_the_result)
{
    expect_judged(MARKOV, BOUND_AT(8, 0.12500001), RESULT_PROVED, "is safe");
    expect_judged(MARKOV, BOUND_AT(2, 0.25000001), RESULT_REFUTED, "a feasible tail reaches");
}

Test(prove_result, the_exact_optimum_needs_its_own_multipliers)
{
    expect_judged(MARKOV, BOUND_AT(4, 0.25), RESULT_UNDECIDED, "within the enclosure");
    expect_judged(MARKOV,
                  "{'status': 'optimal', 'params': {'c': 4}, 'bound': 0.25,"
                  " 'dual': {'mean': 0.25, 'total mass': 0}}",
                  RESULT_PROVED, "is safe");
}

/* The optimum is 1/9, by Chebyshev's inequality. Doubles lose the variance beside 1e18. */
Test(prove_result, a_bound_that_doubles_cannot_reach_is_judged)
{
    static const char far[] = "tail x >= 0\nmaximize P(abs(x - 1e9) >= 3)\nP(x >= 0) = 1\n"
                              "E[x] = 1e9\nE[x^2] = 1e18 + 1\n";
    expect_judged(far, BOUND(0.1111112), RESULT_PROVED, "is safe. It is within");
    expect_judged(far, BOUND(0.1111111), RESULT_REFUTED, "a feasible tail reaches");
}

Test(prove_result, a_true_status_is_proved)
{
    expect_judged(INFEASIBLE, STATUS("infeasible"), RESULT_PROVED, "is infeasible");
    expect_judged(UNBOUNDED, STATUS("unbounded"), RESULT_PROVED, "is unbounded");
}

Test(prove_result, a_false_status_is_refuted)
{
    expect_judged(JENSEN, STATUS("infeasible"), RESULT_REFUTED, "has a finite bound");
    expect_judged(JENSEN, STATUS("unbounded"), RESULT_REFUTED, "has a finite bound");
    expect_judged(INFEASIBLE, BOUND(1), RESULT_REFUTED, "is infeasible");
    expect_judged(INFEASIBLE, STATUS("unbounded"), RESULT_REFUTED, "is infeasible");
    expect_judged(UNBOUNDED, BOUND(1e300), RESULT_REFUTED, "is unbounded");
    expect_judged(UNBOUNDED, STATUS("infeasible"), RESULT_REFUTED, "is unbounded");
}

Test(prove_result, an_inexact_result_without_a_bound_is_undecided)
{
    expect_judged(JENSEN, STATUS("inexact"), RESULT_UNDECIDED, "claims nothing");
}

Test(prove_result, a_malformed_result_gets_a_clear_error)
{
    expect_judged(JENSEN, "{'status': 'optimal', 'par", RESULT_MALFORMED, "not valid JSON");
    expect_judged(JENSEN, "[]", RESULT_MALFORMED, "must be an object");
    expect_judged(JENSEN, STATUS("solved"), RESULT_MALFORMED, "\"status\" must be optimal");
    expect_judged(JENSEN, BOUND("1"), RESULT_MALFORMED, "\"bound\" must be a number");
    expect_judged(JENSEN, BOUND_AT(4, 1), RESULT_MALFORMED, "not those of this problem");
    expect_judged(MARKOV, BOUND(1), RESULT_MALFORMED, "\"c\" is missing");
    expect_judged(MARKOV, BOUND_AT("4", 1), RESULT_MALFORMED, "\"c\" must be a number");
}
