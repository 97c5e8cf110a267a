# The Makefile is for users. This compiles the example with the project's warnings and linters.
static_library('price', 'price.c',
  custom_target(input: 'damage.tail', output: 'damage.h', command: generate_solver))
