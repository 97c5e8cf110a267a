sources += files('band.c', 'band_limits.c', 'band_sides.c', 'bumps.c', 'calibrate.c', 'clusters.c',
                 'density.c', 'estimate.c', 'flaws.c', 'formula.c', 'interval.c', 'random.c',
                 'rewrite.c', 'rounding.c', 'sample.c', 'sample_file.c', 'summary.c', 'tail_fit.c',
                 'ties.c')
