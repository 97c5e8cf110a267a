/* What tg_asymptotes.c offers to tg_expansion.c alone. Every number in a term may vary with X
 * within its error, which is how remainders are stated. A count of TG_NONE says that there is no
 * expansion, or none from so early an X. */
#ifndef TG_ASYMPTOTES_H
#define TG_ASYMPTOTES_H

#include "tg_programs.h"

TG_SHARED tg_asymptote tg_constant_term(tg_number size);
TG_SHARED tg_asymptote tg_power_term(tg_number size, double power, double logs);
TG_SHARED tg_number tg_named_sum(tg_number a, tg_number b);
TG_SHARED tg_number tg_named_product(tg_number a, tg_number b);
TG_SHARED void tg_name_exponents(const tg_approach *to, tg_growth *g);
TG_SHARED tg_number tg_up_to(tg_number a);
TG_SHARED void tg_set_logs(tg_asymptote *a, tg_number logs);
TG_SHARED void tg_fold_shift(tg_asymptote *a);
TG_SHARED double tg_log_ratio(const tg_approach *to, const tg_asymptote *b, const tg_asymptote *a);
TG_SHARED void tg_insert_term(const tg_approach *to, tg_expansion *e, tg_asymptote a);
TG_SHARED void tg_set_term(const tg_approach *to, tg_expansion *e, tg_asymptote a);
TG_SHARED tg_asymptote tg_term_product(const tg_asymptote *a, const tg_asymptote *b);
TG_SHARED void tg_add_products(const tg_approach *to, tg_expansion *out, const tg_asymptote *a,
                               const tg_expansion *b, int first);
TG_SHARED void tg_expand_product(const tg_approach *to, tg_expansion *out, const tg_expansion *a,
                                 const tg_expansion *b);
TG_SHARED tg_asymptote tg_collapse(const tg_approach *to, const tg_expansion *e);

#endif
