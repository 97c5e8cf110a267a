sources += files('bernstein.c', 'certificate.c', 'claim.c', 'columns.c', 'decimal.c', 'dual.c',
                 'far.c', 'fields.c', 'format.c', 'implied.c', 'measure.c', 'mixture.c', 'proof.c',
                 'result.c', 'singular.c', 'subject.c', 'tableau.c', 'walk.c')
