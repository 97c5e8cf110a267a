/* Tests of a shape and a tail index against the data. Upper rows alone would accept any shape, and
 * give too low a bound under a wrong one, so the test always takes the band with both sides.
 * It also looks for bumps between the rows. */
#ifndef ADVISE_CONTRADICTION_H
#define ADVISE_CONTRADICTION_H

#include "calibrate/calibrate.h"

/* Whether some tail of this order is known to fit within the band. */
bool shape_fits(const sample *s, band_request request, int order);

/* Sets c->contradiction, if there is a band and it is not known to leave room for the assumptions.
 */
void contradiction_seek(calibration *c, const sample *s);

#endif
