/* Threads whose stacks hold the deepest expression that the reader accepts. */
#ifndef BATCH_THREADS_H
#define BATCH_THREADS_H

enum { LIMIT_THREADS = 256 };

int threads_available(void); /* the cores that this process may use */

/* Runs `work` on up to `count` threads, at least one, and waits for them. */
void threads_run(int count, void (*work)(void *), void *context);

#endif
