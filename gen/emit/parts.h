/* Which files of the runtime a solver needs. */
#ifndef EMIT_PARTS_H
#define EMIT_PARTS_H

#include "tg_model.h"

#include <stdbool.h>

bool is_optional_part(const char *file);
bool model_needs(const tg_model *m, const char *file);

#endif
