#include "emit/members.h"

#include "base/memory.h"
#include "read/names.h"

#include <fnmatch.h>
#include <stdlib.h>
#include <string.h>

/* The families of macros that a solver's own sources see: the runtime's, GLPK's, and those of
 * <stdint.h> and <math.h>. */
static const char *const macro_patterns[] = {
    "TG_*",        "GLP_*",      "GLPK_H",    "INT*_M[AI][XN]", "UINT*_MAX", "INT*_WIDTH",
    "UINT*_WIDTH", "SIZE_WIDTH", "PTRDIFF_*", "SIG_ATOMIC_*",   "WCHAR_*",   "WINT_*"};

static bool is_taken(const char *name)
{
    for (size_t i = 0; i < sizeof macro_patterns / sizeof *macro_patterns; i++)
        if (fnmatch(macro_patterns[i], name, 0) == 0)
            return true;
    return name_is_reserved_in_c(name);
}

static bool is_used(const problem *p, char *const *members, const char *name)
{
    for (; *members; members++)
        if (!strcmp(*members, name))
            return true;
    return problem_find_param(p, name) >= 0;
}

static char *member_for(const problem *p, char *const *earlier, const char *name)
{
    if (!is_taken(name))
        return memory_string(name);
    char *member = memory_format("%s_", name);
    if (is_taken(member)) {
        free(member);
        member = memory_format("param_%s", name + strspn(name, "_"));
    }
    while (is_used(p, earlier, member)) {
        char *longer = memory_format("%s_", member);
        free(member);
        member = longer;
    }
    return member;
}

char **members_for(const problem *p)
{
    char **members = memory_zeroed((size_t)p->param_count + 1, sizeof *members);
    for (int i = 0; i < p->param_count; i++)
        members[i] = member_for(p, members, p->params[i].name);
    return members;
}

void members_free(char **members)
{
    for (char **member = members; *member; member++)
        free(*member);
    free(members);
}
