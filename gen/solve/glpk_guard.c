#include "solve/glpk_guard.h"

#include "tg_internal.h"

#include <glpk.h>
#include <setjmp.h>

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

void guarded_glpk_basis(tg_workspace *w)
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
