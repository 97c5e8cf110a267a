#include "solve/glpk_guard.h"

#include "search/tg_search.h"

#include <glpk.h>
#include <pthread.h>
#include <setjmp.h>

static pthread_mutex_t shared_state = PTHREAD_MUTEX_INITIALIZER;

static void escape(void *target)
{
    longjmp(*(jmp_buf *)target, 1);
}

static int swallow(void *context, const char *text)
{
    (void)context;
    (void)text;
    return 1;
}

static void choose_basis(tg_workspace *w)
{
    jmp_buf target;
    if (setjmp(target)) {
        glp_free_env();
        return;
    }
    glp_term_hook(swallow, NULL);
    glp_error_hook(escape, &target);
    tg_glpk_basis(w);
    glp_error_hook(NULL, NULL);
    glp_term_hook(NULL, NULL);
}

/* A GLPK that was built without thread-local storage has one state for all threads. */
static void take_turn(void)
{
    if (!glp_config("TLS"))
        pthread_mutex_lock(&shared_state);
}

static void end_turn(void)
{
    if (!glp_config("TLS"))
        pthread_mutex_unlock(&shared_state);
}

void guarded_glpk_basis(tg_workspace *w)
{
    take_turn();
    choose_basis(w);
    end_turn();
}

void guarded_glpk_release(void)
{
    take_turn();
    glp_free_env();
    end_turn();
}
