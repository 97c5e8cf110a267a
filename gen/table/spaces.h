/* Whether spaces part columns, or only the thousands within a number. */
#ifndef TABLE_SPACES_H
#define TABLE_SPACES_H

#include "table/grid.h"

/* ANY_BLANKS or WIDE_BLANKS if they part columns better than the rival's delimiter, which is
 * returned otherwise. 0 on failure: the file does not tell. */
char spaces_weigh(excerpt text, const grid *rival, failure *f);

#endif
