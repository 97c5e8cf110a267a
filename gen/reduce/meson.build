sources += files('antiderivative.c', 'cells.c', 'charted.c', 'closed_form.c', 'domain.c',
                 'exclusions.c', 'limits.c', 'partition.c', 'reduction.c', 'signs.c', 'switches.c',
                 'trend.c')
sources += files('closing.c', 'confinement.c', 'corners.c', 'intervals.c', 'suspects.c',
                 'ranges.c', 'crossings.c', 'sides.c', 'unlimited.c')
