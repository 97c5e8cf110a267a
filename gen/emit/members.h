/* The names that the params have in C. */
#ifndef EMIT_MEMBERS_H
#define EMIT_MEMBERS_H

#include "read/problem.h"

/* Each param's own name, unless C, C++ or a header takes it. The array ends in NULL. */
char **members_for(const problem *p);
void members_free(char **members);

#endif
