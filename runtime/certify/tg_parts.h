/* The parts of the certifier that only some problems need. */
#ifndef TG_PARTS_H
#define TG_PARTS_H

#if TG_HAS(CONDITIONS)
TG_SHARED tg_status tg_apply_conditions(tg_instance *in);
#endif

#if TG_HAS(TIES)
TG_SHARED int tg_count_readings(tg_ledger *ledger, double cut);
TG_SHARED double tg_worst_of_readings(tg_ledger *ledger, double bound);
#endif

#if TG_HAS(GOAL)
TG_SHARED int tg_set_cut(tg_instance *in, double cut);
TG_SHARED double tg_goal_bound(const tg_instance *in, double mean);
#endif

#if TG_HAS(CURVES)
/* The dual function on a piece if it is a polynomial, else NULL; and the check of the latter, which
 * may move `piece` past later ones that it proves too. */
TG_SHARED const tg_wide *tg_mix_curves(tg_instance *in, int piece);
TG_SHARED tg_verdict tg_check_curves(tg_instance *in, int *piece, tg_probe *probe);
TG_SHARED tg_status tg_lay_out_curves(tg_instance *in);
#endif

#endif
