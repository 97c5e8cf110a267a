sources += files('placed_inputs.c', 'solution.c', 'solver.c', 'starts.c')
