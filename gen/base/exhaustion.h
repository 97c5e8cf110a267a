/* Running out of memory within a library or on a stack ends as it does in base/memory.h. */
#ifndef BASE_EXHAUSTION_H
#define BASE_EXHAUSTION_H

#include <stddef.h>

/* An overflow lands within this many bytes past the end of a stack. */
enum { STACK_GUARD_BYTES = 256 << 10 };

/* For the whole process. Call it before any thread starts, and before any library is used. */
void exhaustion_watch(void);

/* Runs `work` on the calling thread, whose stack has about `stack_bytes` left. */
void exhaustion_watch_stack(size_t stack_bytes, void (*work)(void *), void *context);

#endif
