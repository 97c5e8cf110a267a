#include "support.h"

#include <criterion/criterion.h>
#include <stdlib.h>
#include <string.h>

enum { PERCENTILES = 4, ORDERS = 2, BOUND_COLUMN = 4, TRUTH_COLUMN = 5, PROVED_COLUMN = 7 };

static const char *cell(const char *row, int column)
{
    for (int i = 0; i <= column; i++) {
        row = strchr(row, '|');
        cr_assert_not_null(row);
        row++;
    }
    return row;
}

/* Returns the text after the table. */
static const char *check_table(const char *text, bool intervals_hold)
{
    double last = 0;
    for (int i = 0; i < PERCENTILES * ORDERS; i++) {
        text = strstr(text + 1, "\n| 9");
        cr_assert_not_null(text, "row %d is missing", i);
        double bound = strtod(cell(text, BOUND_COLUMN), NULL);
        double truth = strtod(cell(text, TRUTH_COLUMN), NULL);
        cr_expect(truth > 0 && bound > (intervals_hold ? truth : 0) && bound < 1, "%.90s", text);
        cr_expect(i % ORDERS == 0 || bound < last, "a stronger shape did not help: %.90s", text);
        cr_expect(strncmp(cell(text, PROVED_COLUMN), " yes", 4) == 0, "%.90s", text);
        last = bound;
    }
    /* 32 sets of moments, with 1 + 2 sets of derivatives, at each percentile. */
    text = strstr(text, "\n384 problems in ");
    cr_assert_not_null(text);
    cr_expect_not_null(strstr(text, " 0 unbounded, 0 inexact."), "%.90s", text);
    return text;
}

Test(study, bounds_cover_the_truth_and_fall_with_the_order)
{
    shell_result r = shell_run(
        SOURCE_DIR, "python3 examples/study/study.py --highest-order 1 --tailgen " TAILGEN);
    cr_assert_eq(r.status, 0, "%s", r.err);
    const char *heavy = strstr(check_table(r.out, true), "## exp(X)");
    cr_assert_not_null(heavy);
    cr_expect_not_null(strstr(heavy, "Warning: "), "infinite moments drew no warning");
    check_table(heavy, false);
    shell_clear(&r);
}
