/* Runs on the board: checks a solver against the host, and prints the bytes of stack and the
 * instructions of a cold solve at the defaults, a warm one, and the slowest of all. With
 * ONLY_CERTIFIES it checks the host's multipliers instead, and links no search. */
#include "runs.h"
#include "solver.h"

#include <float.h>
#include <math.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* The script gives these their addresses. */
extern volatile struct {
    uint32_t control, reload, current;
} systick;
extern volatile uint32_t stack_bottom[], stack_top[];

enum {
    SYSTICK_ON_CORE_CLOCK = 5,
    SYSTICK_WRAPPED = 1 << 16,
    SYSTICK_PERIOD = 1 << 24,
    /* At 25 MHz and -icount shift=2. The counter then lasts for 167 million instructions. */
    INSTRUCTIONS_PER_TICK = 10,
    PAINT = 0x5AFEC0DE,
    PAINT_MARGIN = 128 /* bytes left alone below the painter's own variables */
};

static solver_workspace work;

static void require(int holds, const char *what, int run)
{
    if (!holds) {
        printf("run %d: %s\n", run, what);
        exit(EXIT_FAILURE);
    }
}

static void paint_stack(void)
{
    volatile uint32_t *word = stack_bottom;
    while ((uintptr_t)word < (uintptr_t)&word - PAINT_MARGIN)
        *word++ = PAINT;
}

static unsigned long stack_bytes(void)
{
    volatile uint32_t *word = stack_bottom;
    while (*word == PAINT)
        word++;
    return (unsigned long)((uintptr_t)stack_top - (uintptr_t)word);
}

/* Writing the counter restarts it, and clears the flag that tells of a wrap. */
static uint32_t restart_clock(void)
{
    systick.reload = SYSTICK_PERIOD - 1;
    systick.current = 0;
    systick.control = SYSTICK_ON_CORE_CLOCK;
    while (systick.current == 0)
        continue;
    return systick.current;
}

static unsigned long instructions_since(uint32_t start, int index)
{
    uint32_t ticks = start - systick.current;
    require(!(systick.control & SYSTICK_WRAPPED), "the instruction counter wrapped", index);
    return (unsigned long)ticks * INSTRUCTIONS_PER_TICK;
}

#ifdef ONLY_CERTIFIES
static unsigned long checked_run(int index)
{
    const host_run *host = &host_runs[index];
    solver_params params = solver_defaults();
    params.c = host->c;
    uint32_t start = restart_clock();
    double bound = solver_certify(&work, &params, host->dual, 0);
    unsigned long instructions = instructions_since(start, index);
    require(fabs(bound - host->bound) <= host->gap, "not the host's bound", index);
    return instructions;
}
#else
static unsigned long checked_run(int index)
{
    const host_run *host = &host_runs[index];
    solver_params params = solver_defaults();
    solver_result result;
    params.c = host->c;
    uint32_t start = restart_clock();
    solver_solve(&work, &params, &result);
    unsigned long instructions = instructions_since(start, index);
    require(result.status == TG_OPTIMAL, "not optimal", index);
    /* Each bound lies within its own gap above the one optimum. */
    double rounding = 16 * DBL_EPSILON * fabs(host->bound);
    require(result.bound <= host->bound + result.gap + rounding, "above the host's bound", index);
    require(result.bound >= host->bound - host->gap - rounding, "below the host's bound", index);
    return instructions;
}
#endif

int main(void)
{
    paint_stack();
    unsigned long cold = checked_run(0), warm = checked_run(1), slowest = 0;
    for (int from_cold = 0; from_cold < 2; from_cold++)
        for (int i = 0; i < host_run_count; i++) {
            if (from_cold)
                memset(&work, 0, sizeof work);
            unsigned long instructions = checked_run(i);
            slowest = instructions > slowest ? instructions : slowest;
        }
    printf("%lu %lu %lu %lu\n", stack_bytes(), cold, warm, slowest);
    return EXIT_SUCCESS;
}
