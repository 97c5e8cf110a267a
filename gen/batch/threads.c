#define _GNU_SOURCE /* for sched_getaffinity */
#include "batch/threads.h"

#include "base/exhaustion.h"
#include "base/numbers.h"
#include "base/signals.h"
#include "solve/glpk_guard.h"

#include <pthread.h>
#include <sched.h>
#include <stdbool.h>
#include <stdint.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <unistd.h>
#ifdef __GLIBC__
#include <malloc.h>
#endif

/* Address space only: pages are taken as they are touched. A thread's share must hold its stack,
 * the 64 MiB that glibc reserves for its heap, and some large blocks beside. */
enum {
    MEBIBYTE = 1 << 20,
    LEAST_SHARE = 128 * MEBIBYTE,
    LARGEST_STACK = 256 * MEBIBYTE,
    STACKS_IN_A_SHARE = 8
};

typedef struct {
    void (*work)(void *);
    void *context;
    size_t stack_bytes;
    sigset_t callers_signals;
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

static bool can_map(size_t bytes)
{
    int flags = MAP_PRIVATE | MAP_ANONYMOUS;
#ifdef MAP_NORESERVE
    flags |= MAP_NORESERVE;
#endif
    void *block = mmap(NULL, bytes, PROT_READ | PROT_WRITE, flags, -1, 0);
    return block != MAP_FAILED && munmap(block, bytes) == 0;
}

/* Trying finds what is left under whichever limit binds: on address space, data or commitment. */
static size_t room_for(int count)
{
    uint64_t ample = (uint64_t)count * LARGEST_STACK * STACKS_IN_A_SHARE;
    size_t room = ample < SIZE_MAX ? (size_t)ample : SIZE_MAX;
    while (room > MEBIBYTE && !can_map(room))
        room -= room / 16;
    return room;
}

thread_plan threads_plan(int wanted, size_t room)
{
    size_t count = (size_t)(wanted < LIMIT_THREADS ? wanted : LIMIT_THREADS);
    count = count < room / LEAST_SHARE ? count : room / LEAST_SHARE;
    count += !count;
    size_t stack = room / count / STACKS_IN_A_SHARE / MEBIBYTE * MEBIBYTE;
    stack = stack < MEBIBYTE ? MEBIBYTE : stack > LARGEST_STACK ? LARGEST_STACK : stack;
    return (thread_plan){(int)count, stack};
}

static void *run_task(void *argument)
{
    const task *t = argument;
    signals_restore(&t->callers_signals);
    exhaustion_watch_stack(t->stack_bytes, t->work, t->context);
    /* Both libraries keep caches for each thread. */
    flint_cleanup();
    guarded_glpk_release();
    return NULL;
}

static void run_without_threads(void (*work)(void *), void *context)
{
    struct rlimit limit;
    bool is_small = getrlimit(RLIMIT_STACK, &limit) == 0 && limit.rlim_cur < LARGEST_STACK;
    exhaustion_watch_stack(is_small ? (size_t)limit.rlim_cur : LARGEST_STACK, work, context);
}

void threads_run(int count, void (*work)(void *), void *context)
{
    size_t room = room_for(count);
    thread_plan plan = threads_plan(count, room);
#ifdef M_ARENA_MAX
    /* A thread that fails to reserve a heap of its own maps a page for every block. */
    if (room < LEAST_SHARE + LEAST_SHARE / 2)
        mallopt(M_ARENA_MAX, 1);
#endif
    /* Signals go to the threads that work, so that one of them can put a signal off. */
    task t = {work, context, plan.stack_bytes, signals_hold()};
    pthread_t threads[LIMIT_THREADS];
    pthread_attr_t attributes;
    pthread_attr_init(&attributes);
    pthread_attr_setstacksize(&attributes, plan.stack_bytes);
    pthread_attr_setguardsize(&attributes, STACK_GUARD_BYTES);
    int started = 0;
    while (started < plan.count &&
           pthread_create(&threads[started], &attributes, run_task, &t) == 0)
        started++;
    pthread_attr_destroy(&attributes);
    for (int i = 0; i < started; i++)
        pthread_join(threads[i], NULL);
    signals_restore(&t.callers_signals);
    if (started == 0)
        run_without_threads(work, context);
}
