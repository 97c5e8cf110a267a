sources += files('antiderivative.c', 'cells.c', 'closed_form.c', 'domain.c', 'limits.c', 'partition.c',
                 'reduction.c', 'signs.c', 'trend.c')
