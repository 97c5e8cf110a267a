sources += files(
  'advice.c', 'calibrate.c', 'density.c', 'digits.c', 'estimate.c', 'formula.c', 'interval.c',
  'layout.c', 'numeral.c', 'random.c', 'record.c', 'rewrite.c', 'sample.c', 'summary.c', 'table.c')
