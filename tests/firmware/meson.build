# The script cross-compiles this. Here it meets the project's warnings and linters.
solver_header = custom_target(input: 'tabulated.tail', output: 'solver.h', command: generate_solver)
static_library('measure', 'measure.c', solver_header)
static_library('measure_certifier', 'measure.c', solver_header, c_args: '-DONLY_CERTIFIES')
