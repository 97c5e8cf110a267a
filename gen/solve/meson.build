sources += files('glpk_guard.c', 'placed_inputs.c', 'solution.c', 'solver.c', 'starts.c', 'terms.c')
