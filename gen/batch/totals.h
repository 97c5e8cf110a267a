/* Rows of totals in a batch, which are no problems to solve. */
#ifndef BATCH_TOTALS_H
#define BATCH_TOTALS_H

#include "batch/row_source.h"

void totals_add(batch_column *column, const numeral *number);

/* Whether the table's current row totals those above. Call it once for each row. A label alone
 * does not decide that, since a problem may well be called "Total". */
bool totals_take(row_source *s, long line);

#endif
