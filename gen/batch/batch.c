/* A thread reads a block of rows, solves it, and waits for its turn to print it. Each block starts
 * cold, so that no result depends on which thread took which block. */
#include "batch/batch.h"

#include "base/memory.h"
#include "batch/progress.h"
#include "batch/threads.h"

#include <pthread.h>
#include <stdlib.h>
#include <string.h>

/* Warm rows are quick and gain from long runs; the others are slow and gain from being shared. */
enum { WARM_BLOCK_ROWS = 256, SINGLE_BLOCK_ROWS = 2 };

typedef struct {
    const batch_job *job;
    const family *for_all_rows; /* NULL where each row is reduced on its own */
    pthread_mutex_t reading;
    long blocks_read;
    pthread_mutex_t printing; /* guards all that follows */
    pthread_cond_t turn_passed;
    long blocks_printed;
    bool stopped, noted_below;
    unsigned statuses;
    progress progress;
} batch;

typedef struct {
    batch_row *rows;
    int count;
    bool reaches_below;
    char *results, *errors;
    unsigned statuses;
} block;

static long read_block(batch *b, block *next)
{
    int most = b->for_all_rows ? WARM_BLOCK_ROWS : SINGLE_BLOCK_ROWS;
    pthread_mutex_lock(&b->reading);
    while (next->count < most && row_source_next(b->job->source, &next->rows[next->count]))
        next->count++;
    long turn = next->count ? b->blocks_read++ : -1;
    pthread_mutex_unlock(&b->reading);
    return turn;
}

static void solve_block(const batch *b, block *current, bool watches_below)
{
    const batch_job *job = b->job;
    size_t params = (size_t)job->problem->param_count;
    const expr **settings = memory_zeroed(params, sizeof(const expr *));
    builder results, errors;
    builder_open(&results);
    builder_open(&errors);
    solver warm = {0};
    if (b->for_all_rows)
        solver_init(&warm, &b->for_all_rows->lowered);
    for (batch_row *given = current->rows; given < current->rows + current->count; given++) {
        row_task task = {.row = given,
                         .settings = settings,
                         .results = results.stream,
                         .errors = errors.stream,
                         .solving = job->solving,
                         .proves = job->proves,
                         .for_all_rows = b->for_all_rows,
                         .warm = &warm,
                         .status = TG_BAD_PARAMETER,
                         .watches_below = watches_below && !current->reaches_below};
        memcpy(settings, job->settings, params * sizeof(const expr *));
        row_source_apply(job->source, given, &task.pool, settings, &task.failure);
        job->answer(job->context, &task);
        current->statuses |= 1U << task.status;
        current->reaches_below |= task.reaches_below;
        expr_pool_clear(&task.pool);
        row_source_release(job->source, given);
    }
    solver_clear(&warm);
    free(settings);
    current->results = builder_close(&results);
    current->errors = builder_close(&errors);
}

static void print_block(batch *b, const block *done)
{
    if (*done->errors || done->reaches_below)
        progress_hide(&b->progress);
    if (done->reaches_below && !b->noted_below)
        b->job->note_below(b->job->context);
    b->noted_below |= done->reaches_below;
    fputs(done->errors, stderr);
    flockfile(stdout); /* so that running out of memory cuts no line short */
    b->stopped = fputs(done->results, stdout) == EOF || fflush(stdout) != 0;
    funlockfile(stdout);
    b->statuses |= done->statuses;
    progress_advance(&b->progress, done->count);
}

static void work(void *context)
{
    batch *b = context;
    batch_row rows[WARM_BLOCK_ROWS];
    for (bool stopped = false, noted_below = false; !stopped;) {
        block current = {.rows = rows};
        long turn = read_block(b, &current);
        if (turn < 0)
            return;
        solve_block(b, &current, !noted_below);

        pthread_mutex_lock(&b->printing);
        while (b->blocks_printed != turn)
            pthread_cond_wait(&b->turn_passed, &b->printing);
        if (!b->stopped)
            print_block(b, &current);
        stopped = b->stopped;
        noted_below = b->noted_below;
        b->blocks_printed++;
        pthread_cond_broadcast(&b->turn_passed);
        pthread_mutex_unlock(&b->printing);

        free(current.results);
        free(current.errors);
    }
}

unsigned batch_run(const batch_job *job)
{
    batch b = {.job = job,
               .reading = PTHREAD_MUTEX_INITIALIZER,
               .printing = PTHREAD_MUTEX_INITIALIZER,
               .turn_passed = PTHREAD_COND_INITIALIZER,
               .progress = progress_start(job->source->points)};
    family all = {0};
    if (!job->proves && !job->restates && family_init(&all, job->problem, &(failure){0}))
        b.for_all_rows = &all;
    threads_run(job->threads ? job->threads : threads_available(), work, &b);
    progress_hide(&b.progress);
    family_clear(&all);
    return b.statuses;
}
