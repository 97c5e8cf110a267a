/* What has been proved in one call, and what the certifier's files share. */
#ifndef TG_LEDGER_H
#define TG_LEDGER_H

#include "tg_certifier.h"

enum { TG_MOST_READINGS = TG_HAS(TIES) ? 27 : 1 };

struct tg_ledger {
    tg_instance *instance;
    tg_status placed; /* what tg_place gave last */
    int is_bad, readings;
    double cut, by_reading[TG_MOST_READINGS];
    double bound, bound_cut, *dual; /* the best of all, and what proved it */
};

TG_SHARED void tg_open_ledger(tg_ledger *ledger, tg_instance *in, double *dual, int is_bad);
TG_SHARED tg_status tg_conclude(const tg_ledger *ledger, double tolerance, tg_finding found,
                                double *bound, double *gap);
TG_SHARED tg_status tg_lay_out(tg_instance *in);
TG_SHARED tg_verdict tg_check_dual(tg_instance *in, tg_probe *probe);

/* The problem's own code gives these: the inputs that depend on the layout or on the cut of VaR or
 * ES, and a call of tg_mix_term for each term. */
TG_SHARED void tg_place_inputs(tg_instance *in);
TG_SHARED void tg_mix_rows(tg_instance *in);

#if TG_HAS(CONDITIONS) || TG_HAS(TIES) || TG_HAS(GOAL) || TG_HAS(CURVES)
#include "tg_parts.h"
#endif

#endif
