sources += files('atoms.c', 'attempt.c', 'basis.c', 'curves.c', 'exceedance.c', 'generate.c', 'judge_result.c',
                 'mixture.c', 'optimum.c', 'pool.c', 'precise.c', 'pricing.c', 'proof.c', 'risk.c',
                 'seeds.c', 'simplex.c', 'units.c', 'vertex.c')
