sources += files('advice.c', 'calibrate.c', 'density.c', 'estimate.c', 'formula.c', 'interval.c',
                 'random.c', 'rewrite.c', 'sample.c', 'summary.c')
