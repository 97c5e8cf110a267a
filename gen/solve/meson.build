sources += files('solution.c', 'solver.c')
