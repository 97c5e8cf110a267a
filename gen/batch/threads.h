/* Threads that fit the cores and the memory that there are. */
#ifndef BATCH_THREADS_H
#define BATCH_THREADS_H

#include <stddef.h>

enum { LIMIT_THREADS = 256 };

int threads_available(void); /* the cores that this process may use */

typedef struct {
    int count;
    size_t stack_bytes;
} thread_plan;

/* From 1 to `wanted` threads for so many bytes of address space, most of it left for the heap. */
thread_plan threads_plan(int wanted, size_t room);

/* Runs `work` on up to `count` threads, at least one, and waits for them. With room enough, their
 * stacks hold the deepest expression that the reader accepts. */
void threads_run(int count, void (*work)(void *), void *context);

#endif
