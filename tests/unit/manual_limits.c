/* The manual's table of limits and the constants in gen/ say the same. */
#include "base/memory.h"
#include "support.h"

#include <criterion/criterion.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

/* "N", "N << K" or "2e7". */
static double value_in_source(const char *text)
{
    char *end;
    double value = strtod(text, &end);
    return strncmp(end, " << ", 4) == 0 ? ldexp(value, (int)strtol(end + 4, NULL, 10)) : value;
}

/* "1,024", "2^21" or "4 MiB". */
static double value_in_manual(const char *text)
{
    double value = 0;
    for (; *text == ',' || (*text >= '0' && *text <= '9'); text++)
        value = *text == ',' ? value : 10 * value + (*text - '0');
    if (*text == '^')
        return pow(value, strtod(text + 1, NULL));
    return strncmp(text, " MiB", 4) == 0 ? ldexp(value, 20) : value;
}

Test(manual_limits, every_limit_is_listed)
{
    char *page = scratch_read(SOURCE_DIR, "docs/language.md"), *rest = NULL;
    shell_result found = shell_run(SOURCE_DIR, "grep -rhoE '\\bLIMIT_[A-Z_]+' gen | sort -u");
    int count = 0;
    for (char *name = strtok_r(found.out, "\n", &rest); name; name = strtok_r(NULL, "\n", &rest)) {
        char *cell = memory_format("| `%s` |", name);
        cr_expect(strstr(page, cell), "docs/language.md does not list %s", name);
        free(cell);
        count++;
    }
    cr_expect_gt(count, 20);
    shell_clear(&found);
    free(page);
}

Test(manual_limits, every_listed_value_is_the_true_one)
{
    char *page = scratch_read(SOURCE_DIR, "docs/language.md"), *rest = NULL;
    char *table = strstr(page, "\n## Limits\n");
    cr_assert_not_null(table);
    int count = 0;
    for (char *line = strtok_r(table, "\n", &rest); line; line = strtok_r(NULL, "\n", &rest)) {
        char shown[32], name[64];
        if (sscanf(line, "|%*[^|]| %31[^|]| `%63[A-Za-z_]` |", shown, name) != 2)
            continue;
        /* Across line ends; and the last, since a definition for fuzzing may come first. */
        shell_result found = shell_run(
            SOURCE_DIR,
            "cat gen/*/*.[ch] | tr -s '\\n ' ' ' | "
            "grep -oE '( %s =|#define %s) [0-9][0-9e <]*' | tail -n 1 | sed -E 's/^.*%s( =)? //'",
            name, name, name);
        cr_expect(*found.out && value_in_source(found.out) == value_in_manual(shown),
                  "docs/language.md gives %s as %s, and gen/ as '%s'", name, shown, found.out);
        shell_clear(&found);
        count++;
    }
    cr_expect_gt(count, 20);
    free(page);
}
