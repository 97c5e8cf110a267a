/* How a faulty or oversized problem file is refused. */
#include "base/limits.h"
#include "base/memory.h"
#include "read/problem.h"

#include <criterion/criterion.h>
#include <stdlib.h>
#include <string.h>

#define START "tail x >= 0\nmaximize E[x]\n"

typedef struct {
    const char *text;
    int line, column;
    const char *cause;
} fault;

static failure outcome(const char *text, size_t length)
{
    problem p;
    failure f = {0};
    bool accepted = problem_parse(&p, text, length, "t.tail", &f);
    problem_clear(&p);
    cr_assert_neq(accepted, f.failed);
    return f;
}

static void expect_faults(const fault *faults)
{
    for (; faults->text; faults++) {
        failure f = outcome(faults->text, strlen(faults->text));
        cr_expect(f.at.line == faults->line && f.at.column == faults->column &&
                      strstr(f.message, faults->cause),
                  "%s\n=> %d:%d: %s", faults->text, f.at.line, f.at.column, f.message);
    }
}

Test(read_errors, outside_the_method)
{
    expect_faults((const fault[]){
        {START "E[x]^2 <= 1", 3, 5, "a product of means"},
        {START "E[x]*P(x > 1) <= 1", 3, 5, "Fix one factor"},
        {START "E[x^2]/E[x] <= 1", 3, 7, "write E[g] <= r*E[h]"},
        {START "log(E[x]) <= 1", 3, 1, "a function of a mean"},
        {START "E[(x - E[x])^2] <= 1", 3, 8, "such as E[x] = m"},
        {START "E[x | x > 1] <= E[x | x > 2]", 3, 17, "under the same condition"},
        {START "E[x | x > 1] + E[x] <= 3", 3, 16, "E[g*I(cond)]/q"},
        {START "E[x] = 1\nVar[x] = 2", 4, 1, "write 'support [LO, HI]'"},
        {"support [0, 1]\nE[x] <= 1\nmaximize Var[x]", 3, 10, "E[(x - lo)*(x - hi)] <= v"},
        {"support [0, 1]\nE[x] = 1\nmaximize Var[x^2]", 3, 10, "Add E[g] = m"},
        {"support [0, 1]\nshape unimodal\nmaximize E[x]", 2, 7, "outside the method"},
        {START "Var[x | x > 1] = 2", 3, 7, "E[(x - m)^2 | cond]"},
        {"tail x >= 0\nmaximize E[x | x > 2]", 2, 10, "'maximize E[(g - r)*I(cond)]'"},
        {"tail x >= 0\nmaximize E[x]/P(x > 2)", 2, 14, "'maximize E[g] - r*E[h]'"},
        {"tail x >= 0\nmaximize sqrt(E[x^2])", 2, 10, "apply the function to that bound"},
        {NULL, 0, 0, NULL},
    });
}

Test(read_errors, in_sums_and_conditions)
{
    expect_faults((const fault[]){
        {START "2*f(1) <= 1", 3, 3, "stands alone"},
        {START "0 <= E[x] <= E[x^2]", 3, 14, "only the middle"},
        {START "E[x] <= E[x^2] <= 4", 3, 16, "between its two bounds"},
        {START "E[x] + x <= 1", 3, 8, "only inside"},
        {START "E[x | x > 1] from data", 3, 1, "P(cond) from data"},
        {START "E[x] + 1 from data", 3, 1, "added number"},
        {START "Var[x] from data", 3, 1, "E[x^2] from data"},
        {START "VaR(x) <= 1", 3, 1, "the variance is Var[x]"},
        {START "P(x < 1 || x > 2) <= 1", 3, 10, "the word 'or'"},
        {START "P(x > 1 && x < 2) <= 1", 3, 9, "the word 'and'"},
        {START "P(x < 1 or 2) <= 1", 3, 13, "a comparison"},
        {START "E[x] <= 1 and E[x] >= 0", 3, 11, "a line of its own"},
        {START "a: 1 <= E[x | x > 1] <= 2\na: E[x] <= 1", 4, 1, "already used on line 3"},
        {START "param p = 1\nE[x] <= p(1 - p)", 4, 10, "needs its sign"},
        {START "param c = E[x]", 3, 11, "a quantity belongs in"},
        {"tail x >= 0\nmaximize 2*VaR(0.9)", 2, 12, "stand alone"},
        {"tail x >= 0\nmaximize x + E[x]", 2, 10, "only inside"},
        {NULL, 0, 0, NULL},
    });
}

Test(read_errors, in_expressions)
{
    expect_faults((const fault[]){
        {START "E[x] <= 0,5", 3, 10, "decimal comma is not allowed; write 0.5"},
        {START "E[exp(0,5*x)] <= 1", 3, 8, "write 0.5"},
        {START "P(x > 2,5) <= 1", 3, 8, "write 2.5"},
        {START "E[x] <= 1,000", 3, 10, "write 1000"},
        {START "E[x] <= 1,500", 3, 10, "write 1500 or 1.500"},
        {START "E[x] <= 1,000,000", 3, 10, "write 1000000"},
        {START "E[x] <= 1'000", 3, 10, "no separators"},
        {START "E[x] <= 1 000", 3, 11, "no separators"},
        {START "E[x] <= 5%", 3, 10, "as a fraction"},
        {START "E[2x] <= 1", 3, 4, "write 2*x"},
        {START "E[x(x + 1)] <= 1", 3, 4, "write x*(...)"},
        {START "E[(x + 1)(x + 2)] <= 1", 3, 10, "multiplication needs its sign"},
        {START "E[max(x - 3, 0] <= 1", 3, 15, "'(' at column 6 is not closed"},
        {START "E[x <= 1", 3, 5, "expected ']'"},
        {START "E[x] <= 1)", 3, 10, "closes no bracket"},
        {START "E[x +] <= 1", 3, 6, "expected an expression"},
        {START "E[(x - 5)+] <= 1", 3, 11, "max(g, 0)"},
        {START "E[x] from losses.csv", 3, 11, "name the file with --data"},
        {START "shape unimodal", 3, 7, "threshold past the mode"},
        {START "E[max(x)] <= 1", 3, 3, "two or more"},
        {START "E[log(x, 2)] <= 1", 3, 8, "one argument"},
        {START "E[ln(x)] <= 1", 3, 3, "write log(g)"},
        {START "E[sqr(x)] <= 1", 3, 3, "did you mean 'sqrt'"},
        {START "E[e^x] <= 1", 3, 3, "exp(1)"},
        {START "E[|x|] <= 1", 3, 3, "abs(g)"},
        {START "E[x] ≤ θ", 3, 8, "U+03B8"},
        {START "P(x) <= 1", 3, 4, "expected a comparison"},
        {START "P(x > 1, x < 2) <= 1", 3, 8, "by 'and' or 'or'"},
        {START "E[x] <= 2*x", 3, 11, "only inside"},
        {START "E[x + inf] <= 1", 3, 7, "finite"},
        {START "E[x] <= quantile(quantile(0.5))", 3, 18, "another quantile"},
        {START "E[x] <= quantile(q)\nconst q = quantile(0.5)", 3, 18, "another quantile"},
        {START "E[quantile(x)] <= 1", 3, 12, "only inside"},
        {0},
    });
}

Test(read_errors, in_names)
{
    expect_faults((const fault[]){
        {START "param limit = 1\nE[x] <= limt", 4, 9, "'limt'; did you mean 'limit'?"},
        {START "param c = 1\nE[x] <= C", 4, 9, "did you mean 'c'?"},
        {START "E[x] <= cap", 3, 9, "param cap = "},
        {START "param c = 1\nconst c = 2", 4, 7, "already declared on line 3"},
        {START "param X = 1", 3, 7, "reserved"},
        {START "const pi = 3", 3, 7, "reserved"},
        {START "param c", 3, 8, "default"},
        {START "const c = x", 3, 11, "only inside"},
        {START "const c = 1 in (0, 2)", 3, 13, "only a param"},
        {START "const c = c + 1", 3, 11, "in terms of itself"},
        {START "const a = b\nconst b = 2*a", 4, 13, "by way of 'a' on line 3"},
        {START "param a = 1\nparam b = 2*a", 4, 13, "use const"},
        {START "param a = c\nconst c = a", 3, 11, "use const"},
        {START "param a = 1 in (inf, 0)", 3, 17, "empty"},
        {START "m: E[x] <= 1\nm: E[x] >= 0", 4, 1, "already used on line 3"},
        {START "m: E[x] from data\nconst m_hi = 1", 3, 1, "'m_hi', which line 4"},
        {0},
    });
}

Test(read_errors, in_constraints)
{
    expect_faults((const fault[]){
        {START "E[x] < 1", 3, 6, "write <= in place of <"},
        {START "1 > E[x]", 3, 3, "write >= in place of >"},
        {START "0 <= E[x] >= 1", 3, 11, "same way"},
        {START "E[x] >= 0 <= 1", 3, 11, "between its two bounds"},
        {START "E[x]", 3, 5, "'from data'"},
        {START "1 <= 2", 3, 6, "the quantity that is bounded"},
        {START "E[x*P(x > 1)] <= 1", 3, 5, "I(cond)"},
        {START "VaR(0.9) <= 1", 3, 1, "only be the objective"},
        {START "P(x > 1) = inf", 3, 12, "only an E[...]"},
        {START "E[x] = -inf", 3, 8, "E[-g] = inf"},
        {START "E[x] >= inf", 3, 9, "E[g] = inf"},
        {START "f(0) <= 1", 3, 1, "'shape decreasing'"},
        {START "1 <= f''(0)\nshape convex", 3, 6, "'shape monotone 3'"},
        {0},
    });
}

Test(read_errors, in_statements)
{
    expect_faults((const fault[]){
        {"", 1, 1, "no threshold"},
        {"\ntail x >= 0", 2, 1, "no objective"},
        {"tail x > 0", 1, 8, "write >="},
        {"tail x >= 0\nmaximze E[x]", 2, 1, "did you mean 'maximize'"},
        {"maximize x^2", 1, 10, "expected E[...]"},
        {"maximize f(1)", 1, 10, "cannot be the objective"},
        {"minimize ES(0.9)", 1, 10, "only be maximized"},
        {"support [1, 0]", 1, 10, "lower end comes first"},
        {"support 0, 1", 1, 9, "a range, such as"},
        {"support [0, 1]\ntail x >= 0", 2, 1, "one tail or support"},
        {"support (-inf, inf)\nshape convex", 2, 7, "a finite lower end"},
        {"support [0, inf)\nshape increasing", 2, 7, "a finite upper end"},
        {"tail x >= 0\nshape unimodal at 1", 2, 7, "belongs to a whole distribution"},
        {"tail x < 0", 1, 8, "write <="},
        {"tail x <= 0\nmaximize VaR(0.9)", 2, 10, "only be minimized"},
        {"tail x <= 0\nshape decreasing", 2, 7, "it is 'increasing'"},
        {"tail x >= 0\nshape increasing", 2, 7, "it is 'decreasing'"},
        {"maximize: E[x]", 1, 9, "remove the ':'"},
        {START "minimize E[x]", 3, 1, "one objective, and line 2"},
        {START "tail x >= 1", 3, 1, "one tail or support, and line 1"},
        {START "shape: convex", 3, 6, "remove the ':'"},
        {START "shape convx", 3, 7, "did you mean 'convex'"},
        {START "shape monotone 13", 3, 16, "limit of 12"},
        {START "weight 0.5", 3, 8, "whole number"},
        {START "weight 2\nshape decreasing", 3, 1, "which is 1"},
        {START "c = 3", 3, 1, "param c = "},
        {START "name fire layer", 3, 11, "one word"},
        {START "E[x] <= 1e999999999", 3, 9, "limit"},
        {START "E[x] <= 9^9^9^9", 3, 12, "limit"},
        {0},
    });
}

/* Reads head, `count` times `piece`, middle, `count` times `closer`, and tail. In a piece, @ is
 * its number and $ the next. A NULL cause expects success. */
static void expect_repeated(const char *head, const char *piece, int count, const char *middle,
                            const char *closer, const char *tail, const char *cause)
{
    builder b;
    FILE *out = builder_open(&b);
    fprintf(out, START "%s", head);
    for (int i = 0; i < count; i++) {
        for (const char *c = piece; *c; c++) {
            if (*c == '@' || *c == '$')
                fprintf(out, "%d", i + (*c == '$'));
            else
                fputc(*c, out);
        }
    }
    fputs(middle, out);
    for (int i = 0; i < count; i++)
        fputs(closer, out);
    fputs(tail, out);
    char *text = builder_close(&b);
    failure f = outcome(text, strlen(text));
    cr_expect(cause ? strstr(f.message, cause) != NULL : !f.failed, "%d of %s: %s", count, piece,
              f.message);
    free(text);
}

Test(read_errors, not_up_to_the_limits)
{
    expect_repeated("E[", "-(1 + x*", LIMIT_NESTING - 1, "x", ")", "] <= 1", NULL);
    expect_repeated("E[", "x^(", LIMIT_NESTING - 1, "x", ")", "] <= 1", NULL);
    expect_repeated("E[", "x-x/", 200000, "x", "", "] <= 1", NULL);
    expect_repeated("E[max(", "x,", 200000, "x", "", ")] <= 1", NULL);
    expect_repeated("P(", "x<", 100000, "x", "", ") <= 1", NULL);
    expect_repeated("", "const c@ = c$ + 1\n", 100000, "const c100000 = 1", "", "", NULL);
    expect_repeated("", "E[x] <= @\n", LIMIT_CONSTRAINTS, "", "", "", NULL);
    expect_repeated("", "param p@ = 1\n", LIMIT_PARAMS, "", "", "", NULL);
}

Test(read_errors, past_the_limits)
{
    expect_repeated("E[", "(", 1000000, "x", ")", "] <= 1", "nested deeper");
    expect_repeated("E[", "abs(", 100000, "x", ")", "] <= 1", "nested deeper");
    expect_repeated("E[", "x^", 1000000, "x", "", "] <= 1", "nested deeper");
    expect_repeated("E[", "-", 1000000, "x", "", "] <= 1", "signs in a row");
    expect_repeated("E[x] <= ", "7", 1000000, "", "", "", "bits");
    expect_repeated("E[x] <= ", "1e19000-1e19000+", 100000, "1", "", "", "bits in all");
    expect_repeated("param ", "a", LIMIT_NAME_LENGTH + 1, " = 1", "", "", "longer than");
    expect_repeated("const c0 = pi\n", "const c$ = c@*c@\n", 100, "", "", "", "written out");
    expect_repeated("", "const c@ = c$\n", 100000, "const c100000 = c0", "", "", "itself");
    expect_repeated("", "E[x] <= @\n", LIMIT_CONSTRAINTS + 1, "", "", "", "more constraints");
    expect_repeated("", "param p@ = 1\n", LIMIT_PARAMS + 1, "", "", "", "more params");
    expect_repeated("", "param p@ = 1\n", LIMIT_PARAMS - 1, "E[x] from data", "", "",
                    "more params");
    expect_repeated("", "#", LIMIT_FILE_BYTES, "", "", "", "too large");
}

Test(read_errors, wherever_a_file_is_cut_or_loses_a_byte)
{
    static const char whole[] =
        "name n\nconst a = quantile(b)\nparam b = 0.5 in [0, inf)\ntail x ≥ a\n"
        "shape monotone 3\nweight 1\nconfidence .9\nmaximize E[max(x², -1e-3)*I(a < x <= 2*a)]\n"
        "m: 0 <= f''(a) <= sqrt(2)\nP(x > a) from data\nE[x^4] = inf\n";
    size_t length = sizeof whole - 1;
    cr_assert_not(outcome(whole, length).failed);
    for (size_t i = 0; i < length; i++) {
        char *shorter = memory_format("%.*s%s", (int)i, whole, whole + i + 1);
        failure cut = outcome(whole, i), lost = outcome(shorter, length - 1);
        cr_expect(!cut.failed || cut.at.line > 0, "%s", cut.message);
        cr_expect(!lost.failed || lost.at.line > 0, "%s", lost.message);
        free(shorter);
    }
}
