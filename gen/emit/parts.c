#include "emit/parts.h"

#define SIZE(name) (UINT64_C(1) << TG_SIZE_##name)
#define CURVES (SIZE(KERNELS) | SIZE(TABLES))

/* A file is needed if any of its sizes is not 0; one that is not listed always is. */
static const struct {
    const char *file;
    uint64_t sizes;
} optional[] = {
    {"tg_asymptotes.c", SIZE(PROGRAM)},
    {"tg_asymptotes.h", SIZE(PROGRAM)},
    {"tg_blends.c", SIZE(BLENDS)},
    {"tg_cell_kernels.c", SIZE(KERNELS)},
    {"tg_cell_tables.c", SIZE(TABLES)},
    {"tg_crossings.c", SIZE(SEARCHES)},
    {"tg_divided.c", SIZE(KERNELS)},
    {"tg_dominance.c", CURVES},
    {"tg_ending.c", CURVES},
    {"tg_escape.c", SIZE(ESCAPES)},
    {"tg_expansion.c", SIZE(PROGRAM)},
    {"tg_far.c", CURVES},
    {"tg_fit.c", SIZE(FITS)},
    {"tg_fit_ends.c", SIZE(FITS)},
    {"tg_fit_panels.c", SIZE(FITS)},
    {"tg_growth.c", CURVES | SIZE(GROWTHS) | SIZE(PROGRAM)},
    {"tg_kernel.c", SIZE(KERNELS)},
    {"tg_kernel_rows.c", SIZE(KERNELS)},
    {"tg_lopsided.c", SIZE(LOPSIDED_ROWS)},
    {"tg_mix_kernels.c", SIZE(KERNELS)},
    {"tg_offset.c", SIZE(OFFSET)},
    {"tg_panels.h", SIZE(TABLES)},
    {"tg_programs.h", SIZE(PROGRAM)},
    {"tg_rank.c", SIZE(LEADS)},
    {"tg_risk.c", SIZE(RISK)},
    {"tg_risk.h", SIZE(RISK)},
    {"tg_risk_cuts.c", SIZE(RISK)},
    {"tg_risk_sides.c", SIZE(RISK_SIDES)},
    {"tg_risk_steps.c", SIZE(STEPS)},
    {"tg_series.c", SIZE(PROGRAM)},
    {"tg_sides.c", SIZE(SIDES)},
    {"tg_table.c", SIZE(TABLES)},
    {"tg_taylor.c", SIZE(PROGRAM)},
    {"tg_taylor.h", SIZE(PROGRAM)},
    {"tg_ties.c", SIZE(TIES)},
};

/* 0 for a file that is always needed. */
static uint64_t sizes_served_by(const char *file)
{
    for (size_t i = 0; i < sizeof optional / sizeof *optional; i++)
        if (strcmp(optional[i].file, file) == 0)
            return optional[i].sizes;
    return 0;
}

bool is_optional_part(const char *file)
{
    return sizes_served_by(file) != 0;
}

bool model_needs(const tg_model *m, const char *file)
{
    uint64_t present = 0;
    for (int size = 0; size < TG_SIZE_COUNT; size++)
        present |= (uint64_t)(m->size[size] > 0) << size;
    return !is_optional_part(file) || (sizes_served_by(file) & present) != 0;
}
