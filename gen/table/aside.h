/* Lines among or below the data that are no data: comments and footers. */
#ifndef TABLE_ASIDE_H
#define TABLE_ASIDE_H

#include "table/layout.h"
#include "table/record.h"

bool aside_is_comment(const layout *l, const record *r);

/* Whether the row reads as a remark, and not as a spoilt row of data. It starts the footer if all
 * the rows below it may continue one. `after_gap` says that an empty row sets it off. */
bool aside_may_start_footer(const layout *l, const record *r, bool after_gap);
bool aside_may_continue_footer(const layout *l, const record *r);

#endif
