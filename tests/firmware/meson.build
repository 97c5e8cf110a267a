# The script cross-compiles this. Here it meets the project's warnings and linters.
static_library('measure', 'measure.c',
  custom_target(input: 'tabulated.tail', output: 'solver.h', command: generate_solver))
