sources += files('as_written.c', 'bernstein.c', 'certificate.c', 'certificate_format.c', 'claim.c',
                 'columns.c', 'crosscheck.c', 'decimal.c', 'dependent.c', 'dual.c', 'far_tail.c',
                 'fields.c', 'measure.c', 'reduced_problem.c', 'singular.c', 'walk.c')
