#include "algebra/ball.h"
#include "curves/tg_rough.h"
#include "formulas.h"

#include <criterion/criterion.h>

enum { TRUE_BITS = 2500, DRAWS = 3000 };

/* A number with or without a rest and an error, and an exact value that it stands for. */
static tg_number draw_number(random_source *source, double largest, arb_t truth)
{
    double value = draw_scale(source, 1 / largest, largest) * (draw_below(source, 2) ? 1 : -1);
    value = draw_below(source, 4) ? value : round(value);
    double rest = draw_below(source, 2) * value * TG_ROUNDOFF * draw_between(source, -0.5, 0.5);
    double error = draw_below(source, 2) * fabs(value) * draw_scale(source, 1e-32, 1e-12);
    const double parts[] = {value, rest, error * (draw_below(source, 3) - 1)};
    arb_t part;
    arb_init(part);
    arb_zero(truth);
    for (int i = 0; i < 3; i++) {
        arb_set_d(part, parts[i]);
        arb_add(truth, truth, part, TRUE_BITS);
    }
    arb_clear(part);
    return tg_make(value, rest, error);
}

/* The error is itself a rounded double, which users of a number allow for. */
static bool encloses(tg_number n, const arb_t truth)
{
    arb_t miss, part;
    arb_init(miss);
    arb_init(part);
    arb_set_d(part, n.value);
    arb_sub(miss, truth, part, TRUE_BITS);
    arb_set_d(part, n.rest);
    arb_sub(miss, miss, part, TRUE_BITS);
    arb_abs(miss, miss);
    arb_set_d(part, n.error * (1 + 4 * DBL_EPSILON));
    bool within = arb_is_finite(miss) && !arb_gt(miss, part);
    arb_clear(miss);
    arb_clear(part);
    return within;
}

static void exact_phi(arb_t value, const arb_t argument, slong prec)
{
    arb_set(value, argument);
    ball_function(value, EXPR_PHI, prec);
}

Test(number, the_normal_tail_keeps_its_digits)
{
    tg_number tail = tg_sub(tg_exact(1), tg_phi(tg_exact(30)));
    cr_expect_float_eq(tail.value / 4.906713927148187e-198, 1, 1e-12);
    cr_expect_lt(tail.error, 1e-12 * tail.value);
}

Test(number, functions_contain_the_true_value)
{
    static const struct {
        const char *name;
        tg_number (*rounded)(tg_number);
        void (*exact)(arb_t, const arb_t, slong);
        double largest;
    } functions[] = {{"exp", tg_exp, arb_exp, 1e3},           {"log", tg_log, arb_log, 1e200},
                     {"sin", tg_sin, arb_sin, 1e12},          {"cos", tg_cos, arb_cos, 1e12},
                     {"atan", tg_atan, arb_atan, 1e20},       {"sinh", tg_sinh, arb_sinh, 1e3},
                     {"cosh", tg_cosh, arb_cosh, 1e3},        {"tanh", tg_tanh, arb_tanh, 1e3},
                     {"sqrt", tg_sqrt, arb_sqrt, 1e200},      {"erf", tg_erf, arb_hypgeom_erf, 40},
                     {"erfc", tg_erfc, arb_hypgeom_erfc, 40}, {"Phi", tg_phi, exact_phi, 60},
                     {"gamma", tg_gamma, arb_gamma, 200}};
    random_source source = {41};
    arb_t truth;
    arb_init(truth);
    for (int k = 0; k < LENGTH_OF(functions); k++) {
        int finite = 0;
        for (int i = 0; i < DRAWS; i++) {
            tg_number a = draw_number(&source, functions[k].largest, truth);
            tg_number result = functions[k].rounded(a);
            functions[k].exact(truth, truth, 300);
            finite += tg_is_finite(result);
            if (tg_is_finite(result) && (arb_is_finite(truth) || result.value != 0) &&
                !encloses(result, truth))
                cr_assert_fail("%s of %a + %a +- %a", functions[k].name, a.value, a.rest, a.error);
        }
        cr_expect_gt(finite, DRAWS / 3, "%s", functions[k].name);
    }
    arb_clear(truth);
}

Test(number, operations_contain_the_true_value)
{
    static const struct {
        const char *name;
        tg_number (*rounded)(tg_number, tg_number);
        void (*exact)(arb_t, const arb_t, const arb_t, slong);
        double largest;
    } operations[] = {{"add", tg_add, arb_add, 1e9},      {"sub", tg_sub, arb_sub, 1.001},
                      {"mul", tg_mul, arb_mul, 1e170},    {"div", tg_div, arb_div, 1e170},
                      {"pow", tg_pow, arb_pow, 100},      {"min", tg_min, arb_min, 1.001},
                      {"max", tg_max, arb_max, 1.001},    {"plus", tg_plus, arb_add, 1e9},
                      {"times", tg_times, arb_mul, 1e170}};
    random_source source = {42};
    arb_t truth, other;
    arb_init(truth);
    arb_init(other);
    for (int k = 0; k < LENGTH_OF(operations); k++) {
        int finite = 0;
        for (int i = 0; i < DRAWS; i++) {
            tg_number a = draw_number(&source, operations[k].largest, truth);
            tg_number b = draw_number(&source, operations[k].largest, other);
            tg_number result = operations[k].rounded(a, b);
            operations[k].exact(truth, truth, other, 700);
            finite += tg_is_finite(result);
            if (tg_is_finite(result) && arb_is_finite(truth) && !encloses(result, truth)) {
                cr_expect_fail("%s of %a + %a +- %a and %a + %a +- %a", operations[k].name, a.value,
                               a.rest, a.error, b.value, b.rest, b.error);
                finite = DRAWS;
                break;
            }
        }
        cr_expect_gt(finite, DRAWS / 3, "%s", operations[k].name);
    }
    arb_clear(truth);
    arb_clear(other);
}

Test(number, tells_ties_from_near_ties)
{
    tg_number tenth = tg_div(tg_exact(1), tg_exact(10));
    cr_expect_eq(tg_compare(tg_mul(tenth, tg_exact(30)), tg_exact(3)), TG_SAME);
    cr_expect_eq(tg_compare(tg_exact(0.1), tenth), TG_ABOVE);
    cr_expect_eq(tg_compare(tg_snap(-0.1, &tenth, 1), tg_neg(tenth)), TG_SAME);
    cr_expect(tg_is_zero(tg_sub(tg_add(tenth, tenth), tg_div(tg_exact(1), tg_exact(5)))));
    cr_expect_eq(tg_compare(tg_mul(tg_exact(3), tg_sqrt(tg_exact(4))), tg_exact(6)), TG_SAME);
}

Test(number, a_name_proves_a_tie_only_with_a_sign)
{
    tg_number wave = tg_constant(0, 0, 1, -7), raised = tg_constant(2, 0, 0.5, -7);
    cr_expect_eq(tg_compare(wave, tg_neg(wave)), TG_IN_DOUBT);
    cr_expect_not(tg_is_zero(tg_add(wave, wave)));
    cr_expect_eq(tg_compare(raised, raised), TG_SAME);
    cr_expect(tg_is_zero(tg_sub(raised, raised)));
}

Test(number, takes_no_doubt_for_a_tie)
{
    tg_number tenth = tg_div(tg_exact(1), tg_exact(10)), root = tg_sqrt(tg_exact(2));
    cr_expect_eq(tg_compare(tg_add(tenth, tg_exact(1e-40)), tenth), TG_IN_DOUBT);
    cr_expect_eq(tg_compare(root, root), TG_IN_DOUBT, "the same bits may hide other numbers");
    cr_expect_eq(tg_compare(tg_exact(NAN), tg_exact(1)), TG_IN_DOUBT);
    tg_number doubt = tg_positive(tg_sub(tg_mul(root, root), tg_exact(2)));
    cr_expect(doubt.value == 0.5 && doubt.error == 0.5);
    cr_expect_not(tg_is_whole(tg_mul(root, root)));
}

Test(number, is_undefined_where_the_function_is)
{
    cr_expect_not(tg_is_finite(tg_div(tg_exact(1), tg_make(1e-20, 0, 1e-19))));
    cr_expect_not(tg_is_finite(tg_log(tg_exact(0))));
    cr_expect_not(tg_is_finite(tg_pow(tg_exact(-2), tg_exact(0.5))));
    cr_expect(tg_is_zero(tg_gate(tg_exact(0), tg_exact(NAN))));
}
