sources += files('batch.c', 'param_columns.c', 'progress.c', 'row_solver.c', 'row_source.c',
                 'threads.c', 'totals.c')
