/* What parts the cells of a file. */
#ifndef TABLE_DELIMITER_H
#define TABLE_DELIMITER_H

#include "table/grid.h"

/* A character, or one of those that record.h names. 0 on failure: the file can be read two ways. */
char delimiter_choose(excerpt text, const table_hints *hints, failure *f);

#endif
