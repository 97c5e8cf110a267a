#define _GNU_SOURCE /* for sched_getaffinity */
#include "batch/threads.h"

#include "base/numbers.h"

#include <glpk.h>
#include <pthread.h>
#include <sched.h>
#include <unistd.h>

/* Address space only: pages are taken as they are touched. */
enum { STACK_BYTES = 256 << 20 };

typedef struct {
    void (*work)(void *);
    void *context;
} task;

int threads_available(void)
{
    long count = sysconf(_SC_NPROCESSORS_ONLN);
#ifdef CPU_COUNT
    cpu_set_t allowed;
    if (sched_getaffinity(0, sizeof allowed, &allowed) == 0)
        count = CPU_COUNT(&allowed);
#endif
    return count < 1 ? 1 : count > LIMIT_THREADS ? LIMIT_THREADS : (int)count;
}

static void *run_task(void *argument)
{
    const task *t = argument;
    t->work(t->context);
    /* Both libraries keep caches for each thread. */
    flint_cleanup();
    glp_free_env();
    return NULL;
}

void threads_run(int count, void (*work)(void *), void *context)
{
    task t = {work, context};
    pthread_t threads[LIMIT_THREADS];
    pthread_attr_t attributes;
    pthread_attr_init(&attributes);
    pthread_attr_setstacksize(&attributes, STACK_BYTES);
    int started = 0;
    while (started < count && started < LIMIT_THREADS &&
           pthread_create(&threads[started], &attributes, run_task, &t) == 0)
        started++;
    pthread_attr_destroy(&attributes);
    if (started == 0)
        work(context);
    for (int i = 0; i < started; i++)
        pthread_join(threads[i], NULL);
}
