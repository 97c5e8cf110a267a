sources += files('antiderivative.c', 'cells.c', 'charted.c', 'closed_form.c', 'closing.c',
  'confinement.c', 'corners.c', 'crossings.c', 'divergence.c', 'domain.c', 'exclusions.c',
  'intervals.c', 'limits.c', 'pareto.c', 'partition.c', 'ranges.c', 'reduction.c', 'sides.c',
  'signs.c', 'suspects.c', 'switches.c', 'trend.c', 'unions.c', 'unlimited.c')
