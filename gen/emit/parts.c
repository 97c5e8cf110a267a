#include "emit/parts.h"

#include "emit/template.h"

#include <fnmatch.h>
#include <stdio.h>

#define SIZE(name) (UINT64_C(1) << TG_SIZE_##name)
#define CURVES (SIZE(CURVES) | SIZE(PROGRAM))

/* The first pattern that a file matches gives its sizes, and it is needed if any of them is not 0.
 * A file that matches none always is. */
static const struct {
    const char *pattern;
    uint64_t sizes;
} optional[] = {
    {"*/certify/tg_conditions.c", SIZE(CONDITIONS)},
    {"*/certify/tg_zones.h", SIZE(CONDITIONS)},
    {"*/certify/tg_goal.c", SIZE(GOAL)},
    {"*/certify/tg_parts.h", SIZE(CONDITIONS) | SIZE(GOAL) | SIZE(TIES) | SIZE(CURVES)},
    {"*/certify/tg_readings.c", SIZE(TIES)},
    {"*/curves/tg_growth.c", CURVES},
    {"*/curves/*kernel*.c", SIZE(KERNELS)},
    {"*/curves/tg_divided.c", SIZE(KERNELS)},
    {"*/curves/*table*.c", SIZE(TABLES)},
    {"*/curves/tg_panels.h", SIZE(TABLES)},
    {"*/curves/*.c", SIZE(CURVES)},
    {"*/curves/*", CURVES},
    {"*/fit/tg_crossings.c", SIZE(SEARCHES)},
    {"*/fit/tg_fit*", SIZE(FITS)},
    {"*/fit/*", SIZE(PROGRAM)},
    {"*/tg_blends.c", SIZE(BLENDS)},
    {"*/tg_curve_hints.c", SIZE(CURVES)},
    {"*/tg_escape.c", SIZE(ESCAPES)},
    {"*/tg_extras.h", SIZE(LEADS) | SIZE(ESCAPES) | SIZE(ORIENTED) | SIZE(BLENDS) | SIZE(TIES) |
                          SIZE(MANY_ROWS) | SIZE(UNSIZED_ROWS) | SIZE(UNSIGNED_ROWS) |
                          SIZE(MOVING_ROWS) | SIZE(CURVES)},
    {"*/tg_many_rows.c", SIZE(MANY_ROWS)},
    {"*/tg_moving_rows.c", SIZE(MOVING_ROWS)},
    {"*/tg_push.c", SIZE(UNSIGNED_ROWS)},
    {"*/tg_resize.c", SIZE(UNSIZED_ROWS)},
    {"*/tg_ties.c", SIZE(TIES)},
    {"*/tg_rank.c", SIZE(LEADS)},
    {"*/tg_risk_steps.c", SIZE(STEPS)},
    {"*/tg_risk*", SIZE(RISK)},
    {"*/tg_sides.c", SIZE(ORIENTED)},
};

static const char *const headers[] = {[NEEDS_COMPARISONS] = "runtime/certify/tg_number.h",
                                      [NEEDS_SUMS] = "runtime/certify/tg_sums.h",
                                      [NEEDS_OPERATIONS] = "runtime/certify/tg_operations.h",
                                      [NEEDS_INDICATORS] = "runtime/certify/tg_indicators.h",
                                      [NEEDS_ELEMENTARY] = "runtime/certify/tg_elementary.h"};

const char *arithmetic_header(arithmetic needed)
{
    return headers[needed];
}

/* Whether the code calls a function that the header defines. */
static bool calls_into(const char *code, const char *header)
{
    static const char mark[] = "\nTG_INLINE ";
    char call[64];
    for (const char *at = strstr(embedded_text(header), mark); at; at = strstr(at, mark)) {
        at = strchr(at + strlen(mark), ' ') + 1; /* past the type */
        snprintf(call, sizeof call, "%.*s(", (int)strcspn(at, "("), at);
        if (strstr(code, call))
            return true;
    }
    return false;
}

arithmetic arithmetic_in(const char *code)
{
    arithmetic needed = NEEDS_ELEMENTARY;
    while (needed > NEEDS_COMPARISONS && !calls_into(code, headers[needed]))
        needed--;
    return needed;
}

bool model_needs(const tg_model *m, arithmetic needed, const char *file)
{
    uint64_t present = 0;
    for (int size = 0; size < TG_SIZE_COUNT; size++)
        present |= (uint64_t)(m->size[size] > 0) << size;
    if (present & CURVES)
        needed = NEEDS_ELEMENTARY;
    else if (present & (SIZE(GOAL) | SIZE(BLENDS)) && needed < NEEDS_OPERATIONS)
        needed = NEEDS_OPERATIONS;
    else if (present & (SIZE(LEADS) | SIZE(ESCAPES) | SIZE(ORIENTED)) && needed < NEEDS_SUMS)
        needed = NEEDS_SUMS;
    for (arithmetic level = NEEDS_COMPARISONS; level <= NEEDS_ELEMENTARY; level++)
        if (strcmp(file, headers[level]) == 0)
            return level <= needed;
    for (size_t i = 0; i < sizeof optional / sizeof *optional; i++)
        if (fnmatch(optional[i].pattern, file, 0) == 0)
            return (optional[i].sizes & present) != 0;
    return true;
}
