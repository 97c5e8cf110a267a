#include "batch/batch.h"

#include "batch/progress.h"
#include "batch/threads.h"
#include "calibrate/summary.h"

#include <pthread.h>
#include <stdlib.h>

/* Warm rows are quick and gain from long runs; the others are slow and gain from being shared. */
enum { WARM_BLOCK_ROWS = 256, SINGLE_BLOCK_ROWS = 2 };

/* A thread reads a block, solves it, and waits for its turn to print it. */
typedef struct {
    batch_plan plan;
    row_source *source;
    pthread_mutex_t reading;
    long blocks_read;
    pthread_mutex_t printing; /* guards all that follows */
    pthread_cond_t turn_passed;
    long blocks_printed;
    bool stopped, noted_below;
    exit_status status;
    progress progress;
} batch;

static long read_block(batch *b, block *next)
{
    int most = b->plan.for_all_rows ? WARM_BLOCK_ROWS : SINGLE_BLOCK_ROWS;
    pthread_mutex_lock(&b->reading);
    while (next->count < most && rows_next(b->source, &next->rows[next->count]))
        next->count++;
    long turn = next->count ? b->blocks_read++ : -1;
    pthread_mutex_unlock(&b->reading);
    return turn;
}

static void print_block(batch *b, const block *done)
{
    if (*done->errors || done->reaches_below)
        progress_hide(&b->progress);
    if (done->reaches_below && !b->noted_below)
        input_note_tail_only(b->plan.input);
    b->noted_below |= done->reaches_below;
    fputs(done->errors, stderr);
    b->stopped = fputs(done->results, stdout) == EOF || fflush(stdout) != 0;
    b->status = exit_worse(b->status, done->status);
    progress_advance(&b->progress, done->count);
}

static void work(void *context)
{
    batch *b = context;
    batch_row rows[WARM_BLOCK_ROWS];
    for (bool stopped = false, noted_below = false; !stopped;) {
        block current = {.rows = rows, .watches_below = !noted_below};
        long turn = read_block(b, &current);
        if (turn < 0)
            return;
        block_solve(&current, &b->plan);
        for (int i = 0; i < current.count; i++)
            rows_release(b->source, &rows[i]);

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

static bool varies_calibration(const input *in, const row_source *s)
{
    for (int c = 0; in->calibration && c < s->column_count; c++)
        if (s->columns[c].param >= 0 && calibration_depends_on(in->calibration, s->columns[c].name))
            return true;
    return false;
}

static void describe_data(const batch_plan *plan)
{
    if (plan->recalibrates)
        fputs("The rows change what the intervals depend on, so each is calibrated again, as "
              "here at the defaults.\n",
              stderr);
    calibration_print(stderr, plan->input->calibration);
}

exit_status batch_run(const input *in, row_source *source, sweep_point *points)
{
    const request *r = in->request;
    batch b = {.plan = {.input = in,
                        .listing = {source, r->json, !r->no_proof},
                        .recalibrates = varies_calibration(in, source),
                        .points = points},
               .source = source,
               .reading = PTHREAD_MUTEX_INITIALIZER,
               .printing = PTHREAD_MUTEX_INITIALIZER,
               .turn_passed = PTHREAD_COND_INITIALIZER,
               .progress = progress_start(source->points)};
    family all = {0};
    if (r->no_proof && !b.plan.recalibrates && family_init(&all, in->problem, &(failure){0}))
        b.plan.for_all_rows = &all.lowered;
    if (in->calibration && !r->json)
        describe_data(&b.plan);
    listing_print_header(stdout, b.plan.listing);
    threads_run(r->jobs ? r->jobs : threads_available(), work, &b);
    progress_hide(&b.progress);
    family_clear(&all);
    if (b.progress.done == 0)
        fail(&source->failure, NOWHERE, "the table has no rows");
    if (!source->failure.failed)
        return b.status;
    complain(&source->failure, r->batch, NULL);
    return EXIT_BAD_INPUT;
}
