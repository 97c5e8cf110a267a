sources += files('advice.c', 'calibrate.c', 'clusters.c', 'density.c', 'estimate.c', 'flaws.c', 'formula.c', 'interval.c',
                 'random.c', 'rewrite.c', 'rounding.c', 'sample.c', 'sample_file.c', 'summary.c', 'ties.c')
