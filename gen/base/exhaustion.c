#include "base/exhaustion.h"

#include "base/memory.h"
#include "base/numbers.h"

#include <errno.h>
#include <jansson.h>
#include <signal.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdlib.h>

enum { HANDLER_STACK_BYTES = 128 << 10 };

static const int SIGNALS[] = {SIGSEGV, SIGBUS, SIGABRT};
enum { SIGNAL_COUNT = sizeof SIGNALS / sizeof *SIGNALS };
static struct sigaction earlier_actions[SIGNAL_COUNT];

/* The addresses at which a fault means that this thread's stack is used up. */
static _Thread_local struct {
    uintptr_t top;
    size_t reach;
} stack;

static void *allocate(size_t size)
{
    return memory_resized(NULL, size, 1);
}

static void *reallocate(void *block, size_t size)
{
    return memory_resized(block, size, 1);
}

static void *reallocate_for_gmp(void *block, size_t old_size, size_t size)
{
    (void)old_size;
    return reallocate(block, size);
}

/* GLPK takes no allocator, and aborts if it cannot set itself up. */
static void on_signal(int number, siginfo_t *about, void *context)
{
    (void)context;
    bool is_fault = number != SIGABRT && about->si_code > 0 && about->si_code != SI_USER;
    if (is_fault ? stack.top - (uintptr_t)about->si_addr < stack.reach
                 : number == SIGABRT && errno == ENOMEM)
        memory_exhausted();
    for (int i = 0; i < SIGNAL_COUNT; i++)
        sigaction(SIGNALS[i], &earlier_actions[i], NULL);
    if (!is_fault) /* a fault comes again by itself, with its address */
        raise(number);
}

void exhaustion_watch(void)
{
    mp_set_memory_functions(allocate, reallocate_for_gmp, NULL); /* MPFR uses these too */
    __flint_set_memory_functions(allocate, memory_zeroed, reallocate, free);
    json_set_alloc_funcs(allocate, free);
    struct sigaction action = {.sa_sigaction = on_signal, .sa_flags = SA_SIGINFO | SA_ONSTACK};
    sigemptyset(&action.sa_mask);
    for (int i = 0; i < SIGNAL_COUNT; i++)
        sigaction(SIGNALS[i], &action, &earlier_actions[i]);
}

void exhaustion_watch_stack(size_t stack_bytes, void (*work)(void *), void *context)
{
    if (stack.reach) {
        work(context);
        return;
    }
    stack_t earlier, own = {.ss_sp = allocate(HANDLER_STACK_BYTES), .ss_size = HANDLER_STACK_BYTES};
    bool replaced = sigaltstack(&own, &earlier) == 0;
    stack.top = (uintptr_t)__builtin_frame_address(0);
    stack.reach = stack_bytes + STACK_GUARD_BYTES;
    work(context);
    stack.top = stack.reach = 0;
    /* A handler's stack must outlive its use. */
    if (!replaced || sigaltstack(&earlier, NULL) == 0)
        free(own.ss_sp);
}
